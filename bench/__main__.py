"""Runs the benchmarks and prints their tables as Markdown."""

import argparse
import importlib
import pkgutil
import sys
import tempfile
import time
from pathlib import Path
from types import ModuleType

from bench import parts
from bench.harness import ROOT, Bench, describe_machine


def load_parts() -> dict[str, ModuleType]:
    names = (module.name for module in pkgutil.iter_modules(parts.__path__))
    return {name: importlib.import_module(f"bench.parts.{name}") for name in names}


def summary(part: ModuleType) -> str:
    return (part.__doc__ or "").splitlines()[0].removesuffix(".")


def runs_by_default(part: ModuleType) -> bool:
    return not getattr(part, "ON_REQUEST", False)


def parse_arguments(known: dict[str, ModuleType]) -> argparse.Namespace:
    listing = "\n".join(
        f"  {name:16}{summary(part)}{'' if runs_by_default(part) else ' (only when named)'}"
        for name, part in known.items()
    )
    parser = argparse.ArgumentParser(
        prog="python -m bench",
        description=__doc__,
        epilog=f"parts:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="by default, all")
    parser.add_argument("--quick", action="store_true", help="small sizes, only to see that the parts work")
    parser.add_argument("--build", type=Path, default=ROOT / "build/release", help="the build folder")
    parser.add_argument("--baseline", type=Path, help="another build folder, for the part baseline")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(known):
        parser.error(f"no part is named {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    return arguments


def main() -> None:
    known = load_parts()
    arguments = parse_arguments(known)
    print(describe_machine(arguments.build), end="\n\n")
    with tempfile.TemporaryDirectory(dir=arguments.build) as scratch:
        bench = Bench(arguments.build.resolve(), Path(scratch).resolve(), arguments.quick, arguments.baseline)
        for name in arguments.parts or [name for name, part in known.items() if runs_by_default(part)]:
            print(f"## {summary(known[name])} (`{name}`)\n", flush=True)
            start = time.monotonic()
            known[name].run(bench)
            print(f"{name} took {time.monotonic() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
