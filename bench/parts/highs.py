"""Proven periodic ground states beside the integer-programming solver HiGHS."""

import itertools
import statistics
import time
from collections.abc import Sequence

import highspy

from bench.harness import DISORDERS, Bench, duration, figure, print_table, require

LIMIT = 30.0  # seconds for each sample

Pair = frozenset[int]


def read_couplings(bench: Bench, size: int, disorder: str, index: int) -> dict[Pair, float]:
    family = ("--size", size, "--disorder", disorder, "--boundary", "periodic", "--index", index)
    lines = [line.split() for line in bench.program("generate", *family).output.splitlines()[1:]]
    return {frozenset((int(i) - 1, int(j) - 1)): float(value) for i, j, value in lines}


def build_program(size: int, couplings: dict[Pair, float]) -> highspy.Highs:
    """A binary variable says that the spins of a bond differ, as an even number do on a closed path."""
    program = highspy.Highs()
    program.silent()
    for option, value in (("threads", 1), ("mip_rel_gap", 0.0), ("time_limit", LIMIT)):
        program.setOptionValue(option, value)
    differs = {pair: program.addBinary(obj=2 * coupling) for pair, coupling in couplings.items()}

    def bonds_round(points: Sequence[tuple[int, int]]) -> list[highspy.highs_var]:
        sites = [(y % size) * size + x % size for x, y in points]
        return [differs[frozenset(pair)] for pair in itertools.pairwise([*sites, sites[0]])]

    for x, y in itertools.product(range(size), repeat=2):
        plaquette = bonds_round([(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)])
        total = program.qsum(plaquette)
        for bond in plaquette:
            program.addConstr(2 * bond - total <= 0)
            program.addConstr(total - 2 * bond <= 2)
    for line in ([(k, 0) for k in range(size)], [(0, k) for k in range(size)]):
        program.addConstr(program.qsum(bonds_round(line)) == 2 * program.addIntegral(ub=size // 2))
    return program


def compare(bench: Bench, size: int, disorder: str, samples: int) -> list[object]:
    ours = bench.probe(
        "boundaries", size=size, disorder=disorder, boundary="periodic", samples=samples
    ).rows()
    seconds = []
    proven = 0
    for index, row in enumerate(ours):
        couplings = read_couplings(bench, size, disorder, index)
        program = build_program(size, couplings)
        start = time.process_time()
        program.run()
        seconds.append(time.process_time() - start)
        require(row["optimal"] == "1", f"sample {index} of size {size} is unproven")
        if program.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            proven += 1
            energy = program.getObjectiveValue() - sum(couplings.values())
            require(
                abs(energy - float(row["energy"])) < 1e-4, f"HiGHS disagrees on sample {index}, size {size}"
            )
    engine = statistics.fmean(float(row["fixed"]) for row in ours)
    highs = statistics.fmean(seconds)
    times = [duration(engine), duration(highs), figure(highs / engine)]
    return [size, DISORDERS[disorder], f"{proven} of {samples}", *times]


def run(bench: Bench) -> None:
    sizes = bench.choose({"gaussian": [8, 16, 24], "pm": [8, 12, 14]}, {"gaussian": [5], "pm": [5]})
    print_table(
        ["L", "disorder", "proven by HiGHS", "kasteleyn", "HiGHS", "HiGHS / kasteleyn"],
        (compare(bench, size, disorder, 4) for disorder in DISORDERS for size in sizes[disorder]),
        f"Mean processor time on one thread; proven energies agree. HiGHS {highspy.Highs().version()} has "
        "the eight inequalities of each plaquette, a parity constraint for each direction, and "
        f"{LIMIT:.0f} s for each sample. Building its model is not timed.",
    )
