import _thread
import pickle
import subprocess

import numpy as np
import pytest

import kasteleyn
from kasteleyn import Disorder, InputError, Model, Observable, UnitCell
from kasteleyn._user_code import fingerprint

pytestmark = pytest.mark.filterwarnings("ignore:with discrete or diluted couplings")

LIEB = UnitCell(
    "Lieb", (2, 0), (0, 2), [(0, 0), (1, 0), (0, 1)], [(0, 1, 0, 0), (0, 2, 0, 0), (1, 0, 1, 0), (2, 0, 0, 1)]
)


def laplace(rng, count):
    return rng.laplace(size=count)


def energy(model, result):
    return model.energy(result.spins, result.boundary) / model.spin_count


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_cell_like_a_built_in_one_gives_its_samples():
    cell = UnitCell("skew", (1, 0), (0, 1), [(0, 0)], [(0, 0, 1, 0), (0, 0, 0, 1), (0, 0, 1, 1)])
    own, built_in = (kasteleyn.sample([4], 10, lattice=lattice).rows[0] for lattice in (cell, "triangular"))
    assert own["plain_energy_per_spin"] == built_in["plain_energy_per_spin"]
    model = pickle.loads(pickle.dumps(Model.from_seed((4, 3), lattice=LIEB, disorder="pm:0")))
    assert (model.shape, kasteleyn.solve(model).energy) == ((3, 4, 3), -48)
    with pytest.raises(InputError, match="cross"):
        Model.from_seed(3, lattice=UnitCell("x", (1, 0), (0, 1), [(0, 0)], [*cell.bonds, (0, 0, 1, -1)]))


@pytest.mark.parametrize("disorder", [laplace, {1: 3, -0.35: 1}])
def test_a_campaign_averages_the_samples_of_from_seed(disorder):
    family = {"lattice": LIEB, "disorder": disorder, "dilution": 0.1, "seed": 5}
    report = kasteleyn.sample(
        [3], 12, observables={"mine": energy}, out="run.db", keep_samples=True, **family
    )
    energies = [kasteleyn.solve(Model.from_seed(3, index=k, **family)).energy_per_spin for k in range(12)]
    np.testing.assert_allclose(kasteleyn.read_samples("run.db")["mine"], energies)
    (row,) = report.rows
    assert (row["mine"], row["mine_error"]) == pytest.approx((row["energy_per_spin"], row["error"]))
    assert kasteleyn.sample([3], 12, observables={"mine": energy}, threads=1, **family).rows == report.rows
    assert "mine" in subprocess.check_output(["kasteleyn", "report", "run.db"], text=True)


def test_a_table_gives_its_values_exactly_and_by_weight():
    values, counts = np.unique(
        Model.from_seed(50, disorder={0.1: 1, -2: 3, 7: 0}).to_bonds()[1], return_counts=True
    )
    assert values.tolist() == [-2, 0.1]
    assert counts[1] == pytest.approx(1250, abs=4 * np.sqrt(5000 * 3 / 16))
    # Stores depend on it.
    assert Model.from_seed(2, disorder={1: 1, 2: 1, 3: 1}).to_bonds()[1].tolist() == [3, 2, 2, 1, 2, 3, 1, 1]


def test_an_observable_sees_the_ensemble_of_its_campaign():
    heat = {"heat": lambda model, result: result.heat_capacity / model.spin_count}
    for row in kasteleyn.sample([3], 5, temperature=[1, 2], observables=heat).rows:
        assert row["heat"] == pytest.approx(row["heat_capacity_per_spin"])
    free = {"mine": energy, "square": lambda model, result: result.magnetization**2}
    (row,) = kasteleyn.sample([3], 100, disorder={0: 1}, states="uniform", observables=free).rows
    assert (row["mine"], row["square"]) == pytest.approx((0, 1 / 9), abs=4 * row["square_error"])


