"""Turning what a caller passes into checked arrays, with errors that name the cause and place."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..support.arrays import Floats, Indices, Matrix
from . import limits


def as_points(points: object, dimension_if_empty: int = 1) -> Floats:
    """A read-only copy of an n-by-d table of finite numbers."""
    array = _as_numbers(points, "points")
    if array.shape == (0,):
        array = array.reshape(0, dimension_if_empty)
    if array.ndim != 2 or array.shape[1] == 0:
        hint = "; for points on a line, use reshape(-1, 1)" if array.ndim == 1 else ""
        raise InputError(f"points must have the shape (n, d) with d >= 1, not {array.shape}{hint}")
    check_size(*array.shape)
    with np.errstate(over="ignore"):
        result = np.array(array, dtype=np.float64, order="C")
    usable = np.abs(result) <= limits.LARGEST_COORDINATE
    if not usable.all():
        row, column = np.argwhere(~usable)[0]
        raise InputError(
            f"row {row} has {_spelled(result[row, column])} in column {column}; coordinates must "
            f"be finite and at most {limits.LARGEST_COORDINATE:g} in size"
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


def check_matrix_size(points: int) -> None:
    if points > limits.MOST_MATRIX_POINTS:
        raise InputError(
            f"a matrix of {points:,} points is more than the limit of {limits.MOST_MATRIX_POINTS:,}"
        )


def as_matrix(distances: object) -> Matrix:
    """A read-only square symmetric copy with a zero diagonal, from a square or condensed matrix."""
    array = _as_numbers(distances, "distances")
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
    if condensed:
        square = np.zeros((size, size), dtype=array.dtype)
        square[np.triu_indices(size, 1)] = array
        array = square + square.T
    else:
        array = np.array(array, order="C")
    np.fill_diagonal(array, 0)
    matrix = _as_whole_or_float(array)
    _check_entries(matrix)
    matrix.setflags(write=False)
    return matrix


def _as_whole_or_float(array: NDArray[Any]) -> Matrix:
    if array.dtype.kind == "f" or not all(
        _is_whole(v) for v in array.flat if array.dtype == object
    ):
        with np.errstate(over="ignore"):
            return array.astype(np.float64, copy=False)
    if array.dtype.kind in "uO":
        beyond = np.argwhere((array > 2**63 - 1) | (array < -(2**63)))
        if len(beyond):
            i, j = beyond[0]
            raise InputError(
                f"the distance at row {i}, column {j} does not fit in a signed 64-bit integer, "
                "so it cannot be kept exact"
            )
    return array.astype(np.int64, copy=False)


def _check_entries(matrix: Matrix) -> None:
    if matrix.dtype.kind == "f" and not (np.abs(matrix) <= 1e300).all():
        i, j = np.argwhere(~(np.abs(matrix) <= 1e300))[0]
        raise InputError(
            f"the distance at row {i}, column {j} is {_spelled(matrix[i, j])}; distances must be "
            "finite and at most 1e300 in size (to rule a pair out, use forbidden_edges)"
        )
    if not np.array_equal(matrix, matrix.T):
        i, j = np.argwhere(matrix != matrix.T)[0]
        raise InputError(
            f"the matrix is asymmetric: D[{i}, {j}] is {matrix[i, j]} but D[{j}, {i}] is "
            f"{matrix[j, i]}; etsp solves only the symmetric problem"
        )


def as_edges(edges: object, size: int, what: str) -> Indices:
    """A read-only list of distinct pairs, each with its lower index first."""
    if edges is None:
        return _NO_EDGES
    if isinstance(edges, Iterable) and not isinstance(edges, np.ndarray | str):
        edges = [list(pair) if isinstance(pair, set | frozenset) else pair for pair in edges]
    array = _as_numbers(edges, what)
    if array.size == 0:
        return _NO_EDGES
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{what} must be pairs of indices, not of shape {array.shape}")
    pairs = _as_indices(array, size, what)
    loops = np.flatnonzero(pairs[:, 0] == pairs[:, 1])
    if len(loops):
        raise InputError(f"row {loops[0]} of {what} joins point {pairs[loops[0], 0]} to itself")
    result: Indices = np.unique(np.sort(pairs, axis=1), axis=0)
    result.setflags(write=False)
    return result


def as_tour(tour: object, size: int, what: str, first: int = 0) -> Indices:
    """Each index once, though the start may be repeated at the end. Messages count from `first`."""
    array = _as_numbers(tour, what)
    if array.ndim != 1:
        raise InputError(f"{what} must be a list of indices, not of shape {array.shape}")
    order = _as_indices(array, size, what, first)
    if size and len(order) == size + 1 and order[0] == order[-1]:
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
    array = _as_numbers(sorted(points) if isinstance(points, set | frozenset) else points, what)
    if array.ndim != 1 or np.asarray(points).dtype == np.bool_:
        raise InputError(f"{what} must be a list of indices")
    indices = _as_indices(array, size, what)
    if len(set(indices.tolist())) < len(indices):
        raise InputError(f"{what} has point {np.bincount(indices).argmax()} more than once")
    return indices


def as_index(value: Any, size: int, what: str) -> int:
    if not _is_whole(value) or not 0 <= value < size:
        raise InputError(f"{what} must be the index of one of the {size} points, not {value!r:.60}")
    return int(value)


def _as_indices(array: NDArray[Any], size: int, what: str, first: int = 0) -> Indices:
    with np.errstate(invalid="ignore"):
        valid = (array >= 0) & (array < size) & (array % 1 == 0)
    if not valid.all():
        place = tuple(np.argwhere(~valid)[0])
        raise InputError(
            f"entry {place[0] + first} of {what} has {array[place] + first}, which is not one of "
            f"the points {first} to {size - 1 + first}"
        )
    return array.astype(np.int32, order="C")


def _is_whole(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _as_numbers(values: Any, what: str) -> NDArray[Any]:
    """An array of real numbers. Python integers that NumPy cannot hold stay objects."""
    if np.ma.is_masked(values):
        raise InputError(f"row {np.argwhere(np.ma.getmaskarray(values))[0, 0]} of {what} is masked")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "fiu":
            return array
        if array.dtype.kind == "b":
            return array.astype(np.int64)
        if array.dtype.kind in "OUS" and array.ndim:
            floats = array.astype(np.float64)
            return array if array.dtype == object and all(map(_is_whole, array.flat)) else floats
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(_name_bad_row(values, what)) from error
    if array.ndim:
        raise InputError(f"{what} must be real numbers, not {array.dtype}")
    hint = (
        "; to load a file, use etsp.read"
        if hasattr(values, "__fspath__") or isinstance(values, str)
        else ""
    )
    raise InputError(f"{what} must be an array of numbers, not {type(values).__name__}{hint}")


def _name_bad_row(values: Any, what: str) -> str:
    rows = values if isinstance(values, list | tuple) else np.asarray(values, dtype=object).tolist()
    for index, row in enumerate(rows if isinstance(rows, list | tuple) else ()):
        try:
            shape = np.array(row, dtype=np.float64).shape
        except (TypeError, ValueError, OverflowError):
            return f"row {index} of {what} has something that is not a usable number: {row!r:.80}"
        if shape != np.shape(rows[0]):
            return (
                f"{what} are ragged: row {index} has {math.prod(shape)} numbers, "
                f"but row 0 has {np.size(rows[0])}"
            )
    return f"{what} must be an array of numbers, not {type(values).__name__}"


def _spelled(value: float) -> str:
    return "NaN" if math.isnan(value) else "infinity" if math.isinf(value) else f"{value:g}"


_NO_EDGES: Indices = np.empty((0, 2), dtype=np.int32)
_NO_EDGES.setflags(write=False)
