"""Checking what names points: single ones, edges, subsets and tours."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..support.arrays import Indices
from ..support.caching import cached_property
from .numbers import as_numbers, is_whole

Labels = Sequence[str] | None


class LabelFinder:
    def __init__(self, labels: Labels) -> None:
        self._labels = labels or ()

    @cached_property
    def _indices(self) -> dict[str, list[int]]:
        indices: dict[str, list[int]] = {}
        for index, label in enumerate(self._labels):
            indices.setdefault(_comparable(label), []).append(index)
        return indices

    def __contains__(self, label: str) -> bool:
        return _comparable(label) in self._indices

    def find(self, label: str, what: str) -> int:
        found = self._indices.get(_comparable(label), [])
        found = [index for index in found if self._labels[index] == label] or found
        if len(found) == 1:
            return found[0]
        cause = "no point has that label" if self._labels else "the points have no labels"
        if found:
            cause = f"the points {found[0]} and {found[1]} both have that label; give an index"
        raise InputError(f"{what} names {label!r:.60}, but {cause}")


def _comparable(label: str) -> str:
    """A label as typed need not have the case, nor the form of accents, that a file has."""
    return unicodedata.normalize("NFC", label.strip()).casefold()


def as_edges(
    edges: object, size: int, what: str, labels: Labels = None, directed: bool = False
) -> Indices:
    """A read-only list of distinct pairs. Unless `directed`, each has its lower index first."""
    if edges is None:
        return NO_EDGES
    if isinstance(edges, np.ndarray) and edges.dtype.kind in "OU":
        edges = edges.tolist()
    if isinstance(edges, Iterable) and not isinstance(edges, np.ndarray | str):
        finder = LabelFinder(labels)
        edges = [_numbered(pair, finder, what, directed) for pair in edges]
    array = as_numbers(edges, what)
    if array.size == 0:
        return NO_EDGES
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{what} must be pairs of indices, not of shape {array.shape}")
    pairs = _as_indices(array, size, what)
    loops = pairs[:, 0] == pairs[:, 1]
    if np.count_nonzero(loops):
        row = loops.argmax()
        raise InputError(f"row {row} of {what} joins point {pairs[row, 0]} to itself")
    if not directed:
        pairs.sort(axis=1)
    return distinct_pairs(pairs)


def distinct_pairs(pairs: Indices) -> Indices:
    """Sorted, and read-only."""
    if len(pairs) > 1:
        keys = np.unique(pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1])
        pairs = np.column_stack([keys >> 32, keys & 2**32 - 1]).astype(np.int32)
    pairs.setflags(write=False)
    return pairs


def _numbered(pair: object, finder: LabelFinder, what: str, directed: bool) -> object:
    if directed and isinstance(pair, set | frozenset):
        raise InputError(f"the distances are asymmetric, so {what} must be ordered pairs, not sets")
    if not isinstance(pair, list | tuple | set | frozenset):
        return pair
    return [finder.find(end, what) if isinstance(end, str) else end for end in pair]


def as_tour(tour: object, size: int, what: str, first: int = 0, closed: bool = True) -> Indices:
    """Each index once, though a closed tour may repeat its start. Messages count from `first`."""
    array = as_numbers(tour, what)
    if array.ndim != 1:
        raise InputError(f"{what} must be a list of indices, not of shape {array.shape}")
    order = _as_indices(array, size, what, first)
    if closed and size and len(order) == size + 1 and order[0] == order[-1]:
        order = order[:-1]
    visits = np.bincount(order, minlength=size)
    if (visits > 1).any():
        raise InputError(f"{what} visits point {visits.argmax() + first} more than once")
    if len(order) < size:
        raise InputError(
            f"{what} has {len(order)} of the {size} points; point {visits.argmin() + first} is "
            "missing"
        )
    return order


def as_subset(points: object, size: int, what: str) -> Indices:
    """Distinct indices, in the order given."""
    array = as_numbers(sorted(points) if isinstance(points, set | frozenset) else points, what)
    if array.ndim != 1 or np.asarray(points).dtype == np.bool_:
        raise InputError(f"{what} must be a list of indices")
    indices = _as_indices(array, size, what)
    if len(set(indices.tolist())) < len(indices):
        raise InputError(f"{what} has point {np.bincount(indices).argmax()} more than once")
    return indices


def as_index(value: Any, size: int, what: str, labels: Labels = None) -> int:
    """A string is a label."""
    if isinstance(value, str):
        return LabelFinder(labels).find(value, what)
    if not is_whole(value) or not 0 <= value < size:
        raise InputError(
            f"{what} must be the index or label of one of the {size} points, not {value!r:.60}"
        )
    return int(value)


def _as_indices(array: NDArray[Any], size: int, what: str, first: int = 0) -> Indices:
    if array.dtype == np.int64:
        valid = array.view(np.uint64) < size  # A negative one is then huge.
    else:
        with np.errstate(invalid="ignore"):
            valid = (array >= 0) & (array < size) & (array % 1 == 0)
    if np.count_nonzero(valid) < valid.size:
        place = tuple(np.argwhere(~valid)[0])
        raise InputError(
            f"entry {place[0] + first} of {what} has {array[place] + first}, which is not one of "
            f"the points {first} to {size - 1 + first}"
        )
    return array.astype(np.int32, order="C")


NO_EDGES: Indices = np.empty((0, 2), dtype=np.int32)
NO_EDGES.setflags(write=False)
