"""Writing and reading the records of csrc/cuts/record.h."""

from collections.abc import Iterator

import numpy as np

from ...support.arrays import Indices

SUBTOUR, PARITY, TIGHT, LOOSE, STAR = range(5)
KIND_CODES = 256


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
        at = 2
        while at < len(record):
            size = record.item(at)
            yield record[at + 1 : at + 1 + size]
            at += 1 + size
