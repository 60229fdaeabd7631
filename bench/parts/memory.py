"""Time and peak memory of the whole program."""

import json
from collections.abc import Iterator

from bench.harness import Bench, duration, figure, megabytes, print_table, require


def solve_sizes(bench: Bench, cases: list[tuple[int, bool]]) -> None:
    """Each case is a size, and whether to certify."""

    def rows() -> Iterator[list[object]]:
        for size, certify in cases:
            flags = ["--certify"] if certify else []
            finished = bench.program("solve", "--size", size, "--json", "--no-spins", *flags)
            result = json.loads(finished.output)
            require(not certify or result["certified"], f"size {size} was not certified")
            yield [
                f"{size:,}",
                "yes" if certify else "no",
                f"{result['energy_per_spin']:.6f}",
                duration(result["seconds"]),
                duration(finished.seconds),
                megabytes(finished.peak_bytes),
                figure(finished.peak_bytes / size**2),
            ]

    print_table(
        ["L", "certified", "energy per spin", "solving", "process", "peak memory", "bytes per spin"],
        rows(),
        "`kasteleyn solve --size L`: a Gaussian torus on all cores; wall time and peak resident memory.",
    )


def run(bench: Bench) -> None:
    solve_sizes(bench, [(size, False) for size in bench.choose([1024, 3200], [200])])
