"""Against another build, which --baseline names."""

import dataclasses
import statistics

from bench.harness import DISORDERS, Bench, duration, figure, print_table, require
from bench.solves import time_on_one_core

ON_REQUEST = True


def run(bench: Bench) -> None:
    require(bench.baseline is not None, "name the other build's folder with --baseline")
    other = dataclasses.replace(bench, build=bench.baseline or bench.build)
    sizes = bench.choose([(16, 30_000), (100, 1000), (1024, 12)], [(16, 5)])
    ratios: list[float] = []

    def row(size: int, samples: int, disorder: str) -> list[object]:
        settings = {"size": size, "samples": samples, "disorder": disorder}
        ours, theirs = time_on_one_core([(bench, settings), (other, settings)])
        require(ours.energies == theirs.energies, f"the builds disagree at size {size}, {disorder}")
        ratios.append(theirs.mean / ours.mean)
        return [size, DISORDERS[disorder], duration(ours.mean), duration(theirs.mean), figure(ratios[-1])]

    print_table(
        ["L", "disorder", "this build", "the other", "ratio"],
        (row(size, samples, disorder) for disorder in DISORDERS for size, samples in sizes),
    )
    print(f"The geometric mean of the ratios is {statistics.geometric_mean(ratios):.2f}.\n")
