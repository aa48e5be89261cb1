"""Checking coordinates."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..support.arrays import Floats
from ..support.loading import loading
from . import limits
from .numbers import as_numbers, is_whole, is_within, may_be_rounded, spelled


def as_points(points: object, dimension_if_empty: int = 1) -> Floats:
    """A read-only copy of an n-by-d table of finite numbers."""
    array = as_numbers(points, "points")
    if array.shape == (0,):
        array = array.reshape(0, dimension_if_empty)
    if array.ndim != 2 or array.shape[1] == 0:
        hint = "; for points on a line, use reshape(-1, 1)" if array.ndim == 1 else ""
        raise InputError(f"points must have the shape (n, d) with d >= 1, not {array.shape}{hint}")
    check_size(*array.shape)
    if array.dtype == np.float64:
        result = np.array(array, order="C")
    else:
        with np.errstate(over="ignore"):
            result = np.array(array, dtype=np.float64, order="C")
    if not is_within(result, limits.LARGEST_COORDINATE):
        row, column = np.argwhere(~(np.abs(result) <= limits.LARGEST_COORDINATE))[0]
        value = spelled(result[row, column]).removeprefix("minus ")
        raise InputError(
            f"row {row} has {value} in column {column}; coordinates must be finite and at most "
            f"{limits.LARGEST_COORDINATE:g} in size"
        )
    result.setflags(write=False)
    return result


def check_size(points: int, dimension: int) -> None:
    for count, most, what in (
        (points, limits.MOST_POINTS, "points"),
        (dimension, limits.MOST_DIMENSIONS, "dimensions"),
        (points * dimension, limits.MOST_COORDINATES, "coordinates"),
    ):
        if count > most:
            raise InputError(f"{count:,} {what} are more than the limit of {most:,}")


def from_own_corner(numbers: NDArray[Any], rounded: Floats) -> Floats | None:
    """The points less their lowest corner, where making doubles of them first would lose digits."""
    if not rounded.size or (numbers.dtype.kind == "f" and numbers.itemsize <= 8):
        return None
    if numbers.dtype.kind != "f":
        if not may_be_rounded(rounded):
            return None
        with loading():
            from fractions import Fraction  # Slow to load, and seldom needed.

        exact = [int(value) if is_whole(value) else Fraction(value) for value in numbers.flat]
        numbers = np.array(exact, dtype=object).reshape(numbers.shape)
    return np.array(numbers - numbers.min(axis=0), dtype=np.float64, order="C")
