"""One large sample on two threads."""

from bench.harness import Bench, duration, figure, print_table, require
from bench.solves import time_solves


def run(bench: Bench) -> None:
    size = bench.choose(3200, 300)
    one = time_solves(bench, "auto", size, 2, disorder="gaussian")
    two = time_solves(bench, "auto", size, 2, disorder="gaussian", threads=2)
    require(one.energies == two.energies, "the energy depends on the threads")
    require(one.spins_hashes == two.spins_hashes, "the spins depend on the threads")
    alone, together = (sum(solves.wall_seconds) / 2 for solves in (one, two))
    print_table(
        ["L", "one thread", "two threads", "speed-up"],
        [[size, duration(alone), duration(together), figure(alone / together)]],
        "Mean wall time of two Gaussian samples, in warm memory. Energies and spins are the same.",
    )
