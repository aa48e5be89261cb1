"""Checking given distances, and making a table of them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..support.arrays import Floats, Mask, Matrix
from ..validation import limits
from ..validation.numbers import (
    LARGEST_EXACT,
    as_numbers,
    is_whole,
    is_within,
    may_be_rounded,
    spelled,
)
from .tables import Pairs, Square, Table

_ROUNDING = 1e-12
"""Of an entry: what adding the same doubles in another order can change."""
_NEGLIGIBLE = 1e-10
"""Of the usual nearest distance. Over a whole tour, that is a tenth of the tolerance."""
_TILE = 200
"""Rows and columns. Reading a larger square by columns would miss the cache at every entry."""


def check_matrix_size(points: int, advice: str = "") -> None:
    if points > limits.MOST_MATRIX_POINTS:
        raise InputError(
            f"a matrix of {points:,} points is more than the limit of {limits.MOST_MATRIX_POINTS:,}"
            f"{advice}"
        )


def as_square(distances: object, missing: Mask | None = None) -> Square:
    """From a square or condensed matrix, in which an infinite entry is missing too."""
    array = _square_copy(as_numbers(distances, "distances"))
    np.fill_diagonal(array, 0)
    if array.dtype.kind == "O" or (array.dtype.kind == "f" and not array.max(initial=0) < np.inf):
        missing = (array == np.inf) if missing is None else missing | (array == np.inf)
    if missing is not None:
        missing = missing & ~np.eye(len(array), dtype=np.bool_)
        array[missing] = 0
        missing = missing if missing.any() else None
    precision = float(np.finfo(array.dtype).eps) if array.dtype.kind == "f" else 0.0
    entries = _as_whole_or_float(array)
    symmetric = missing is None or is_symmetric(missing)
    if symmetric and not is_symmetric(entries):
        symmetric = False
        if entries.dtype.kind == "f":
            nearest = np.abs(entries).min(axis=1, where=entries != 0, initial=np.inf)
            symmetric = _differ_by_rounding(entries, entries.T, nearest, precision)
        if symmetric:
            entries = entries / 2 + entries.T / 2
    check_directed_size(len(entries), symmetric)
    entries.setflags(write=False)
    return Square(entries, missing, symmetric)


def unchecked_pairs(size: int, lengths: Mapping[tuple[int, int], Any]) -> Pairs:
    """As `as_pairs`, of any size and with any numbers. It is taken for asymmetric."""
    listed = sorted(step for step in lengths if step[0] != step[1] and lengths[step] != np.inf)
    values = as_numbers([lengths[step] for step in listed] or [0], "distances")[: len(listed)]
    return Pairs(size, np.array(listed, np.int32).reshape(-1, 2), values, symmetric=False)


def as_pairs(size: int, lengths: Mapping[tuple[int, int], Any]) -> Table:
    """From the length of each step that exists. An infinite one is missing too."""
    check_matrix_size(size)
    listed = unchecked_pairs(size, lengths)
    steps, values = listed.steps, listed.values
    if values.dtype != np.int64 and not (
        values.dtype == np.float64 and is_within(values, limits.LARGEST_DISTANCE)
    ):
        return as_square(*listed.rows(slice(0, size)))
    backwards = np.lexsort(steps.T)
    symmetric = np.array_equal(steps, steps[backwards, ::-1])
    if symmetric and (values != values[backwards]).any():
        symmetric = False
        if values.dtype.kind == "f":
            nearest = np.full(size, np.inf)
            np.minimum.at(nearest, steps[values != 0, 0], np.abs(values[values != 0]))
            precision = float(np.finfo(np.float64).eps)
            symmetric = _differ_by_rounding(values, values[backwards], nearest, precision)
        if symmetric:
            values = values / 2 + values[backwards] / 2
    check_directed_size(size, symmetric)
    return Pairs(size, steps, values, symmetric)


def check_directed_size(points: int, symmetric: bool) -> None:
    if not symmetric and points > limits.MOST_ASYMMETRIC_POINTS:
        raise InputError(
            f"an asymmetric matrix of {points:,} points is more than the limit of "
            f"{limits.MOST_ASYMMETRIC_POINTS:,}"
        )


def is_symmetric(matrix: NDArray[Any]) -> bool:
    starts = range(0, len(matrix), _TILE)
    return all(
        (matrix[i : i + _TILE, j : j + _TILE] == matrix[j : j + _TILE, i : i + _TILE].T).all()
        for i in starts
        for j in starts[: i // _TILE + 1]
    )


def _square_copy(array: NDArray[Any]) -> NDArray[Any]:
    condensed = array.ndim == 1
    size = (1 + math.isqrt(1 + 8 * array.size)) // 2 if condensed else len(np.atleast_1d(array))
    if condensed and size * (size - 1) // 2 != array.size:
        raise InputError(
            f"a condensed matrix has n(n-1)/2 entries, and {array.size} is no such number"
        )
    if not condensed and array.shape != (size, size):
        raise InputError(
            f"distances must be a square or condensed matrix, not of shape {array.shape}"
        )
    check_matrix_size(size)
    if not condensed:
        return np.array(array, order="C")
    square = np.zeros((size, size), dtype=array.dtype)
    square[np.triu_indices(size, 1)] = array
    return square + square.T


def _as_whole_or_float(array: NDArray[Any]) -> Matrix:
    if array.dtype.kind == "f":
        # A long double holds whole numbers that a double would round.
        wide = array.itemsize > 8 and (np.abs(array) < 2.0**63).all() and may_be_rounded(array)
        whole = wide and (array == np.rint(array)).all()
    else:
        whole = array.dtype != object or all(map(is_whole, array.flat))
    if not whole:
        with np.errstate(over="ignore"):
            return _checked_floats(array.astype(np.float64, copy=False))
    if array.dtype.kind in "uO":
        for i, j in np.argwhere((array > 2**63 - 1) | (array < -(2**63))):
            raise InputError(
                f"the distance at row {i}, column {j} does not fit in a signed 64-bit integer, "
                "so it cannot be kept exact; to rule a pair out, make it infinite"
            )
    return array.astype(np.int64, copy=False)


def _checked_floats(matrix: Matrix) -> Matrix:
    if is_within(matrix, limits.LARGEST_DISTANCE):
        return matrix
    for i, j in np.argwhere(~(np.abs(matrix) <= limits.LARGEST_DISTANCE)):
        raise InputError(
            f"the distance at row {i}, column {j} is {spelled(matrix[i, j])}; distances must be at "
            f"most {limits.LARGEST_DISTANCE:g} in size, or infinity to rule a pair out"
        )
    return matrix


def _differ_by_rounding(there: Floats, back: Floats, nearest: Floats, precision: float) -> bool:
    """Whether the two directions differ only as computing them in that precision would explain.

    `nearest` has each place's shortest distance that is not 0.
    """
    differs = there != back
    there, back = there[differs], back[differs]
    if (there == np.rint(there)).all() and np.abs(there).min() <= LARGEST_EXACT:
        return False
    usual = float(np.median(nearest[nearest < np.inf]))
    # Taking a number from 1, as in 1 - corrcoef, leaves a small entry with the error of 1.
    floor = max(_NEGLIGIBLE * usual, 2 * precision * min(1, 100 * usual))
    allowed = np.maximum(max(_ROUNDING, 4 * precision) * np.abs(there), floor)
    return bool((np.abs(there - back) <= allowed).all())


def resembles_distances(array: NDArray[Any]) -> bool:
    """Whether what was given as points is more likely to be a matrix of distances."""
    size = len(array)
    if array.shape != (size, size) or size < 3 or array.diagonal().any():
        return False
    if is_symmetric(array):
        return bool(array.any())
    return size > 3 and 2 * int(np.count_nonzero(array)) >= size * (size - 1)
