"""Campaigns: where the time goes, control variates, threads and ranks, storing, and memory."""

import json
import shutil
from collections.abc import Sequence

from bench.harness import DISORDERS, Bench, duration, figure, megabytes, print_table, require

# Open MPI, kept to this machine. Root is allowed for the sake of containers.
MPI_SETTINGS = (
    *("--allow-run-as-root", "--oversubscribe"),
    *("--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"),
)


def percent(share: float) -> str:
    return f"{100 * share:.1f}%"


def costs(bench: Bench) -> None:
    def row(size: int, disorder: str) -> list[object]:
        samples = bench.choose(12_000_000, 1_000_000) // size**2
        store = bench.scratch / f"costs-{size}-{disorder}.db"
        probe = bench.probe("campaign_costs", size=size, disorder=disorder, samples=samples, out=store)
        cost = {name: float(value) for name, value in probe.rows()[0].items()}
        total = cost["generation"] + cost["solving"] + cost["controls"] + cost["storage"]
        shares = [cost[name] / total for name in ("generation", "set_up", "controls", "storage")]
        return [
            *(size, DISORDERS[disorder], duration(cost["total"] / size**2)),
            *map(percent, [*shares, sum(shares), cost["controls"] / (total - cost["controls"])]),
            figure(cost["gain"]),
        ]

    print_table(
        [
            *("L", "disorder", "per spin", "generation", "set-up", "controls", "storage", "these together"),
            *("time added by controls", "variance cut by"),
        ],
        (row(size, disorder) for size in (16, 32) for disorder in DISORDERS),
        "Shares of processor time on one thread. Set-up is the time to solve an unfrustrated sample, so it "
        "includes finding the spins. Controls include the sums, and storage includes scheduling.",
    )


def throughput(bench: Bench) -> None:
    samples = bench.choose(25_000, 2_000)
    store = bench.scratch / "throughput.db"
    sample = [bench.build / "kasteleyn", "sample"]
    commands: dict[str, Sequence[object]] = {
        "one thread": [*sample, "--threads", 1],
        "one thread, with a store": [*sample, "--threads", 1, "--out", store],
        "two threads": [*sample, "--threads", 2],
        "two threads, with a store": [*sample, "--threads", 2, "--out", store],
    }
    if shutil.which("mpirun") and (bench.build / "kasteleyn-mpi").exists():
        for ranks, name in ((1, "one rank"), (2, "two ranks")):
            commands[name] = ["mpirun", *MPI_SETTINGS, "-n", ranks, bench.build / "kasteleyn-mpi", "sample"]
    else:
        print("The rows for MPI are left out: mpirun or kasteleyn-mpi is missing.\n")

    launches: dict[str, list[float]] = {name: [] for name in commands}
    runs: dict[str, list[float]] = {name: [] for name in commands}
    reports = set()
    for _ in range(bench.choose(3, 1)):
        for name, command in commands.items():
            store.unlink(missing_ok=True)
            launches[name].append(bench.execute(*command, "--sizes", 1, "--samples", 1).seconds)
            store.unlink(missing_ok=True)
            finished = bench.execute(*command, "--sizes", 32, "--samples", samples, "--json")
            runs[name].append(finished.seconds)
            reports.add(finished.output)
    require(len(reports) == 1, "the reports differ")

    rates = {name: samples / (min(runs[name]) - min(launches[name])) for name in commands}
    print_table(
        ["Gaussian, L = 32", "samples per second", "against one thread"],
        ([name, figure(rate), f"{rate / rates['one thread']:.3f}"] for name, rate in rates.items()),
        f"Wall time for {samples:,} samples, less that of a run of one sample; the best of "
        "interleaved runs. All reports are identical.",
    )


def memory(bench: Bench) -> None:
    def row(samples: int) -> list[object]:
        store = bench.scratch / f"memory-{samples}.db"
        finished = bench.program("sample", "--sizes", 4, "--samples", samples, "--out", store, "--json")
        require(json.loads(finished.output)["rows"][0]["samples"] == samples, "samples are missing")
        return [f"{samples:,}", megabytes(finished.peak_bytes), megabytes(store.stat().st_size)]

    print_table(
        ["samples at L = 4", "peak memory", "store"], map(row, (10**4, 10**5, bench.choose(10**6, 200_000)))
    )


def run(bench: Bench) -> None:
    costs(bench)
    throughput(bench)
    memory(bench)
