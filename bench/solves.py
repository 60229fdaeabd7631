"""Timed solves of seeded samples, by probes/solves.cpp."""

import functools
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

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


def time_in_turns(cases: Sequence[tuple[Bench, Mapping[str, object]]], turns: int) -> list[Solves]:
    """Each sample counts with its best time, and the cases take turns, so that noise slows none alone."""
    runs = [[_measure(bench, settings) for bench, settings in cases] for _ in range(turns)]
    return [
        replace(case[0], seconds=[min(times) for times in zip(*(run.seconds for run in case), strict=True)])
        for case in zip(*runs, strict=True)
    ]


def against_gaussian(bench: Bench, size: int, settings: Mapping[str, object], turns: int = 3) -> float:
    """The time per bond, over that of a Gaussian torus of this size. The settings may change the size."""
    common = {"size": size, "samples": 3}
    family, gaussian = time_in_turns([(bench, {**common, **settings}), (bench, common)], turns)
    return (family.mean / family.bond_count) / (gaussian.mean / gaussian.bond_count)


def beside_lemon(bench: Bench, size: int, samples: int, disorder: str) -> tuple[Solves, Solves]:
    """The engine and LEMON on the same samples."""
    engine = time_solves(bench, "auto", size, samples, disorder=disorder)
    lemon = time_solves(bench, "lemon", size, samples, disorder=disorder)
    require(engine.energies == lemon.energies, f"the engine and LEMON disagree at size {size}, {disorder}")
    return engine, lemon
