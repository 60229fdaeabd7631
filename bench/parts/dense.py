"""Dense frustration with equal or nearly equal couplings, L = 512 and 1024."""

from bench.harness import Bench, figure, print_table
from bench.solves import against_gaussian

ON_REQUEST = True
UNIT: dict[str, object] = {"disorder": "pm"}
OPEN_TRIANGULAR: dict[str, object] = {"lattice": "triangular", "boundary": "open"}
FAMILIES: dict[str, dict[str, object]] = {
    "square, all but 2% of the plaquettes frustrated": {**UNIT, "couplings": "holes"},
    "square, fully frustrated with 1% of the bonds flipped": {**UNIT, "couplings": "flipped"},
    "square, the plaquettes at x < y frustrated": {**UNIT, "couplings": "half"},
    "triangular, `pm:0.99`": {"lattice": "triangular", "disorder": "pm:0.99"},
    "triangular, `pm:1`, odd L": {"lattice": "triangular", "disorder": "pm:1"},
    "open triangular, `gaussian:-1,0.01`": {**OPEN_TRIANGULAR, "disorder": "gaussian:-1,0.01"},
    "open triangular, `gaussian:-1,0.001`": {**OPEN_TRIANGULAR, "disorder": "gaussian:-1,0.001"},
}


def run(bench: Bench) -> None:
    sizes = bench.choose((512, 1024), (32, 48))

    def ratio(family: str, size: int) -> str:
        settings = {"size": size - 1 if "odd" in family else size, **FAMILIES[family]}
        return figure(against_gaussian(bench, size, settings))

    print_table(
        ["family", *(f"L = {size}" for size in sizes)],
        ([family, *(ratio(family, size) for size in sizes)] for family in FAMILIES),
        "Processor time per bond on one thread, over that of a Gaussian square torus of the same size.",
    )
