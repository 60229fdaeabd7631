"""Turns the containers that hold couplings into lists of terms."""

import numbers
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kasteleyn import _arguments as arguments
from kasteleyn._core import InputError

MOST_SPINS = 5 * 10**8


def index_pairs(bonds: ArrayLike) -> NDArray[np.uint32]:
    pairs = arguments.real_array(bonds, "bonds")
    if pairs.size == 0:
        return np.empty((0, 2), np.uint32)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(f"bonds must have the shape (m, 2), not {pairs.shape}")
    if pairs.dtype.kind not in "iuf":
        raise TypeError("bonds must hold the numbers of spins; for other labels use Model.from_dict")
    if pairs.dtype.kind == "f":
        pairs = pairs.astype(np.float64)
    good = (pairs >= 0) & (pairs < MOST_SPINS) & (pairs == np.floor(pairs))
    if not good.all():
        row = int(np.argmin(good.all(axis=1)))
        raise InputError(
            f"bond {row} joins {pairs[row].tolist()}; spins are whole numbers from 0 to {MOST_SPINS - 1}"
        )
    return np.ascontiguousarray(pairs, np.uint32)


def one_for_each(values: ArrayLike, name: str, count: int, of_what: str) -> NDArray[Any]:
    array = arguments.real_array(values, name)
    if array.shape not in ((), (count,)):
        raise InputError(f"{name} has the shape {array.shape}, but there are {count} {of_what}")
    return np.broadcast_to(array, (count,))


def joined(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    """Without the rounding that NumPy's common dtype could bring."""
    if first.dtype == second.dtype or (arguments.fits_doubles(first) and arguments.fits_doubles(second)):
        return np.concatenate([first, second])
    return np.concatenate([first.astype(object), second.astype(object)])


def sparse_terms(matrix: Any) -> tuple[NDArray[np.int64], NDArray[Any]]:
    if not hasattr(matrix, "tocoo"):
        raise TypeError(
            f"expected a SciPy sparse matrix, not {type(matrix).__name__}; scipy.sparse.coo_array makes one"
        )
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix must be square, not of the shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    pairs = np.column_stack([entries.row, entries.col]).astype(np.int64)
    bad = np.flatnonzero(~np.isfinite(entries.data))
    if bad.size > 0:
        raise InputError(
            f"entry {pairs[bad[0]].tolist()} of the matrix is {entries.data[bad[0]]}; it must be finite"
        )
    keys = pairs.min(axis=1) * matrix.shape[0] + pairs.max(axis=1)
    keys = keys[entries.data != 0]
    if np.unique(keys).size == keys.size:
        return pairs, entries.data
    rows, columns = (entries.tocsr() != entries.T.tocsr()).nonzero()
    if rows.size > 0:
        i, j = rows[0], columns[0]
        raise InputError(
            f"entries [{i}, {j}] and [{j}, {i}] differ; give a symmetric matrix, or each pair once"
        )
    upper = pairs[:, 0] <= pairs[:, 1]
    return pairs[upper], entries.data[upper]


def numberings(spins: Iterable[Hashable]) -> Iterator[tuple[tuple[Hashable, ...], list[str]]]:
    """The orders in which the spins may be a lattice's sites, each with the names that the library gets."""
    given: tuple[Any, ...] = tuple(dict.fromkeys(spins))
    try:
        ordered = tuple(sorted(given))
    except TypeError:
        ordered = given
    yield ordered, [label_text(label) for label in ordered]
    if sites := _sites_with_gaps(ordered):
        yield ordered, [str(site) for site in sites]
    if any(first is not second for first, second in zip(given, ordered, strict=True)):
        yield given, [label_text(label) for label in given]


def _sites_with_gaps(labels: Sequence[Any]) -> list[int]:
    """The site numbers of sorted labels (row, column) if some sites are vacant, else nothing."""
    for label in labels:
        if not (isinstance(label, tuple) and len(label) == 2):
            return []
        if not all(isinstance(part, numbers.Integral) for part in label):
            return []
    rows, columns = ([int(label[axis]) for label in labels] for axis in (0, 1))
    top, left = min(rows), min(columns)
    width = max(columns) - left + 1
    sites = [(row - top) * width + column - left for row, column in zip(rows, columns, strict=True)]
    return sites if len(sites) < (rows[-1] - top + 1) * width else []


def label_text(label: Hashable) -> str:
    return str(int(label)) if isinstance(label, numbers.Integral) else str(label)


def checked_pins(pins: Mapping[Any, int] | None) -> list[tuple[Any, int]]:
    if pins is None:
        return []
    if not isinstance(pins, Mapping):
        raise TypeError(f"pins must map spins to 1 or -1, not be a {type(pins).__name__}")
    for spin, value in pins.items():
        if value not in (1, -1):
            raise InputError(f"spin {spin!r} is pinned to {value!r}; a pin must be 1 or -1")
    return [(spin, int(value)) for spin, value in pins.items()]


def labelled_couplings(couplings: Mapping[Any, Any]) -> list[tuple[Hashable, Hashable, Any]]:
    if not isinstance(couplings, Mapping):
        raise TypeError(f"couplings must map pairs of spins to numbers, not be a {type(couplings).__name__}")
    for key in couplings:
        if not isinstance(key, tuple) or len(key) != 2:
            raise TypeError(f"each key of couplings must be a pair of spins, not {key!r}")
    return [(i, j, value) for (i, j), value in couplings.items()]


def graph_couplings(graph: Any, weight: str | None, convention: str) -> list[tuple[Hashable, Hashable, Any]]:
    if not hasattr(graph, "is_directed"):
        raise TypeError(f"expected a networkx graph, not {type(graph).__name__}")
    if graph.is_directed():
        raise InputError("the graph is directed; say what its arcs mean first, as with graph.to_undirected()")
    edges = [(i, j, 1 if weight is None else data.get(weight)) for i, j, data in graph.edges(data=True)]
    bare = [(i, j) for i, j, value in edges if value is None]
    if bare and (weight != "weight" or len(bare) < len(edges)):
        raise InputError(
            f"the edge {bare[0]!r} has no attribute {weight!r}; with weight=None every edge counts 1"
        )
    loops = [i for i, j, _ in edges if i == j]
    if loops and convention != "maxcut":
        raise InputError(f"the node {loops[0]!r} has an edge to itself; give a field as a node attribute")
    return [(i, j, 1 if value is None else value) for i, j, value in edges if i != j]
