import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

PATIENCE = 1.0  # seconds before a line appears unasked


@dataclass(frozen=True)
class Progress:
    """How far long work has come. What does not apply is None."""

    fraction: float | None
    """An estimate of the share that is done."""
    samples: int | None
    """Finished by a campaign, at all sizes."""
    best_energy: float | None
    """With `lower_bound`, what encloses the optimum during a search."""
    lower_bound: float | None

    def __str__(self) -> str:
        parts = []
        if self.fraction is not None:
            parts.append(f"[{'#' * round(30 * self.fraction):-<30}] {self.fraction:4.0%}")
        if self.samples is not None:
            parts.append(f"{self.samples:,} samples")
        if self.best_energy is not None and self.lower_bound is not None:
            parts.append(f"energy from {self.lower_bound:.10g} to {self.best_energy:.10g}")
        return "  ".join(parts)


ProgressOption: TypeAlias = bool | Callable[[Progress], object] | None


class Reporter:
    """Hands progress to the user's function, or keeps it on a line that is cleared at the end."""

    def __init__(self, option: ProgressOption) -> None:
        if not (option is None or isinstance(option, bool) or callable(option)):
            raise TypeError(f"progress must be True, False, None or a function, not {option!r}")
        self._option = option
        self._start = time.monotonic()
        self._width = 0

    def __enter__(self) -> Callable[[float | None, int | None, float | None, float | None], None] | None:
        return None if self._option is False else self._report

    def __exit__(self, *_: object) -> None:
        if self._width > 0:
            self._write("", end="\r")

    def _report(
        self, fraction: float | None, samples: int | None, best: float | None, bound: float | None
    ) -> None:
        progress = Progress(fraction, samples, best, bound)
        seconds = time.monotonic() - self._start
        if callable(self._option):
            self._option(progress)
        elif self._option or (seconds >= PATIENCE and _is_watched()):
            self._write(f"{progress}  {seconds:.0f} s")

    def _write(self, line: str, end: str = "") -> None:
        self._width = max(self._width, len(line))
        # A notebook shows its standard error as an error.
        stream = sys.stdout if _in_notebook() else sys.stderr
        print("\r" + line.ljust(self._width), end=end, file=stream, flush=True)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _is_watched() -> bool:
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    return threading.current_thread() is threading.main_thread() and (in_terminal or _in_notebook())
