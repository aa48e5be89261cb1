"""Finding the places of one problem among those of the problem before it."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ...problem import Problem
from ...support.arrays import Floats, Integers

NEW = -1
"""In place of an earlier number."""


class Places(NamedTuple):
    """All that is kept of a problem. Its distances are not, since they may fill the memory."""

    size: int
    labels: tuple[str, ...] | None
    points: Floats | None

    @classmethod
    def of(cls, problem: Problem) -> "Places":
        return cls(len(problem), problem.labels, problem.points)


def earlier_numbers(earlier: Places, now: Places) -> Integers:
    """For each place. They go by labels, or else by coordinates, if that finds most of them."""
    most = min(earlier.size, now.size) / 2
    if earlier.labels is not None and now.labels is not None:
        numbers = _by_keys(earlier.labels, now.labels)
        if np.count_nonzero(numbers != NEW) > most:
            return numbers
    if earlier.points is not None and now.points is not None:
        numbers = _by_keys(_rows_of(earlier.points), _rows_of(now.points))
        if np.count_nonzero(numbers != NEW) > most:
            return numbers
    positions = np.arange(now.size)
    return np.where(positions < earlier.size, positions, NEW)


def _rows_of(points: Floats) -> list[bytes]:
    rows: list[bytes] = np.ascontiguousarray(points).view(f"V{points[0].nbytes}").ravel().tolist()
    return rows


def _by_keys(earlier: Sequence[Hashable], now: Sequence[Hashable]) -> Integers:
    """Places with one key are taken in their order, and no number is given twice."""
    unused: dict[Hashable, list[int]] = {}
    for number in reversed(range(len(earlier))):
        unused.setdefault(earlier[number], []).append(number)
    return np.array([same.pop() if (same := unused.get(key)) else NEW for key in now], np.int64)