@pytest.mark.filterwarnings("ignore:poor fit", "ignore:these data hardly")
def test_own_disorders_are_scanned_by_the_number_in_their_names():
    scan = [Disorder({1: 1 - p, -1: p}, f"mixed:{p}") for p in (0.04, 0.1, 0.16)]
    report = kasteleyn.sample([4, 10], 400, disorder=scan, observable="domain-wall", boundary="cylinder")
    fit = kasteleyn.fit_crossing(report)
    assert (fit.parameter, fit.critical_value) == ("mixed", pytest.approx(0.1, abs=0.03))
    assert len(report.select(disorder=scan[0]).rows) == 2


def test_a_store_notices_another_meaning():
    settings = {"scale": 1}

    def scaled(rng, count):
        return settings["scale"] * rng.normal(size=count)

    def run(count, disorder=scaled, mine=energy):
        return kasteleyn.sample([3], count, disorder=disorder, observables={"mine": mine}, out="run.db").rows

    run(10)
    with pytest.raises(InputError, match="another definition of the observable mine") as refusal:
        run(20, mine=lambda model, result: result.energy_per_spin)
    with pytest.raises(InputError, match="another definition of the disorder scaled"):
        run(20, Disorder(laplace, "scaled"))
    settings["scale"] = 2
    with pytest.raises(InputError, match=r"disorder scaled .* now comes out differently"):
        run(20)
    settings["scale"] = 1
    stated = Observable(lambda model, result: energy(model, result), str(refusal.value).split("'")[1])
    assert (
        run(20, mine=stated) == kasteleyn.sample([3], 20, disorder=scaled, observables={"mine": energy}).rows
    )


def test_a_fingerprint_follows_code_and_constants():
    def of(source, **names):
        exec(source, names)
        return fingerprint(names["f"])

    source = "def g(x): return x * K\ndef f(x, y=1):\n    return [g(z) + y for z in x]"
    assert of(source, K=2) == of("\n# a comment\n" + source, K=2)
    changes = (("*", "+"), ("y=1", "y=2"), ("+ y", "- y"))
    assert len({of(source, K=2), of(source, K=3), *(of(source.replace(*one), K=2) for one in changes)}) == 5


@pytest.mark.usefixtures("hears_ctrl_c")
@pytest.mark.parametrize("failure", [ZeroDivisionError, KeyboardInterrupt])
def test_a_failure_surfaces_and_loses_nothing(failure):
    calls = []

    def failing(model, result):
        calls.append(None)
        if len(calls) == 40 and failure is ZeroDivisionError:
            raise ZeroDivisionError
        if len(calls) == 40:
            _thread.interrupt_main()
        return energy(model, result)

    def run(count, **options):
        return kasteleyn.sample([3], count, observables={"mine": failing}, **options).rows

    with pytest.raises(failure) as raised:
        run(1e9, out="run.db", threads=1)
    stored = kasteleyn.read_report("run.db").rows[0]["samples"]
    assert stored >= 38
    assert failure is KeyboardInterrupt or "sample 38 of size 3 x 3" in raised.value.__notes__[0]
    assert run(stored + 5, out="run.db") == run(stored + 5)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"disorder": lambda rng, count: rng.normal()}, InputError, "must return 18 numbers"),
        ({"disorder": lambda rng, count: [np.inf] * count}, InputError, "coupling inf"),
        ({"disorder": {1: -1}}, InputError, "weights of 0 or more"),
        ({"disorder": laplace, "field": 1}, InputError, "built in"),
        ({"disorder": 5}, TypeError, "a table"),
        ({"observables": {"x": lambda model, result: result.spins}}, TypeError, "one real number"),
        ({"observables": {"x": lambda model, result: np.nan}}, InputError, "x of sample 0"),
        ({"observables": {"binder": energy}}, InputError, "is taken"),
        ({"observable": energy}, TypeError, "observables="),
    ],
)
def test_bad_definitions_are_refused_and_leave_no_store(options, error, words, tmp_path):
    with pytest.raises(error, match=words):
        kasteleyn.sample([3], 5, out="run.db", **options)
    assert not list(tmp_path.iterdir())


def test_the_code_of_a_callable_object_is_part_of_its_fingerprint():
    lower, higher = (
        type("Rare", (), {"__call__": call})()
        for call in (
            lambda self, model, result: result.energy < -29,
            lambda self, model, result: result.energy < -28,
        )
    )
    assert fingerprint(lower) != fingerprint(higher)
