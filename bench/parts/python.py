"""The Python package: its overhead, its threads, and D-Wave's PlanarGraphSolver."""

from bench.harness import Bench


def run(bench: Bench) -> None:
    # Imported here, so that the other parts run where the wheel is not installed.
    from bench.package import print_tables

    print_tables(bench)
