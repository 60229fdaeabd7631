import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from kasteleyn import _arguments as arguments
from kasteleyn import _core
from kasteleyn._model import Model, core_of
from kasteleyn._progress import ProgressOption, Reporter
from kasteleyn._results import Excitation, Result, to_result

Bond: TypeAlias = tuple[int, int]


class IncrementalSolver:
    """Solves a model again after changes to a few bonds, continuing from the solution before.

    A bond is named by the flat indices of its two spins, in either order. A call that raises changes nothing.
    Use each solver from one thread at a time.
    """

    def __init__(self, model: Model) -> None:
        self._core = _core.IncrementalSolver(core_of(model))
        self._shape = model.shape
        self._busy = threading.Lock()

    def coupling(self, bond: Bond) -> float:
        """In the model's convention, and before the boundary condition changes any sign."""
        with self._alone() as core:
            return arguments.plain(core.coupling(arguments.pair(bond, "bond")))

    def set_coupling(self, bond: Bond, value: arguments.Real) -> None:
        """The value is taken exactly."""
        with self._alone() as core:
            core.set_coupling(arguments.pair(bond, "bond"), arguments.exact_number(value, "the coupling"))

    def fix(self, bond: Bond, *, broken: bool) -> None:
        """Admits only the states in which the bond is broken, or only those in which it is satisfied."""
        with self._alone() as core:
            core.fix(arguments.pair(bond, "bond"), bool(broken))

    def release(self, bond: Bond) -> None:
        """Ends a `fix`."""
        with self._alone() as core:
            core.release(arguments.pair(bond, "bond"))

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Takes back the changes of a `with` block at its end. Trials nest."""
        with self._alone() as core:
            core.checkpoint()
        try:
            yield
        finally:
            with self._alone() as core:
                core.undo()

    def solve(self, *, time_limit: float | None = None, progress: ProgressOption = None) -> Result:
        """The ground state after the changes so far."""
        limit = arguments.optional_real(time_limit, "time_limit")
        with self._alone() as core, Reporter(progress) as report:
            return to_result(core.solve(limit, report), self._shape)

    def cheapest_excitation(
        self, bond: Bond, *, time_limit: float | None = None, progress: ProgressOption = None
    ) -> Excitation:
        """The lowest droplet or wall through a bond, relative to the state that `solve` returns."""
        limit = arguments.optional_real(time_limit, "time_limit")
        with self._alone() as core, Reporter(progress) as report:
            energy, status, flipped, state = core.cheapest_excitation(
                arguments.pair(bond, "bond"), limit, report
            )
        return Excitation(arguments.plain(energy), status, flipped, to_result(state, self._shape))

    @contextmanager
    def _alone(self) -> Iterator[_core.IncrementalSolver]:
        """The extension module works without the GIL, so nothing else keeps a second call out."""
        if not self._busy.acquire(blocking=False):
            raise RuntimeError(
                "this IncrementalSolver is in the middle of another call; use one for each thread"
            )
        try:
            yield self._core
        finally:
            self._busy.release()
