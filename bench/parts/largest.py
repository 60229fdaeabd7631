"""L = 10,000, with and without the certificate."""

from bench.harness import Bench
from bench.parts.memory import solve_sizes


def run(bench: Bench) -> None:
    size = bench.choose(10_000, 200)
    solve_sizes(bench, [(size, False), (size, True)])
