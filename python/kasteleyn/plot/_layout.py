"""Where to draw the sites, bonds and plaquettes of a model."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kasteleyn import InputError, Model, _core
from kasteleyn._model import core_of

Array: TypeAlias = NDArray[Any]
Positions: TypeAlias = ArrayLike | Mapping[Any, ArrayLike] | None


class Layout:
    """A model as the sides of its faces. Side b is the left of bond b, and side b + bond_count its right.

    Each side is placed with its face, so a bond at a seam appears on both edges of the picture. A side of an
    outer face has its `centre` just outside the bond. A site without a place, such as the one that carries
    the fields, has coordinates that are not numbers, and so has whatever touches it.
    """

    def __init__(self, model: Model, positions: Positions = None) -> None:
        faces = _core.faces_of(core_of(model))
        self.spin_of_site: Array = faces["spins"]
        self.couplings: Array = faces["couplings"]
        self.frustrated: Array = faces["frustrated"].astype(bool)
        self.places: Array = faces["places"]
        self.periods: Array | None = None
        self.cells: Array = np.array(faces.get("cells", (1, 1)))
        if "periods" in faces:
            self.periods = np.array(faces["periods"])
        tails, heads, left, right, seams = faces["bonds"].T.astype(np.int64)
        self.ends: Array = np.column_stack([tails, heads])
        self._wraps = np.array([np.any(seams & 1), np.any(seams & 2)])
        if positions is not None:
            self._take_positions(model, positions)
        if not np.isfinite(self.places).any() or len(tails) == 0:
            raise InputError(
                f"this model ({model.geometry}) has no drawing of its own; give positions for its spins"
            )

        step = self._unwrapped(self.places[heads] - self.places[tails], seams)
        self.bond: Array = np.tile(np.arange(len(tails)), 2)
        self.face: Array = np.concatenate([left, right])
        self.half_step: Array = np.tile(step / 2, (2, 1))
        self.middle: Array = np.tile(self.places[tails] + step / 2, (2, 1))
        self.bond_length = float(np.nanquantile(np.hypot(*step.T), 0.25))
        self._place_faces()

    @property
    def tail(self) -> Array:
        return np.asarray(self.middle - self.half_step)

    @property
    def head(self) -> Array:
        return np.asarray(self.middle + self.half_step)

    def at_sites(self, of_spins: Array) -> Array:
        """A value for each site from one for each spin; 0 where there is no spin."""
        return np.where(self.spin_of_site >= 0, of_spins.ravel()[self.spin_of_site], 0)

    def bonds_joining(self, pairs: Array) -> Array:
        """For each bond, the row of `pairs` that names its spins, or -1."""
        if len(pairs) == 0:
            return np.full(len(self.ends), -1)

        def keys(spins: Array) -> Array:
            return np.asarray((spins.min(axis=1).astype(np.int64) << 32) + spins.max(axis=1))

        wanted, own = keys(pairs), keys(self.spin_of_site[self.ends])
        order = np.argsort(wanted)
        rows = order[np.minimum(np.searchsorted(wanted, own, sorter=order), len(order) - 1)]
        return np.where(wanted[rows] == own, rows, -1)

    def _take_positions(self, model: Model, positions: Positions) -> None:
        if isinstance(positions, Mapping):
            missing = [label for label in model.labels if label not in positions]
            if missing:
                raise InputError(f"positions has no entry for the spin {missing[0]!r}")
            positions = np.array([positions[label] for label in model.labels])
        given = np.asarray(positions, np.float64)
        if given.shape != (model.spin_count, 2):
            raise InputError(f"positions must have the shape ({model.spin_count}, 2), not {given.shape}")
        self.places = np.where(self.spin_of_site[:, None] >= 0, given[self.spin_of_site], np.nan)
        self.periods = None
        self._wraps[:] = False

    def _whole_turns(self, vectors: Array, rounding: Any) -> Array:
        """The multiple of the sample's periods that `rounding` picks for each vector."""
        if self.periods is None or not self._wraps.any():
            return np.zeros_like(vectors)
        box = self.periods * self.cells[:, None]
        return np.asarray((rounding(vectors @ np.linalg.inv(box)) * self._wraps) @ box)

    def _unwrapped(self, step: Array, seams: Array) -> Array:
        crossed = np.column_stack([seams & 1, seams >> 1])
        return np.asarray(step - self._whole_turns(step, lambda turns: np.where(turns > 0, 1, -1) * crossed))

    def _face_sums(self, values: Array) -> Array:
        return np.bincount(self.face, values, len(self.frustrated))

    def _place_faces(self) -> None:
        """Sets `centre` and `is_inner`, and moves each side of an inner face next to the others."""
        reference = np.zeros((len(self.frustrated), 2))
        reference[self.face] = self.middle
        offset = self.middle - reference[self.face]
        offset -= self._whole_turns(offset, np.round)
        sizes = np.maximum(self._face_sums(np.ones(len(self.face))), 1)
        mean = np.column_stack([self._face_sums(column) for column in offset.T]) / sizes[:, None]
        spoke = offset - mean[self.face]

        # An outer face turns the other way than the rest, or else goes round a cylinder.
        along = self.half_step * np.repeat([1, -1], len(self.ends))[:, None]
        area = self._face_sums(spoke[:, 0] * along[:, 1] - spoke[:, 1] * along[:, 0])
        closed = np.hypot(*(self._face_sums(column) for column in along.T)) < 1e-6 * self.bond_length
        turn = 1 if np.sum(area[closed] > 0) >= np.sum(area[closed] < 0) else -1
        self.is_inner: Array = (closed & (area * turn > 0))[self.face]

        centres = reference + mean
        centres -= self._whole_turns(centres, lambda turns: np.floor(turns + 1e-9))
        inner = self.is_inner[:, None]
        outward = turn * np.column_stack([-along[:, 1], along[:, 0]])
        self.centre: Array = np.where(inner, centres[self.face], self.middle + 0.8 * outward)
        self.middle = np.where(inner, self.centre + spoke, self.middle)
