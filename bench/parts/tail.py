"""The slowest sample against the median, L = 100."""

from bench.harness import DISORDERS, Bench, duration, figure, print_table
from bench.solves import time_solves


def run(bench: Bench) -> None:
    samples = bench.choose(10_000, 30)

    def row(disorder: str) -> list[object]:
        solves = time_solves(bench, "auto", 100, samples, disorder=disorder)
        slowest = max(solves.seconds)
        times = [duration(solves.median), duration(slowest), figure(slowest / solves.median)]
        return [DISORDERS[disorder], f"{samples:,}", *times]

    print_table(
        ["disorder", "samples", "median", "slowest", "slowest / median"],
        map(row, DISORDERS),
        "Processor time of the one thread; each sample is timed once.",
    )
