"""Checks that every #include points the way that the architecture allows: check_layers.py [ROOT]."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

# Each layer of src/, and all the others that it may use.
LAYERS = {
    "base": [],
    "tjoin": ["base"],
    "model": ["base"],
    "transfer": ["base", "model"],
    "solve": ["base", "tjoin", "model", "transfer"],
    "sums": ["base", "tjoin", "model", "transfer", "solve"],
    "io": ["base", "model"],
    "proof": ["base", "tjoin", "model", "solve", "io"],
    "batch": ["base", "model", "solve", "io"],
    "score": ["base", "model", "solve", "sums", "io"],
    "campaign": ["base", "model", "solve", "sums"],
}

# In these layers every file lies in a folder, and a folder uses only those before it.
FOLDERS = {
    "campaign": ["data", "controls", "estimators", "observables", "store", "report", "fits", "merge", "run"],
    "tjoin": ["certificate", "graph", "regions", "events", "matching", "join", "debug", "driver"],
    "solve": [
        "state",
        "loops",
        "conversion",
        "extended",
        "matching",
        "branching",
        "fixed_boundary",
        "general",
        "ground_state",
        "walls",
        "resolving",
        "drawing",
    ],
}

# The layer that implements a header of include/kasteleyn/, where the two differ in name.
PUBLIC_HEADERS = {
    "error": "base",
    "number": "base",
    "disorder": "model",
    "lattice": "model",
    "boundaries": "solve",
    "excitations": "solve",
}
UMBRELLA = "kasteleyn/kasteleyn.hpp"

# The front ends hold no physics. They use the public headers, and only these internal ones.
FRONT_ENDS = {
    "src/cli": ("cli/", "base/", "io/", "campaign/run/"),
    "python/bindings": ("base/", "io/full_digits.hpp", "solve/drawing/drawing.hpp"),
}


def layer_of(header: str) -> str:
    path = PurePosixPath(header)
    return PUBLIC_HEADERS.get(path.stem, path.stem) if path.parts[0] == "kasteleyn" else path.parts[0]


def folder_of(header: str) -> str:
    return PurePosixPath(header).parts[1]


def fault_of_place(file: str) -> str | None:
    """`file` is named as an #include would name it."""
    layer = layer_of(file)
    if layer not in LAYERS:
        return "belongs to no layer; add it to LAYERS or PUBLIC_HEADERS"
    if file.startswith(layer + "/") and layer in FOLDERS and folder_of(file) not in FOLDERS[layer]:
        return f"is in none of the folders of {layer}; move it, or add its folder to FOLDERS"
    return None


def fault_in_library(file: str, header: str) -> str | None:
    layer, used = layer_of(file), layer_of(header)
    if ".." in PurePosixPath(header).parts:
        return "name a header from src/ or include/"
    if file.startswith("kasteleyn/") and not header.startswith("kasteleyn/"):
        return "a public header may use only public headers"
    if used != layer:
        return None if used in LAYERS[layer] else f"{layer} may not use {used}"
    if layer in FOLDERS and not header.startswith("kasteleyn/"):
        order = FOLDERS[layer]
        if folder_of(header) not in order[: order.index(folder_of(file)) + 1]:
            return f"{layer}/{folder_of(file)} may not use {layer}/{folder_of(header)}"
    return None


def fault_in_front_end(front_end: str, header: str) -> str | None:
    if "/" not in header or header.startswith(("kasteleyn/", *FRONT_ENDS[front_end])):
        return None
    return "a front end may not use this internal header"


def includes_of(path: Path) -> Iterator[tuple[int, str]]:
    """The project's own headers, with their line numbers."""
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        found = re.match(r'\s*#\s*include\s*(["<])([^">]+)', line)
        if found and (found[1] == '"' or found[2].split("/")[0] in (*LAYERS, "kasteleyn", "cli")):
            yield number, found[2]


def faults_of(root: Path, path: Path) -> Iterator[str]:
    name = path.relative_to(root).as_posix()
    file = name.split("/", 1)[1]
    front_end = next((folder for folder in FRONT_ENDS if name.startswith(folder + "/")), None)
    if file == UMBRELLA:
        return
    if not front_end and (fault := fault_of_place(file)):
        yield f"{name}: {fault}"
        return
    for number, header in includes_of(path):
        if fault := fault_in_front_end(front_end, header) if front_end else fault_in_library(file, header):
            yield f"{name}:{number}: includes {header}: {fault}"


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    paths = sorted(path for top in ("include", "src", "python") for path in (root / top).rglob("*.[ch]pp"))
    faults = [fault for path in paths for fault in faults_of(root, path)]
    for fault in faults:
        print(fault)
    if faults:
        print("The rules are at the top of tools/check_layers.py, and their reasons in docs/architecture.md.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
