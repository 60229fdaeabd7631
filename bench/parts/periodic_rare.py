"""The slowest of 5,000 periodic samples at L = 100."""

from bench.harness import DISORDERS, Bench
from bench.parts.periodic import tabulate

ON_REQUEST = True


def run(bench: Bench) -> None:
    size, samples = bench.choose((100, 5000), (16, 20))
    tabulate(bench, [(size, disorder, "periodic", samples) for disorder in DISORDERS], limit=120)
