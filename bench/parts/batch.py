"""Many small files: `batch` against a plain loop over the library."""

import csv
import math
import resource
import subprocess
from collections.abc import Iterator
from pathlib import Path

from bench.harness import Bench, duration, figure, print_table, require

ON_REQUEST = True
STYLES = (("--csv",), ("--json",))


def timed_batch(bench: Bench, files: list[Path], flags: tuple[str, ...]) -> tuple[str, float]:
    """The output and the processor time."""
    output = bench.scratch / "rows"
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with output.open("w") as file:
        subprocess.run(
            [bench.build / "kasteleyn", "batch", *files, *flags, "--threads", "1"], stdout=file, check=True
        )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output.read_text(), after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def rows(bench: Bench) -> Iterator[list[object]]:
    count = bench.choose(10_000, 50)
    for size in (4, 8):
        folder = bench.scratch / f"set{size}"
        bench.program("generate", "--size", size, "--boundary", "open", "--count", count, "--out", folder)
        files = sorted(folder.iterdir())
        loops = []
        times: dict[tuple[str, ...], list[float]] = {flags: [] for flags in STYLES}
        for flags in STYLES * bench.choose(7, 1):
            loop = bench.probe("read_and_solve", folder=folder).rows()[0]
            loops.append(float(loop["seconds"]))
            output, taken = timed_batch(bench, files, flags)
            times[flags].append(taken)
            if flags == ("--csv",):
                total = sum(float(row["energy"]) for row in csv.DictReader(output.splitlines()))
                require(math.isclose(total, float(loop["total_energy"])), "batch has other energies")
        yield [size, duration(min(loops)), *(figure(min(times[flags]) / min(loops)) for flags in STYLES)]


def run(bench: Bench) -> None:
    print_table(
        ["L", "library", *(f"`{' '.join(flags)}`" for flags in STYLES)],
        rows(bench),
        "10,000 open Gaussian samples, each named on the command line. The ratios are the processor "
        "time of the whole process, on one thread, over that of the loop alone. The best of seven runs.",
    )
