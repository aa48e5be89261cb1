"""The records of a certificate, as the bytes that they have in its file."""

import zlib
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....support.arrays import Indices, Integers

Record: TypeAlias = NDArray[np.int8]
"""Members of a gzip file. As an array, a checkpoint can hold it."""

_MOST_COMPRESSION = 64
"""The checker refuses more."""
_WORK_PER_BYTE = 2**12
"""What the checker allows by default, so that a small file cannot keep it busy. A step is paid for
with the work of the search for it. Each in its own units, the checker takes up to 0.4 of that."""
_SEARCH_PER_CHECK = 3
"""Eliminations cost the checker less again, since it need not search for their hints."""
_WORK_PER_WAY = 16
"""For each point and edge, in a search for the shortest ways from one point."""
_WORK_PER_ARC = 4
"""Of a point in a part of a cut, while the checker makes the cut's even form."""
_LONGEST_PADDING = 2**20
_GZIP = 31
"""zlib's name for that wrapping."""


def record(kind: str, *arrays: ArrayLike, work: int = 0) -> Record:
    """If it is too small to pay for that `work` of the checker, padding comes before it."""
    member = packed(_framed(kind, *arrays))
    lacking = work // _WORK_PER_BYTE - len(member)
    if lacking <= 0:
        return member
    return np.concatenate([*map(_padding, range(lacking, 0, -_LONGEST_PADDING)), member])


def _padding(count: int) -> Record:
    """Zeros, which are stored as they are."""
    return _member(_framed("P", np.zeros(min(count, _LONGEST_PADDING), np.int8)), level=0)


def packed(data: bytes) -> Record:
    for strategy in (zlib.Z_DEFAULT_STRATEGY, zlib.Z_HUFFMAN_ONLY):  # That packs 8 to 1 at most.
        member = _member(data, level=1, strategy=strategy)
        if len(data) <= _MOST_COMPRESSION * len(member):
            break
    return member


def _member(data: bytes, level: int, strategy: int = zlib.Z_DEFAULT_STRATEGY) -> Record:
    packer = zlib.compressobj(level, wbits=_GZIP, strategy=strategy)
    return np.frombuffer(packer.compress(data) + packer.flush(), np.int8)


def _framed(kind: str, *arrays: ArrayLike) -> bytes:
    return b"".join([kind.encode(), bytes([len(arrays)]), *map(_bytes_of, arrays)])


def _bytes_of(array: ArrayLike) -> bytes:
    numbers = np.asarray(array, np.int64).ravel()
    bits = max(int(numbers.max(initial=0)), ~int(numbers.min(initial=0))).bit_length()
    width = next(width for width in (1, 2, 4, 8) if bits < 8 * width)
    planes = numbers.astype(f"<i{width}").view(np.uint8).reshape(-1, width).T
    return bytes([width]) + len(numbers).to_bytes(4, "little") + planes.tobytes()


def read_record(step: Record) -> tuple[str, list[Integers]]:
    """Its kind and its arrays, without the padding before it."""
    data, rest = b"", step.tobytes()
    while rest:
        member = zlib.decompressobj(_GZIP)
        data, rest = member.decompress(rest), member.unused_data
    arrays, at = [], 2
    for _ in range(data[1]):
        width, count = data[at], int.from_bytes(data[at + 1 : at + 5], "little")
        planes = np.frombuffer(data, np.uint8, width * count, at + 5).reshape(width, count)
        arrays.append(np.frombuffer(planes.T.tobytes(), f"<i{width}").astype(np.int64))
        at += 5 + width * count
    return chr(data[0]), arrays


def duals(arrays: tuple[ArrayLike, ...], pair_work: int | None = None) -> Record:
    """Unless the work on the pairs is known, the checker may face them all twice."""
    _, potentials, *_ = map(np.asarray, arrays)
    pair_work = 2 * len(potentials) ** 2 if pair_work is None else pair_work
    return record("D", *arrays, work=pair_work + _work_on_spans(arrays))


def nested_duals(arrays: tuple[ArrayLike, ...], edges: int) -> Record:
    """The checker looks at the edges of each part's points, and adds up the children's forms."""
    _, potentials, *_, steps, children = map(np.asarray, arrays)
    points, members = len(potentials), int(steps[1::2].sum(dtype=np.int64))
    on_forms = _WORK_PER_ARC * members * (points + edges) // points + len(children) * points
    return record("N", *arrays, work=2 * points**2 + _work_on_spans(arrays) + on_forms)


def _work_on_spans(arrays: tuple[ArrayLike, ...]) -> int:
    """The checker walks a cut's spans twice at each of their ends."""
    parts, spans = map(np.asarray, arrays[5:7])
    in_each_cut = np.diff(spans.cumsum(dtype=np.int64)[parts.cumsum() - 1], prepend=0)
    return 2 * int((in_each_cut**2).sum())


def eliminations(hints: Indices, work: int) -> Record:
    return record("E", hints, work=work // _SEARCH_PER_CHECK)


def tables(ends: Indices, children: Indices, floors: Integers, work: int) -> Record:
    return record("T", ends, children, *floors.T, work=work)


def one_tree(
    shift: int, potentials: Integers, row: Indices, heights: Integers, work: int
) -> Record:
    return record("K", [shift], potentials, row, heights, work=work)


def walks(
    numbers: ArrayLike,
    potentials: Integers,
    ends: Indices,
    weights: Integers,
    children: Indices,
    work: int,
) -> Record:
    """The checker also finds the shortest ways from each point."""
    ways = _WORK_PER_WAY * len(potentials) * (len(potentials) + len(ends))
    return record("W", numbers, potentials, ends, weights, children, work=work + ways)


def branching(points: Indices, on_a_set: bool) -> Record:
    return record("S" if on_a_set else "B", points)


END = record("Z")
