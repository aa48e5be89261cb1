"""Turning what a caller passes into an array of numbers, without rounding a whole one."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.support import all_within
from ..errors import InputError
from ..support.loading import loading

LARGEST_EXACT = 2**53
"""A double holds every whole number up to here, and only some beyond."""
_FEW_NUMBERS = 5000
"""A plain loop has read so many before NumPy has started on them."""


def is_whole(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def is_within(floats: NDArray[Any], limit: float) -> bool:
    """False if there is a NaN. It makes no temporary array."""
    if floats.size <= _FEW_NUMBERS and floats.dtype == np.float64 and floats.flags.carray:
        return all_within(floats, limit)
    return -limit <= float(floats.min(initial=0)) and float(floats.max(initial=0)) <= limit


def may_be_rounded(floats: NDArray[Any]) -> bool:
    if floats.dtype == np.float64 and is_within(floats, LARGEST_EXACT - 1):
        return False
    sizes = np.abs(floats.astype(np.float64, copy=False))
    return bool(((sizes >= LARGEST_EXACT) & (sizes < np.inf)).any())


def refuse_graph(values: object) -> None:
    """Its nodes could pass for points, as those of a grid do."""
    if hasattr(values, "is_multigraph"):
        raise InputError(
            "a NetworkX graph is neither points nor a matrix; pass etsp.Problem.from_graph(graph) "
            "for a round that may pass a node again, or call etsp.compat.networkx_method(graph) "
            "for one that may not"
        )
    if hasattr(values, "tocsr"):
        raise InputError(
            "a sparse matrix is neither points nor a full matrix; for a round on its roads, pass "
            "etsp.Problem.from_graph(matrix)"
        )


def as_numbers(values: Any, what: str) -> NDArray[Any]:
    """An array of real numbers. Where NumPy's types would round a whole one, it holds objects."""
    refuse_graph(values)
    if hasattr(values, "_mask") and np.ma.is_masked(values):  # The first spares a slow import.
        raise InputError(f"row {np.argwhere(np.ma.getmaskarray(values))[0, 0]} of {what} is masked")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "b":
            return array.astype(np.int64)
        if array.dtype.kind in "iu" or (array.dtype.kind == "f" and isinstance(values, np.ndarray)):
            return array
        if array.dtype.kind == "f":
            # NumPy makes floats of a list or a frame that mixes large integers with other numbers.
            if array.itemsize != 8 or not may_be_rounded(array):
                return array
            objects = values.astype(object) if hasattr(values, "iloc") else values
            array = np.asarray(objects, dtype=object)
        if array.dtype.kind in "OUS" and array.ndim:
            return _from_objects(array)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(_name_bad_row(values, what)) from error
    if array.ndim:
        raise InputError(f"{what} must be real numbers, not {array.dtype}")
    is_path = hasattr(values, "__fspath__") or isinstance(values, str)
    hint = "; to load a file, use etsp.read" if is_path else ""
    raise InputError(f"{what} must be an array of numbers, not {type(values).__name__}{hint}")


def _from_objects(array: NDArray[Any]) -> NDArray[Any]:
    floats = array.astype(np.float64)
    if array.dtype == object and all(map(is_whole, array.flat)):
        return array
    if not may_be_rounded(floats):
        return floats
    rounded = floats.ravel().tolist()
    exact = [
        _exact(value) if math.isfinite(near) else near
        for value, near in zip(array.flat, rounded, strict=True)
    ]
    return floats if exact == rounded else np.array(exact, dtype=object).reshape(array.shape)


def _exact(value: Any) -> object:
    """An integer or a fraction."""
    with loading():
        from decimal import Decimal  # These are slow to load, and seldom needed.
        from fractions import Fraction

    if isinstance(value, str | bytes):
        value = Decimal(value if isinstance(value, str) else value.decode())
    if isinstance(value, Decimal) and abs(value) < 1:  # Its exponent may be absurd.
        value = float(value)
    number = Fraction(*value.as_integer_ratio()) if hasattr(value, "as_integer_ratio") else value
    return int(number) if number == int(number) else Fraction(number)


def spelled(value: float) -> str:
    if math.isinf(value):
        return "infinity" if value > 0 else "minus infinity"
    return "NaN" if math.isnan(value) else f"{value:g}"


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
