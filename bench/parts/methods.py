"""The paper's comparison: cities, Barahona, Bieche, and the engine."""

from collections.abc import Iterator

from bench.harness import Bench, duration, figure, megabytes, print_table, require
from bench.solves import time_solves

METHODS = {"city": "cities", "barahona": "Barahona", "bieche": "Bieche", "auto": "engine"}


def rows(bench: Bench) -> Iterator[list[object]]:
    idle_bytes = time_solves(bench, "city", 2, 1).peak_bytes
    for size, samples in bench.choose({32: 60, 64: 24, 128: 10}, {16: 3}).items():
        runs = {method: time_solves(bench, method, size, samples) for method in METHODS}
        cities = runs["city"]
        for method, solves in runs.items():
            agree = [ours == theirs for ours, theirs in zip(solves.energies, cities.energies, strict=True)]
            require(agree == solves.optimal, f"{method} and the cities disagree at size {size}")
            used = solves.peak_bytes - idle_bytes
            time = [duration(solves.mean), figure(solves.mean / cities.mean)]
            memory = [megabytes(used), figure(used / (cities.peak_bytes - idle_bytes))]
            yield [size, samples, METHODS[method], *time, *memory]


def run(bench: Bench) -> None:
    print_table(
        ["L", "samples", "method", "time", "against cities", "memory", "against cities"],
        rows(bench),
        "Gaussian tori. Mean processor time of a whole solve, graph and spins included; Bieche has r_max = "
        "8. Memory is the process's peak, less that at L = 2.",
    )
