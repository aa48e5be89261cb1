"""Names for the kinds of array that the modules pass around, and an array's bytes."""

import zlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]
Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
States: TypeAlias = NDArray[np.int8]
Sparse: TypeAlias = tuple[Indices, Indices, Indices]
"""Compressed rows: where each starts, then the column and the value of each entry."""
Matrix: TypeAlias = NDArray[Any]
"""Square, of 64-bit integers or floats."""


def inverse(order: Indices | Integers) -> Integers:
    """Of a permutation."""
    places = np.empty(len(order), dtype=np.int64)
    places[order] = np.arange(len(order))
    return places


def little_endian(array: NDArray[Any]) -> memoryview:
    """The same bytes on every machine."""
    return np.ascontiguousarray(array, array.dtype.newbyteorder("<")).ravel().data


def compressed(array: NDArray[Any]) -> bytes:
    """By zlib. Cuts share most of their sets, so even its quickest level leaves a tenth or less."""
    return zlib.compress(little_endian(array), 1)
