import itertools
import signal
import sys
import threading
import types
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import kasteleyn
from kasteleyn import InputError, Model, solve


@pytest.fixture(scope="module")
def hard():
    """A search that would not end within the tests' time."""
    model = Model.from_seed(700, disorder="pm")
    return model.with_boundary("anti-x" if solve(model).boundary == "periodic" else "periodic")


def test_methods_agree_and_the_proof_is_checked():
    model = Model.from_seed(12)
    result = solve(model, certify=True)
    assert result.certified and not solve(model).certified
    assert {solve(model, method=method).exact_energy for method in ("city", "barahona")} == {
        result.exact_energy
    }
    assert result.energy_per_spin == pytest.approx(result.energy / 144)
    assert result.magnetization == pytest.approx(result.spins.mean())


def test_loops_add_up_to_the_gain():
    model = Model.from_seed(10, disorder="pm", boundary="open")
    result = solve(model, initial=np.ones((10, 10)))
    assert result.initial_energy == -model.to_bonds()[1].sum()
    assert sum(loop.energy for loop in result.loops) == result.energy - result.initial_energy < 0


def test_boundaries_and_the_wall_agree():
    model = Model.from_seed(8)
    four = kasteleyn.solve_all_boundaries(model)
    assert list(four) == ["periodic", "anti-x", "anti-y", "anti-xy"]
    assert min(result.energy for result in four.values()) == solve(model).energy
    wall = kasteleyn.find_domain_wall(model)
    assert wall.energy == pytest.approx(four["anti-x"].energy - four["periodic"].energy)
    assert wall.bonds.shape[0] >= 8 and wall.antiperiodic.spins.shape == (8, 8)


def test_max_cut_agrees_with_enumeration():
    graph = nx.relabel_nodes(nx.wheel_graph(8), str)
    for k, (*_, data) in enumerate(graph.edges(data=True)):
        data["weight"] = (k * 7) % 11 - 3
    cut = kasteleyn.max_cut(graph)
    sides = (side for count in range(5) for side in itertools.combinations(graph, count))
    assert cut.value == max(nx.cut_size(graph, side, weight="weight") for side in sides)
    assert cut.value == nx.cut_size(graph, *cut.sides, weight="weight")


def test_solving_again_agrees_with_solving_anew():
    right, down = np.random.default_rng(2).normal(size=(2, 6, 6))
    solver = kasteleyn.IncrementalSolver(Model.from_arrays(right, down, "open"))
    ground = solver.solve()
    with solver.trial():
        solver.set_coupling((7, 8), -9.25)
        changed = right.copy()
        changed[1, 1] = -9.25
        assert solver.solve().exact_energy == solve(Model.from_arrays(changed, down, "open")).exact_energy
    assert solver.coupling((8, 7)) == right[1, 1]

    droplet = solver.cheapest_excitation((7, 8))
    assert droplet.flipped.tolist() == np.flatnonzero(droplet.state.spins != ground.spins).tolist()
    solver.fix((7, 8), broken=right[1, 1] * ground.spins[1, 1] * ground.spins[1, 2] > 0)
    assert solver.solve().energy == pytest.approx(ground.energy + droplet.energy)
    solver.release((7, 8))
    assert solver.solve().energy == ground.energy
    with pytest.raises(InputError, match="bond"):
        solver.coupling((0, 35))


def test_threads_get_the_results_of_one():
    models = [Model.from_seed(20 + k % 3, index=k) for k in range(40)]
    with ThreadPoolExecutor(4) as pool:
        assert [result.energy for result in pool.map(solve, models)] == [
            solve(model).energy for model in models
        ]


@pytest.mark.usefixtures("hears_ctrl_c")
def test_another_thread_runs_during_a_solve_and_its_ctrl_c_interrupts(hard):
    under_way = threading.Event()

    def press_ctrl_c():
        under_way.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        solve(hard, progress=lambda _: under_way.set())


def test_a_signal_is_handled_with_no_progress_function(hard):
    def ring(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    with pytest.raises(TimeoutError):
        solve(hard, progress=False)
    signal.signal(signal.SIGALRM, before)


def test_the_gil_is_released(hard):
    results = []
    worker = threading.Thread(target=lambda: results.append(solve(hard, time_limit=0.05, progress=False)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # So the worker gives way only where it releases the GIL.
    worker.start()
    finished_before_us = len(results)
    sys.setswitchinterval(interval)
    worker.join()
    assert finished_before_us == 0
    assert results[0].status == "bounded" and results[0].lower_bound < results[0].energy


def test_a_progress_function_may_solve_and_may_raise(hard):
    small = Model.from_seed(5)

    def progress(_):
        raise LookupError(solve(small).energy)

    with pytest.raises(LookupError) as raised:
        solve(hard, progress=progress)
    assert raised.value.args == (solve(small).energy,)


def test_progress_shows_unasked_in_a_notebook_only(monkeypatch, capsys):
    monkeypatch.setattr("kasteleyn._progress.PATIENCE", 0)
    kasteleyn.sample([8], time_limit=0.4)
    assert capsys.readouterr() == ("", "")
    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    kasteleyn.sample([8], time_limit=0.5)
    assert " samples" in capsys.readouterr().out


def test_an_overlap_does_not_overflow():
    result = solve(Model.from_seed(20))
    other = result.spins.copy()
    other[:5] *= -1
    assert kasteleyn.overlap(result, result) == 1
    assert kasteleyn.overlap(result, other.ravel()) == kasteleyn.overlap(other.ravel(), result) == 0.5
    with pytest.raises(InputError, match="shape"):
        kasteleyn.overlap(result, other.reshape(10, 40))


def test_long_energies_keep_every_digit():
    model = Model.from_bonds([(0, 1)], 1, offset=10**40)
    result = solve(model)
    assert result.energy == result.exact_energy == result.lower_bound == 10**40 - 1
    assert model.energy([1, -1]) == 10**40 + 1
