"""Time per spin against L, with the plot."""

import statistics
from pathlib import Path

from matplotlib.figure import Figure

from bench.decoder import beside_pymatching, pymatching_samples
from bench.harness import ROOT, Bench, duration, figure, print_table
from bench.solves import beside_lemon, time_solves

Curve = dict[int, float]  # seconds per spin, by size


def measure(bench: Bench) -> dict[str, Curve]:
    shared = bench.choose({16: 1000, 32: 400, 64: 100, 100: 100, 256: 8, 1024: 1}, {16: 5, 32: 5, 100: 10})
    large = bench.choose({512: 8, 1024: 4, 2048: 2, 3200: 2}, {200: 1})
    small = bench.choose({16: 5000, 32: 2000, 64: 1000, 100: 500, 256: 50}, shared)
    return {
        "kasteleyn": {
            size: time_solves(bench, "auto", size, samples, disorder="gaussian").mean / size**2
            for size, samples in (small | large).items()
        },
        "LEMON on cities": {
            size: beside_lemon(bench, size, samples, "gaussian")[1].mean / size**2
            for size, samples in shared.items()
        },
        "PyMatching": {
            size: statistics.fmean(beside_pymatching(bench, size, samples, "gaussian")[1]) / size**2
            for size, samples in pymatching_samples(bench).items()
        },
    }


def plot(curves: dict[str, Curve], path: Path) -> None:
    drawing = Figure(figsize=(6.4, 4), layout="constrained")
    axes = drawing.subplots()
    for (name, curve), marker in zip(curves.items(), "os^", strict=True):
        axes.loglog(list(curve), [1e6 * seconds for seconds in curve.values()], marker=marker, label=name)
    sizes = list(curves["kasteleyn"])
    axes.set_xticks(sizes, map(str, sizes))
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="L", ylabel="µs per spin", title="Extended ground state of a Gaussian torus, one thread")
    axes.grid(alpha=0.3)
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    drawing.savefig(path, dpi=120)


def run(bench: Bench) -> None:
    curves = measure(bench)
    path = bench.choose(ROOT / "docs/images", bench.build) / "time-per-spin.png"
    plot(curves, path)
    engine = curves["kasteleyn"]

    def row(size: int) -> list[object]:
        times = (duration(curve[size]) if size in curve else "" for curve in curves.values())
        return [size, *times, figure(engine[size] / engine[100]) if size in engine else ""]

    print_table(
        ["L", *curves, "kasteleyn against L = 100"],
        map(row, sorted({size for curve in curves.values() for size in curve})),
        f"Mean processor time per spin on Gaussian tori, one thread. The plot is `{path.name}`.",
    )
