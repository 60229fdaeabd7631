"""Proven ground states for a fixed boundary, in extended solves."""

import statistics
from collections.abc import Iterable

from bench.harness import DISORDERS, Bench, duration, figure, print_table

Case = tuple[int, str, str, int]  # size, disorder, boundary, samples


def tabulate(bench: Bench, cases: Iterable[Case], limit: int) -> None:
    def row(case: Case) -> list[object]:
        size, disorder, boundary, samples = case
        rows = bench.probe(
            "boundaries", size=size, disorder=disorder, boundary=boundary, samples=samples, limit=limit
        ).rows()
        unit = statistics.fmean(float(row["extended"]) for row in rows)
        seconds = [float(row["fixed"]) for row in rows]
        proven = sum(row["optimal"] == "1" for row in rows)
        summary = [statistics.fmean(seconds), statistics.median(seconds), max(seconds)]
        times = [f"{figure(value / unit)} ({duration(value)})" for value in summary]
        return [size, DISORDERS.get(disorder, disorder), boundary, f"{proven} of {samples}", *times]

    print_table(
        ["L", "disorder", "boundary", "proven", "mean", "median", "slowest"],
        map(row, cases),
        "Processor time on one thread, as a multiple of the mean extended solve of the same samples. "
        f"Each sample had {limit} s.",
    )


def run(bench: Bench) -> None:
    sizes = bench.choose([(100, 500), (256, 50)], [(24, 20)])
    cases = [(size, disorder, "periodic", samples) for disorder in DISORDERS for size, samples in sizes]
    stiff_size = bench.choose(64, 16)
    cases += [(stiff_size, "pm:0.03", boundary, 10) for boundary in ("anti-x", "anti-xy")]
    tabulate(bench, cases, limit=120)
