"""A search for slow families, over lattices, shapes, boundaries and disorders."""

import itertools

from bench.harness import Bench, figure, print_table
from bench.solves import time_solves

ON_REQUEST = True
LATTICES = ("square", "triangular", "honeycomb", "kagome")
BOUNDARIES = ("extended", "cylinder", "open")
DISORDERS = ("gaussian", "pm", "pm:0.1", "pm:0.9", "pm:0.99", "pm:1", "gaussian:-1,0.2", "gaussian:-1,0.01")
MODELS = [(disorder, 0.0) for disorder in DISORDERS] + [("pm:1", 0.02), ("pm", 0.4)]
SHOWN = 12


def run(bench: Bench) -> None:
    side = bench.choose(160, 8)
    shapes = bench.choose(
        [(side + 1, side), (side // 5, 5 * side), (5 * side, side // 5)], [(side + 1, side)]
    )
    usual = time_solves(bench, "auto", side, 20)
    found = []
    for lattice, boundary, (width, height), (disorder, dilution) in itertools.product(
        bench.choose(LATTICES, LATTICES[:2]), bench.choose(BOUNDARIES, BOUNDARIES[:1]), shapes, MODELS
    ):
        family = {"lattice": lattice, "boundary": boundary, "disorder": disorder, "dilution": dilution}
        solves = time_solves(bench, "auto", width, 1, height=height, **family)
        ratio = solves.mean / solves.bond_count / (usual.mean / usual.bond_count)
        found.append((ratio, [lattice, boundary, f"{width} x {height}", disorder, dilution]))
    found.sort(key=lambda entry: -entry[0])
    print_table(
        ["lattice", "boundary", "cells", "disorder", "dilution", "against the Gaussian torus"],
        ([*family, figure(ratio)] for ratio, family in found[:SHOWN]),
        f"Processor time per bond of one sample, on one thread. Of {len(found)} families, "
        f"{sum(ratio > 4 for ratio, _ in found)} take more than 4 times the Gaussian torus's.",
    )
