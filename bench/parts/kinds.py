"""Other boundaries, couplings and lattices, L = 512."""

from bench.harness import Bench, duration, figure, print_table
from bench.solves import time_solves

KINDS: dict[str, dict[str, object]] = {
    "Gaussian torus": {},
    "±J torus": {"disorder": "pm"},
    "open": {"boundary": "open"},
    "cylinder": {"boundary": "cylinder"},
    "30% diluted": {"dilution": 0.3},
    "50% diluted": {"dilution": 0.5},
    "fully frustrated": {"couplings": "frustrated", "disorder": "pm"},
    "10.3% negative bonds": {"disorder": "pm:0.103"},
    "sizes spread over 50 bits": {"couplings": "wide", "disorder": "pm"},
    "triangular": {"lattice": "triangular"},
    "honeycomb": {"lattice": "honeycomb"},
    "kagome": {"lattice": "kagome"},
}


def run(bench: Bench) -> None:
    size, samples = bench.choose((512, 4), (48, 2))

    def per_bond(kind: str) -> float:
        solves = time_solves(bench, "auto", size, samples, **KINDS[kind])
        return solves.mean / solves.bond_count

    print_table(
        ["kind", "time per bond", "against the Gaussian torus"],
        (
            [kind, duration(per_bond(kind)), figure(per_bond(kind) / per_bond("Gaussian torus"))]
            for kind in KINDS
        ),
        f"Mean processor time of {samples} samples of {size} x {size} cells on one thread. Unless the kind "
        "says otherwise: a square torus with Gaussian couplings. Diluted bonds count as bonds.",
    )
