"""What the parts share: running the program and the probes, and printing tables."""

import csv
import os
import platform
import re
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parent.parent
DISORDERS = {"gaussian": "Gaussian", "pm": "±J"}

T = TypeVar("T")


@dataclass(frozen=True)
class Finished:
    """A process that has run to its end."""

    output: str
    seconds: float
    peak_bytes: int

    def rows(self) -> list[dict[str, str]]:
        return list(csv.DictReader(self.output.splitlines()))


@dataclass(frozen=True)
class Bench:
    build: Path
    scratch: Path  # removed after the run
    quick: bool
    baseline: Path | None = None  # another build folder

    def choose(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def execute(self, *command: object, exit_codes: Sequence[int] = (0,)) -> Finished:
        # GNU time starts the command, since a direct child would inherit our own peak of memory.
        report = self.scratch / "peak"
        words = ["time", "--quiet", "--format=%M", f"--output={report}", *map(str, command)]
        start = time.perf_counter()
        process = subprocess.run(words, stdout=subprocess.PIPE, text=True, check=False)
        seconds = time.perf_counter() - start
        if process.returncode not in exit_codes:
            raise subprocess.CalledProcessError(process.returncode, words)
        return Finished(process.stdout, seconds, 1024 * int(report.read_text()))

    def program(self, *arguments: object, exit_codes: Sequence[int] = (0,)) -> Finished:
        return self.execute(self.build / "kasteleyn", *arguments, exit_codes=exit_codes)

    def probe(self, name: str, **settings: object) -> Finished:
        """Runs the program built from probes/NAME.cpp."""
        words = (f"{key}={value}" for key, value in settings.items())
        return self.execute(self.build / "bench" / f"probe_{name}", *words)


def require(condition: bool, failure: str) -> None:
    """A benchmark of wrong answers is worth nothing, so it ends here."""
    if not condition:
        raise SystemExit(f"benchmark failed: {failure}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], note: str = "") -> None:
    """Prints each row as soon as it is known."""
    print("| " + " | ".join(header) + " |")
    print("|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print(f"\n{note}\n" if note else "", flush=True)


def figure(value: float) -> str:
    """Three significant digits, and no exponent."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds * 1e9)} ns"


def megabytes(count: int) -> str:
    return f"{figure(count / 1e6)} MB"


def describe_machine(build: Path) -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    compiler = re.findall(r"CMAKE_CXX_COMPILER:\w+=(.*)", (build / "CMakeCache.txt").read_text())[0]
    version = subprocess.check_output([compiler, "--version"], text=True).splitlines()[0]
    name = processor[1] if processor else platform.machine()
    cores = len(os.sched_getaffinity(0))
    return f"Hardware: {name}, {cores} cores, {memory / 2**30:.0f} GiB. Compiler: {version}."
