"""The engine beside PyMatching on the T-join."""

import itertools
import statistics

from bench.decoder import beside_pymatching, pymatching_samples
from bench.harness import DISORDERS, Bench, duration, figure, print_table


def run(bench: Bench) -> None:
    counts = pymatching_samples(bench)

    def row(disorder: str, size: int) -> list[object]:
        engine, peer = beside_pymatching(bench, size, counts[size], disorder)
        cells: list[object] = [DISORDERS[disorder], size, counts[size]]
        for ours, theirs in ((engine.mean, statistics.fmean(peer)), (engine.median, statistics.median(peer))):
            cells += [duration(ours), duration(theirs), figure(theirs / ours)]
        return cells

    print_table(
        [
            "disorder",
            "L",
            "samples",
            "engine, mean",
            "PyMatching",
            "ratio",
            "engine, median",
            "PyMatching",
            "ratio",
        ],
        itertools.starmap(row, itertools.product(DISORDERS, counts)),
        "Processor time on one thread. The engine's includes the spins. PyMatching's is one warm call of "
        "`decode` from Python, for the weight alone. The energies agree within its rounding of the weights.",
    )
