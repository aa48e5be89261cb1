"""Writing and reading the records of csrc/cuts/record.h."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...support.arrays import Indices, Mask, compressed

SUBTOUR, PARITY, TIGHT, LOOSE, STAR, NESTED = range(6)
KIND_CODES = 256


@dataclass(frozen=True)
class Packed:
    """Records, compressed by zlib."""

    data: NDArray[np.int8]

    @classmethod
    def of(cls, records: Indices) -> "Packed":
        return cls(np.frombuffer(compressed(records), np.int8))

    @property
    def nbytes(self) -> int:
        return self.data.nbytes

    def unpacked(self) -> Indices:
        return np.frombuffer(zlib.decompress(self.data.data), "<i4").astype(np.int32, copy=False)


def are_decisions(kinds: Indices) -> Mask:
    decisions: Mask = (kinds == TIGHT) | (kinds == LOOSE)
    return decisions


def record_of_set(kind: int, members: Indices) -> Indices:
    return np.concatenate([np.array([4 + len(members), kind, 0, len(members)], np.int32), members])


def each_record(records: Indices) -> Iterator[Indices]:
    at = 0
    while at < len(records):
        length = records.item(at)
        if length < 2:
            raise ValueError("a cut has no length")
        yield records[at : at + length]
        at += length


def parts_of(records: Indices) -> Iterator[Indices]:
    """The points of each handle and each set."""
    for record in each_record(records):
        children, kind = divmod(record.item(1), KIND_CODES)
        at, end = 2, len(record) - (children if kind == NESTED else 0)
        while at < end:
            size = record.item(at)
            yield record[at + 1 : at + 1 + size]
            at += 1 + size
