"""The slowest periodic samples of strips, and of tori near the ferromagnet's threshold."""

import statistics

from bench.harness import Bench, figure, print_table
from bench.solves import time_solves

ON_REQUEST = True
LIMIT = 20
# The width, the height, and the other settings.
FAMILIES: dict[str, tuple[int, int, dict[str, object]]] = {
    "16 x 512, Gaussian": (16, 512, {}),
    "512 x 16, ±J": (512, 16, {"disorder": "pm"}),
    "4 x 2048, Gaussian": (4, 2048, {}),
    "2048 x 3, ±J": (2048, 3, {"disorder": "pm"}),
    "32 x 32, ±J, one direction 20 times stronger": (32, 32, {"disorder": "pm", "anisotropy": 20}),
    "128 x 128, `pm:0.103`": (128, 128, {"disorder": "pm:0.103"}),
    "128 x 128, `gaussian:1.03,1`": (128, 128, {"disorder": "gaussian:1.03,1"}),
}


def run(bench: Bench) -> None:
    samples, shrinking = bench.choose((100, 1), (2, 8))
    unit = time_solves(bench, "auto", 128, 20).mean

    def row(family: str) -> list[object]:
        width, height, settings = FAMILIES[family]
        width, height = (max(3, side // shrinking) for side in (width, height))
        rows = bench.probe(
            "boundaries",
            size=width,
            height=height,
            boundary="periodic",
            samples=samples,
            limit=LIMIT,
            **settings,
        ).rows()
        solves = [float(row["fixed"]) / unit for row in rows]
        proven = sum(row["optimal"] == "1" for row in rows)
        slow = sum(taken > 1000 for taken in solves)
        return [family, f"{proven} of {samples}", figure(statistics.fmean(solves)), figure(max(solves)), slow]

    print_table(
        ["family", "proven", "mean", "slowest", "samples over 1,000"],
        map(row, FAMILIES),
        f"Processor time on one thread, in extended solves of a Gaussian 128 x 128 torus. "
        f"Each sample had {LIMIT} s.",
    )
