"""L = 20,000, which takes 19 GB."""

from bench.harness import Bench
from bench.parts.memory import solve_sizes

ON_REQUEST = True


def run(bench: Bench) -> None:
    solve_sizes(bench, [(bench.choose(20_000, 200), False)])
