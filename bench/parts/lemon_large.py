"""The engine beside LEMON on Kasteleyn cities, L = 1024."""

from bench.harness import Bench
from bench.parts.lemon import compare


def run(bench: Bench) -> None:
    compare(bench, bench.choose(1024, 64), 1, ["gaussian"])
