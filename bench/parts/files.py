"""From file to answer: planar triangulations, and reading against solving."""

import json
from pathlib import Path

import numpy as np
import scipy.spatial

from bench.harness import Bench, Finished, duration, figure, megabytes, print_table


def write_triangulation(spin_count: int, path: Path) -> None:
    """The Delaunay triangulation of random points, so that the labels have no order in space."""
    random = np.random.default_rng(1)
    starts, neighbours = scipy.spatial.Delaunay(random.random((spin_count, 2))).vertex_neighbor_vertices
    spins = np.repeat(np.arange(spin_count), np.diff(starts))
    once = spins < neighbours
    columns = (spins[once] + 1, neighbours[once] + 1, random.normal(size=once.sum()))
    with path.open("w") as file:
        file.write(f"{spin_count} {once.sum()}\n")
        file.writelines(map("{} {} {:.7f}\n".format, *(column.tolist() for column in columns)))


def solve_file(bench: Bench, path: Path, repeats: int) -> tuple[Finished, float]:
    """The quickest of some runs on one thread, and its seconds of solving."""
    flags = ("--boundary", "extended", "--threads", 1, "--json", "--no-spins")
    runs = (bench.program("solve", path, *flags) for _ in range(repeats))
    quickest = min(runs, key=lambda finished: finished.seconds)
    return quickest, json.loads(quickest.output)["seconds"]


def triangulations(bench: Bench) -> None:
    runs = {}
    path = bench.scratch / "triangulation.txt"
    for spin_count in bench.choose([10**5, 10**6], [10**3, 10**4]):
        write_triangulation(spin_count, path)
        runs[spin_count] = solve_file(bench, path, repeats=2)
    smallest = runs[min(runs)][0].seconds
    print_table(
        ["spins", "file to answer", "of which solving", "against the smaller", "peak memory"],
        (
            [
                f"{spin_count:,}",
                duration(finished.seconds),
                duration(solving),
                figure(finished.seconds / smallest),
                megabytes(finished.peak_bytes),
            ]
            for spin_count, (finished, solving) in runs.items()
        ),
        "Delaunay triangulations of random points, labelled at random, with Gaussian couplings. Wall time on "
        "one thread, the quicker of two runs.",
    )


def reading(bench: Bench) -> None:
    size = bench.choose(1024, 100)
    path = bench.scratch / "lattice.txt"
    bench.program("generate", "--size", size, "--out", path)
    finished, solving = solve_file(bench, path, repeats=5)
    rest = finished.seconds - solving
    print_table(
        ["L", "file", "reading", "solving", "reading / solving"],
        [[size, megabytes(path.stat().st_size), duration(rest), duration(solving), figure(rest / solving)]],
        "Reading is all of the process's wall time but the solve: start, parsing, recognising the lattice, "
        "exit. One thread, the quickest of five runs.",
    )


def run(bench: Bench) -> None:
    triangulations(bench)
    reading(bench)
