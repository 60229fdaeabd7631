import subprocess

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.colors import same_color

import kasteleyn
from kasteleyn import InputError, Model, plot, solve
from kasteleyn._plot_command import main
from kasteleyn.plot._canvas import RED
from kasteleyn.plot._layout import Layout

LATTICES = {"square": {4}, "triangular": {3}, "honeycomb": {6}, "kagome": {3, 6}}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def red_segments(ax):
    lines = [
        lines for lines in ax.collections if isinstance(lines, LineCollection) and len(lines.get_segments())
    ]
    return [segment for one in lines if same_color(one.get_color()[0], RED) for segment in one.get_segments()]


@pytest.mark.parametrize("boundary", ["periodic", "cylinder", "open"])
@pytest.mark.parametrize("lattice", LATTICES)
def test_plaquettes_are_regular_polygons(lattice, boundary):
    layout = Layout(Model.from_seed((5, 4), lattice=lattice, boundary=boundary))
    inner = layout.is_inner
    corners = np.bincount(layout.face)[layout.face[inner]]
    assert set(corners) == LATTICES[lattice]
    assert len(set(layout.face[~inner])) == {"periodic": 0, "cylinder": 2, "open": 1}[boundary]
    for ends in (layout.tail, layout.head):
        assert np.hypot(*(ends - layout.centre)[inner].T) == pytest.approx(0.5 / np.sin(np.pi / corners))


def test_the_broken_bonds_are_drawn_where_they_are():
    model = Model.from_seed(7, boundary="open")
    result = solve(model)
    bonds, couplings = model.to_bonds()
    broken = bonds[couplings * result.spins.ravel()[bonds].prod(axis=1) < 0]
    drawn = np.round(red_segments(plot.state(model, result).axes[0])) @ (1, 7)
    assert sorted(drawn.tolist()) == sorted(broken.tolist())


def test_the_construction_shows_the_loops_of_the_solve():
    model = Model.from_seed(5)
    stripped = solve(model, method="city", initial=np.ones((5, 5)), initial_boundary="periodic")
    assert len(red_segments(plot.construction(model).axes[4])) == 2 * sum(
        len(loop.bonds) for loop in stripped.loops
    )


def test_a_wall_crosses_its_bonds():
    model = Model.from_seed(6, lattice="honeycomb", boundary="cylinder")
    wall = kasteleyn.find_domain_wall(model)
    assert len(red_segments(plot.domain_wall(model, wall).axes[0])) == 2 * len(wall.bonds)


def test_a_large_state_is_an_image_with_an_inset():
    model = Model.from_seed(150)
    result = solve(model)
    ax = plot.state(model, result).axes[0]
    assert np.array_equal(ax.images[0].get_array(), result.spins < 0)
    assert red_segments(ax.child_axes[0])


def test_any_planar_graph_is_drawn_at_given_positions():
    graph = nx.wheel_graph(6)
    model = Model.from_networkx(graph, convention="maxcut")
    result = solve(model)
    with pytest.raises(InputError, match="give positions"):
        plot.state(model, result)
    assert (
        len(red_segments(plot.state(model, result, positions=nx.planar_layout(graph)).axes[0]))
        == 10 - result.cut
    )


@pytest.mark.parametrize(
    ("making", "drawing"),
    [
        ("solve --size 6 --lattice kagome --json >in", "--window 0 0 5 5"),
        ("solve --size 4 --json >in", "--kind construction"),
        ("solve --size 6 --domain-wall --json >in", ""),
        ("solve --size 6 --boundary cylinder --domain-wall --json >in", ""),
        (
            "generate --size 6 >m; yes 1 | head -36 >s; kasteleyn solve m --initial s --json >in",
            "",
        ),
        ("sample --sizes 4,6,8 --samples 99 --out in", ""),
        ("sample --sizes 4,6,8 --samples 99 --observable domain-wall --json >in", ""),
    ],
)
def test_the_command_draws_what_the_program_writes(making, drawing):
    subprocess.run(f"kasteleyn {making}", shell=True, check=True)
    assert main(["in", "--dpi", "40", *drawing.split()]) == 0
    assert plt.imread("in.png").std() > 0.02


def test_the_command_says_what_is_wrong(capsys):
    script = "kasteleyn generate --size 4 --out m.txt; kasteleyn solve m.txt --json >stale.json;"
    script += (
        "kasteleyn generate --size 4 --seed 2 --out m.txt; kasteleyn solve m.txt --json --no-spins >bare.json"
    )
    subprocess.run(script, shell=True, check=True)
    for file, message in {
        "stale.json": "changed",
        "bare.json": "--no-spins",
        "m.txt": "neither",
        "no": "'no'",
    }.items():
        assert main([file]) == 2
        assert message in capsys.readouterr().err
    assert subprocess.run(["kasteleyn-plot", "no"], capture_output=True).returncode == 2


def test_a_window_beside_the_model_is_refused():
    model = Model.from_seed(10)
    with pytest.raises(InputError, match="shows nothing"):
        plot.state(model, solve(model), window=(50, 50, 3, 3))


def test_the_bonds_of_pinned_spins_stay_where_they_are():
    model = Model.from_networkx(nx.grid_2d_graph(5, 6), pins={(0, 0): -1, (4, 5): 1, (3, 5): 1})
    segments = red_segments(plot.state(model, np.where(np.arange(30) < 23, -1, 1)).axes[0])
    assert [np.hypot(*(end - start)) for start, end in segments] == pytest.approx([1] * 7)


def test_the_command_passes_on_the_warnings_of_a_fit(capsys):
    kasteleyn.sample([4, 6], 100, out="run.db")
    assert main(["run.db"]) == 0
    assert capsys.readouterr().err.startswith("warning: too few sizes")
