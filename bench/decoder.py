"""PyMatching as a peer: the extended ground state of a square torus as a decoding problem."""

import functools
import time
from dataclasses import dataclass

import numpy as np
import pymatching
import scipy.sparse

from bench.harness import Bench, require
from bench.solves import Solves, time_solves

WEIGHT_LEVELS = 2**24  # PyMatching rounds weights to this many


@dataclass(frozen=True)
class Decoded:
    seconds: float
    energy: float
    rounding: float  # a bound on the error of `energy`


def decode(size: int, bond_list: str) -> Decoded:
    """Finds the weight of the minimum T-join. Without fault identifiers, PyMatching recovers no paths."""
    first, second, couplings = np.loadtxt(bond_list.splitlines(), skiprows=1, unpack=True)
    low, high = np.sort([first, second], axis=0).astype(int) - 1
    across = low // size == high // size
    wraps = high - low != np.where(across, 1, size)
    y, x = np.divmod(np.where(wraps, high, low), size)
    # A plaquette has the index of its top left site.
    sides = [y * size + x, np.where(across, (y - 1) % size * size + x, y * size + (x - 1) % size)]
    bonds = np.arange(len(couplings))
    checks = scipy.sparse.csc_matrix(
        (np.ones(2 * len(bonds), np.uint8), (np.concatenate(sides), np.tile(bonds, 2)))
    )
    frustrated = checks @ (couplings < 0).astype(np.uint8) % 2
    strengths = np.abs(couplings)
    no_faults = scipy.sparse.csc_matrix((1, len(bonds)), dtype=np.uint8)
    matching = pymatching.Matching.from_check_matrix(checks, weights=strengths, faults_matrix=no_faults)

    matching.decode(np.roll(frustrated, len(frustrated) // 3))  # builds its graph and warms its memory
    start = time.thread_time()
    _, weight = matching.decode(frustrated, return_weight=True)
    seconds = time.thread_time() - start
    return Decoded(seconds, 2 * weight - strengths.sum(), len(bonds) * strengths.max() / WEIGHT_LEVELS)


@functools.cache
def beside_pymatching(bench: Bench, size: int, samples: int, disorder: str) -> tuple[Solves, list[float]]:
    """The engine's solves, and PyMatching's seconds on the same samples."""
    engine = time_solves(bench, "auto", size, samples, disorder=disorder)
    seconds = []
    for index, energy in enumerate(engine.energies):
        bond_list = bench.program("generate", "--size", size, "--disorder", disorder, "--index", index).output
        decoded = decode(size, bond_list)
        require(
            abs(decoded.energy - float(energy)) <= decoded.rounding,
            f"PyMatching finds {decoded.energy}, not {energy}, in sample {index} of size {size}, {disorder}",
        )
        seconds.append(decoded.seconds)
    return engine, seconds


def pymatching_samples(bench: Bench) -> dict[int, int]:
    """The number of samples for each size."""
    return bench.choose({16: 200, 32: 200, 64: 60, 128: 15, 256: 3}, {16: 5, 32: 5})
