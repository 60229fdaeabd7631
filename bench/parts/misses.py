"""How often Bieche's method with r_max = 8 misses the optimum."""

import itertools
import statistics

from bench.harness import DISORDERS, Bench, figure, print_table
from bench.solves import time_solves

ON_REQUEST = True
CASES = [
    *(("gaussian", size, samples) for size, samples in [(32, 2000), (64, 600), (128, 200)]),
    *(("pm", size, samples) for size, samples in [(32, 500), (64, 150), (128, 40)]),
]


def wilson_interval(hits: int, trials: int) -> tuple[float, float]:
    """The 95% interval for a proportion."""
    z = statistics.NormalDist().inv_cdf(0.975)
    centre = (hits + z**2 / 2) / (trials + z**2)
    half_width = z / (trials + z**2) * (hits * (trials - hits) / trials + z**2 / 4) ** 0.5
    return max(0, centre - half_width), centre + half_width


def run(bench: Bench) -> None:
    cases = bench.choose(CASES, [("gaussian", 16, 10)])

    def row(disorder: str, size: int, samples: int) -> list[object]:
        misses = time_solves(bench, "bieche", size, samples, disorder=disorder).optimal.count(False)
        low, high = wilson_interval(misses, samples)
        rate = f"{figure(100 * misses / samples)}%"
        return [DISORDERS[disorder], size, samples, misses, rate, f"{low:.1%} to {high:.1%}"]

    print_table(
        ["disorder", "L", "samples", "misses", "rate", "95% interval"],
        itertools.starmap(row, cases),
        "Extended ground states of square tori. The range counts steps from plaquette to plaquette.",
    )
