"""Times the installed Python package, for parts/python.py."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import dimod
import numpy as np
from dwave.samplers import PlanarGraphSolver

import kasteleyn
from bench.harness import Bench, duration, figure, print_table, require
from kasteleyn.dimod import KasteleynSampler

SIZE = 100
COUPLINGS: dict[str, Callable[[Any], Any]] = {
    "±J, int64": lambda normal: np.sign(normal).astype(np.int64),
    "±J, float64": np.sign,
    "Gaussian, float64 in steps of 2⁻²²": lambda normal: np.round(normal * 2**22) / 2**22,
    "Gaussian, float32": lambda normal: normal.astype(np.float32),
    "Gaussian, float64": lambda normal: normal,
}


def print_tables(bench: Bench) -> None:
    normals = np.random.default_rng(1).normal(size=(bench.choose(300, 20), 2, SIZE, SIZE))
    print_table(
        ["couplings", "C++ solve", "arrays to spins", "overhead", "throughput of two threads"],
        (overhead_row(name, convert(normals)) for name, convert in COUPLINGS.items()),
        f"Mean wall time of {len(normals)} extended ground states at L = {SIZE}. The C++ solve is the "
        "library's own time in the same calls. Throughput is relative to one thread. Best of seven rounds.",
    )
    print_table(
        ["L", "PlanarGraphSolver", "KasteleynSampler", "ratio"],
        peer_rows(bench.choose([10, 20], [6])),
        "Wall time from a dimod model of an open Gaussian lattice to its sample. The peer gets coordinates.",
    )


def to_spins(arrays: Any) -> float:
    result = kasteleyn.solve(kasteleyn.Model.from_arrays(arrays[0], arrays[1], boundary="extended"))
    require(result.status == "optimal", "a sample from arrays was left unproven")
    return result.seconds


def time_threads(samples: Any, threads: int) -> tuple[float, float]:
    """The wall time for each sample, and that inside the C++ solve."""
    with ThreadPoolExecutor(threads) as pool:
        start = time.perf_counter()
        inside = sum(pool.map(lambda first: sum(map(to_spins, samples[first::threads])), range(threads)))
        return (time.perf_counter() - start) / len(samples), inside / len(samples)


def overhead_row(name: str, samples: Any) -> list[str]:
    rounds = [(time_threads(samples, 1), time_threads(samples, 2)) for _ in range(7)]
    (whole, inside), (shared, _) = map(min, zip(*rounds, strict=True))
    return [name, duration(inside), duration(whole), f"{whole / inside - 1:.1%}", figure(whole / shared)]


def peer_rows(sizes: list[int]) -> Iterator[list[object]]:
    for size in sizes:
        bonds, couplings = kasteleyn.Model.from_seed(size, boundary="open").to_bonds()
        bqm = dimod.BQM.from_ising({}, dict(zip(map(tuple, bonds.tolist()), couplings, strict=True)))
        positions = {spin: divmod(spin, size) for spin in bqm.variables}
        start = time.perf_counter()
        theirs = PlanarGraphSolver().sample(bqm, pos=positions)
        middle = time.perf_counter()
        ours = KasteleynSampler().sample(bqm)
        end = time.perf_counter()
        require(math.isclose(ours.first.energy, theirs.first.energy), f"the samplers disagree at size {size}")
        yield [
            size,
            duration(middle - start),
            duration(end - middle),
            figure((middle - start) / (end - middle)),
        ]
