"""Timed solves of seeded samples, by probes/solves.cpp."""

import functools
import os
import statistics
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from bench.harness import Bench, require


@dataclass(frozen=True)
class Solves:
    """The lists have one entry per sample."""

    seconds: list[float]  # processor time
    wall_seconds: list[float]
    energies: list[str]  # exact
    optimal: list[bool]
    spins_hashes: list[str]
    spin_count: int
    bond_count: int
    peak_bytes: int

    @property
    def mean(self) -> float:
        return statistics.fmean(self.seconds)

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)


def _measure(bench: Bench, settings: Mapping[str, object]) -> Solves:
    finished = bench.probe("solves", **settings)
    rows = finished.rows()
    solves = Solves(
        seconds=[float(row["processor"]) for row in rows],
        wall_seconds=[float(row["wall"]) for row in rows],
        energies=[row["energy"] for row in rows],
        optimal=[row["optimal"] == "1" for row in rows],
        spins_hashes=[row["spins_hash"] for row in rows],
        spin_count=int(rows[0]["spin_count"]),
        bond_count=int(rows[0]["bond_count"]),
        peak_bytes=finished.peak_bytes,
    )
    is_exact = settings.get("solver") != "bieche"
    require(not is_exact or all(solves.optimal), f"a sample was left unproven, with {settings}")
    return solves


@functools.cache
def time_solves(bench: Bench, solver: str, size: int, samples: int, **settings: object) -> Solves:
    """Parts that ask for the same measurement share it."""
    return _measure(bench, {"solver": solver, "size": size, "samples": samples, **settings})


def time_on_one_core(cases: Sequence[tuple[Bench, Mapping[str, object]]]) -> list[Solves]:
    """Runs the cases at the same time. They take turns every few milliseconds, so noise slows them alike."""
    core = min(os.sched_getaffinity(0))

    def measure(case: tuple[Bench, Mapping[str, object]]) -> Solves:
        os.sched_setaffinity(0, {core})  # of this thread, and so of the process that it starts
        bench, settings = case
        with tempfile.TemporaryDirectory(dir=bench.scratch) as scratch:
            return _measure(replace(bench, scratch=Path(scratch)), settings)

    with ThreadPoolExecutor(len(cases)) as pool:
        return list(pool.map(measure, cases))


def against_gaussian(bench: Bench, size: int, settings: Mapping[str, object]) -> float:
    """The time per bond, over that of a Gaussian torus of this size. The settings may change the size."""
    alone = _measure(bench, {"size": size, "samples": 1, "warm": 0, **settings})
    rough = alone.mean / time_solves(bench, "auto", size, 1).mean
    # Both are to run for about as long: some ten Gaussian solves, or eight of the others, which vary more.
    samples = max(1 if rough > 20 else 8, round(10 / rough))
    family, gaussian = time_on_one_core(
        [
            (bench, {"size": size, "samples": samples, **settings}),
            (bench, {"size": size, "samples": min(round((samples + 1) * rough), 100)}),
        ]
    )
    return (family.mean / family.bond_count) / (gaussian.mean / gaussian.bond_count)


def beside_lemon(bench: Bench, size: int, samples: int, disorder: str) -> tuple[Solves, Solves]:
    """The engine and LEMON on the same samples."""
    engine = time_solves(bench, "auto", size, samples, disorder=disorder)
    lemon = time_solves(bench, "lemon", size, samples, disorder=disorder)
    require(engine.energies == lemon.energies, f"the engine and LEMON disagree at size {size}, {disorder}")
    return engine, lemon
