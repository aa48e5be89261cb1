"""Distances that are given one by one: in a matrix, or for only some pairs."""

import copy
import math
from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.instance import first_twins
from ..support.arrays import Floats, Indices, Integers, Mask, Matrix
from ..validation.indices import distinct_pairs
from ..validation.metrics import EXPLICIT
from .source import Source


class Table(Source):
    """Its points only guide the search.

    Attributes:
        missing_steps: How many there are that no tour may take.
    """

    name = EXPLICIT
    points: Floats | None = None
    missing_steps: int

    @abstractmethod
    def select(self, places: Indices | Integers) -> "Table": ...

    @abstractmethod
    def rows(self, block: slice) -> tuple[Matrix, Mask | None]:
        """Those of the `Square` that has these distances."""

    @abstractmethod
    def lengths(self, steps: Indices) -> list[float]:
        """Infinite where a step is missing."""

    @abstractmethod
    def degrees(self) -> tuple[Integers, Integers, Integers]:
        """For each place: its neighbours either way, its steps out, and its steps in."""

    @abstractmethod
    def _without(self, steps: Indices) -> "Table": ...

    def without(self, edges: Indices) -> "Table":
        """With these missing too."""
        if not len(edges):
            return self
        steps = np.concatenate([edges, edges[:, ::-1]]) if self.symmetric else edges
        return self._without(steps).placed_at(self.points)

    def placed_at(self, points: Floats | None) -> "Table":
        placed = copy.copy(self)
        placed.points = points
        return placed

    def square(self) -> "Square":
        square = Square(*self.rows(slice(0, len(self))), self.symmetric)
        square.points = self.points
        return square

    def with_infinities(self) -> Matrix:
        entries, missing = self.rows(slice(0, len(self)))
        matrix = entries if missing is None else np.where(missing, np.inf, entries)
        matrix.setflags(write=False)
        return matrix


class Square(Table):
    """Row i has the distances from place i: 0 on the diagonal, and where a step is `missing`."""

    def __init__(self, entries: Matrix, missing: Mask | None, symmetric: bool) -> None:
        self.entries, self.missing, self.symmetric = entries, missing, symmetric
        self.whole = entries.dtype.kind == "i"
        self.missing_steps = 0 if missing is None else int(np.count_nonzero(missing))

    def __len__(self) -> int:
        return len(self.entries)

    def square(self) -> "Square":
        return self

    def rows(self, block: slice) -> tuple[Matrix, Mask | None]:
        return self.entries[block], None if self.missing is None else self.missing[block]

    def lengths(self, steps: Indices) -> list[float]:
        where = steps[:, 0], steps[:, 1]
        lengths: list[float] = self.entries[where].tolist()
        for step in () if self.missing is None else np.flatnonzero(self.missing[where]):
            lengths[step] = math.inf
        return lengths

    def degrees(self) -> tuple[Integers, Integers, Integers]:
        present = ~np.eye(len(self), dtype=np.bool_)
        if self.missing is not None:
            present &= ~self.missing
        return (present | present.T).sum(axis=1), present.sum(axis=1), present.sum(axis=0)

    def _without(self, steps: Indices) -> "Square":
        missing = (
            np.zeros(self.entries.shape, np.bool_) if self.missing is None else self.missing.copy()
        )
        missing[steps[:, 0], steps[:, 1]] = True
        return Square(self.entries, missing, self.symmetric)

    def select(self, places: Indices | Integers) -> Table:
        where = np.ix_(places, places)
        missing = None if self.missing is None else self.missing[where]
        points = None if self.points is None else self.points[places]
        return Square(self.entries[where], missing, self.symmetric).placed_at(points)

    def first_twins(self) -> Indices | None:
        size = len(self)
        if np.count_nonzero(self.entries) == size * (size - 1):
            return None
        first = first_twins(self.entries.view(np.float64))  # A guess, from the rows alone.
        if first is None:
            return None
        parts = [self.entries] if self.missing is None else [self.entries, self.missing]
        parts += [] if self.symmetric else [part.T for part in parts]
        for place in np.flatnonzero(first != np.arange(size)):
            if any((part[place] != part[first[place]]).any() for part in parts):
                first[place] = place
        return first


class Pairs(Table):
    """Only the listed steps exist. Their memory grows with their number, not with the square.

    Attributes:
        steps: Each leads from its first place to its second. They are distinct and sorted.
        values: Their lengths.
    """

    def __init__(self, size: int, steps: Indices, values: NDArray[Any], symmetric: bool) -> None:
        self._size, self.steps, self.values, self.symmetric = size, steps, values, symmetric
        self.whole = values.dtype.kind == "i"
        self.missing_steps = size * (size - 1) - len(steps)

    def __len__(self) -> int:
        return self._size

    def rows(self, block: slice) -> tuple[Matrix, Mask | None]:
        places = np.arange(self._size)[block]
        listed = slice(*self.steps[:, 0].searchsorted([block.start, block.stop]))
        where = self.steps[listed, 0] - block.start, self.steps[listed, 1]
        entries = np.zeros((len(places), self._size), self.values.dtype)
        entries[where] = self.values[listed]
        if not self.missing_steps:
            return entries, None
        missing = places[:, None] != np.arange(self._size)
        missing[where] = False
        return entries, missing

    def lengths(self, steps: Indices) -> list[float]:
        known, keys = self._keys(self.steps), self._keys(steps)
        at = known.searchsorted(keys)
        lengths: list[float] = np.append(self.values, 0)[at].tolist()
        for step in np.flatnonzero(np.append(known, -1)[at] != keys):
            lengths[step] = 0 if steps[step, 0] == steps[step, 1] else math.inf
        return lengths

    def degrees(self) -> tuple[Integers, Integers, Integers]:
        def count(places: Indices) -> Integers:
            return np.bincount(places.ravel(), minlength=self._size)

        pairs = distinct_pairs(np.sort(self.steps, axis=1))
        return count(pairs), count(self.steps[:, 0]), count(self.steps[:, 1])

    def _keys(self, steps: Indices) -> Integers:
        keys: Integers = steps[:, 0].astype(np.int64) * self._size + steps[:, 1]
        return keys

    def _without(self, steps: Indices) -> "Pairs":
        kept = ~np.isin(self._keys(self.steps), self._keys(steps))
        return Pairs(self._size, self.steps[kept], self.values[kept], self.symmetric)

    def select(self, places: Indices | Integers) -> Table:
        return self.square().select(places)

    def first_twins(self) -> Indices | None:
        return None
