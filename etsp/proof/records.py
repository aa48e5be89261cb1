"""The records of a certificate, as the bytes that they have in its file."""

import zlib
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..support.arrays import Indices, Integers

Record: TypeAlias = NDArray[np.int8]
"""A member of a gzip file. As an array, a checkpoint can hold it."""

_MOST_COMPRESSION = 64
"""The checker refuses more."""
_GZIP = 31
"""zlib's name for that wrapping."""


def record(kind: str, *arrays: ArrayLike) -> Record:
    return packed(b"".join([kind.encode(), bytes([len(arrays)]), *map(_bytes_of, arrays)]))


def packed(data: bytes) -> Record:
    for strategy in (zlib.Z_DEFAULT_STRATEGY, zlib.Z_HUFFMAN_ONLY):  # That packs 8 to 1 at most.
        packer = zlib.compressobj(1, wbits=_GZIP, strategy=strategy)
        member = packer.compress(data) + packer.flush()
        if len(data) <= _MOST_COMPRESSION * len(member):
            break
    return np.frombuffer(member, np.int8)


def _bytes_of(array: ArrayLike) -> bytes:
    numbers = np.asarray(array, np.int64).ravel()
    bits = max(int(numbers.max(initial=0)), ~int(numbers.min(initial=0))).bit_length()
    width = next(width for width in (1, 2, 4, 8) if bits < 8 * width)
    planes = numbers.astype(f"<i{width}").view(np.uint8).reshape(-1, width).T
    return bytes([width]) + len(numbers).to_bytes(4, "little") + planes.tobytes()


def duals(arrays: tuple[ArrayLike, ...]) -> Record:
    return record("D", *arrays)


def eliminations(hints: Indices) -> Record:
    return record("E", hints)


def tables(ends: Indices, children: Indices, floors: Integers) -> Record:
    return record("T", ends, children, *floors.T)


def one_tree(shift: int, potentials: Integers, row: Indices, heights: Integers) -> Record:
    return record("K", [shift], potentials, row, heights)


def branching(points: Indices, on_a_set: bool) -> Record:
    return record("S" if on_a_set else "B", points)


END = record("Z")
