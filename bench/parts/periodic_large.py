"""Proven periodic ground states at L = 1024."""

from bench.harness import Bench
from bench.parts.periodic import tabulate

ON_REQUEST = True


def run(bench: Bench) -> None:
    tabulate(bench, [(bench.choose(1024, 48), "gaussian", "periodic", 5)], limit=600)
