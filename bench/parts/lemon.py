"""The engine beside LEMON on Kasteleyn cities, L = 100."""

from collections.abc import Iterable

from bench.harness import DISORDERS, Bench, duration, figure, print_table
from bench.solves import beside_lemon


def compare(bench: Bench, size: int, samples: int, disorders: Iterable[str]) -> None:
    def row(disorder: str) -> list[object]:
        engine, lemon = beside_lemon(bench, size, samples, disorder)
        times = [duration(engine.mean), duration(lemon.mean), figure(lemon.mean / engine.mean)]
        return [size, DISORDERS[disorder], samples, *times]

    print_table(
        ["L", "disorder", "samples", "engine", "LEMON", "LEMON / engine"],
        map(row, disorders),
        "Mean processor time on one thread, in warm memory; all energies agree. The engine's time includes "
        "the spins. LEMON's is the matching alone.",
    )


def run(bench: Bench) -> None:
    compare(bench, 100, bench.choose(100, 10), DISORDERS)
