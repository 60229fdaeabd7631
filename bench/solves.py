"""Timed solves of seeded samples, by probes/solves.cpp."""

import functools
import statistics
from dataclasses import dataclass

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


@functools.cache
def time_solves(bench: Bench, solver: str, size: int, samples: int, **settings: object) -> Solves:
    """Parts that ask for the same measurement share it."""
    finished = bench.probe("solves", solver=solver, size=size, samples=samples, **settings)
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
    require(solver == "bieche" or all(solves.optimal), f"{solver} left a sample of size {size} unproven")
    return solves


def beside_lemon(bench: Bench, size: int, samples: int, disorder: str) -> tuple[Solves, Solves]:
    """The engine and LEMON on the same samples."""
    engine = time_solves(bench, "auto", size, samples, disorder=disorder)
    lemon = time_solves(bench, "lemon", size, samples, disorder=disorder)
    require(engine.energies == lemon.energies, f"the engine and LEMON disagree at size {size}, {disorder}")
    return engine, lemon
