"""How often Bieche's method with r_max = 8 misses the optimum."""

import itertools
import statistics

from bench.harness import DISORDERS, Bench, figure, print_table
from bench.solves import time_solves


def wilson_interval(hits: int, trials: int) -> tuple[float, float]:
    """The 95% interval for a proportion."""
    z = statistics.NormalDist().inv_cdf(0.975)
    centre = (hits + z**2 / 2) / (trials + z**2)
    half_width = z / (trials + z**2) * (hits * (trials - hits) / trials + z**2 / 4) ** 0.5
    return max(0, centre - half_width), centre + half_width


def run(bench: Bench) -> None:
    counts = bench.choose({32: 300, 64: 60, 128: 12}, {16: 10})

    def row(disorder: str, size: int) -> list[object]:
        misses = time_solves(bench, "bieche", size, counts[size], disorder=disorder).optimal.count(False)
        low, high = wilson_interval(misses, counts[size])
        rate = f"{figure(100 * misses / counts[size])}%"
        return [DISORDERS[disorder], size, counts[size], misses, rate, f"{low:.1%} to {high:.1%}"]

    print_table(
        ["disorder", "L", "samples", "misses", "rate", "95% interval"],
        itertools.starmap(row, itertools.product(DISORDERS, counts)),
        "Extended ground states of square tori. The range counts steps from plaquette to plaquette.",
    )
