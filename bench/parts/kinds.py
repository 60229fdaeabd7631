"""Other boundaries, couplings and lattices, L = 512."""

from bench.harness import Bench, figure, print_table
from bench.solves import against_gaussian

KINDS: dict[str, dict[str, object]] = {
    "±J torus": {"disorder": "pm"},
    "open": {"boundary": "open"},
    "cylinder": {"boundary": "cylinder"},
    "30% diluted": {"dilution": 0.3},
    "50% diluted": {"dilution": 0.5},
    "fully frustrated": {"couplings": "frustrated", "disorder": "pm"},
    "10.3% negative bonds": {"disorder": "pm:0.103"},
    "doubles with all their digits": {"couplings": "doubles"},
    "sizes spread over 50 bits": {"couplings": "wide", "disorder": "pm"},
    "triangular": {"lattice": "triangular"},
    "honeycomb": {"lattice": "honeycomb"},
    "kagome": {"lattice": "kagome"},
}


def run(bench: Bench) -> None:
    size = bench.choose(512, 48)
    print_table(
        ["kind", "time per bond, against the Gaussian torus"],
        ([kind, figure(against_gaussian(bench, size, settings))] for kind, settings in KINDS.items()),
        f"Processor time for {size} x {size} cells on one thread. Unless the kind says otherwise: a square "
        "torus with Gaussian couplings. Diluted bonds count as bonds.",
    )
