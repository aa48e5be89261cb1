"""The bytes of a certificate: a line of JSON and then records of arrays, all within gzip."""

import gzip
import json
from typing import Any, BinaryIO, cast

import numpy as np

from ..support.arrays import Integers

_LONGEST_HEADER, _LONGEST_RECORD, _MOST_COMPRESSION = 4096, 2**24, 64


class Rejected(Exception):
    """The certificate does not prove its claim."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def is_within(numbers: Integers, count: int) -> bool:
    return bool(((numbers >= 0) & (numbers < count)).all())


def is_permutation(numbers: Integers, count: int) -> bool:
    return len(numbers) == count and np.array_equal(np.sort(numbers), np.arange(count))


class Reader:
    def __init__(self, file: BinaryIO, size: int, meter: Any) -> None:
        self._file, self._most, self.meter = file, _MOST_COMPRESSION * size, meter
        self.records = self._unpacked = self._room = file.seek(0)
        self._stream = gzip.GzipFile(fileobj=cast(BinaryIO, self), mode="rb")
        line = self._stream.readline(_LONGEST_HEADER)
        require(line.startswith(b'{"format":"etsp certificate"'), "it is no certificate of etsp")
        self._header = json.loads(line)
        require(self.field("version", int) == 1, "it has another version than 1; upgrade etsp")

    def skim(self) -> None:
        """Find any damage, and a tree that does not end with the file, before a step costs time."""
        waiting = 1 + (self.field("bound", int, None) is not None)
        while waiting:
            waiting += {"Q": -1, "Z": -1, "B": 1, "S": 1}.get(self.record()[0], 0)
        require(not self._stream.read(1), "it goes on after its proof")

    def field(self, name: str, *kinds: type | None) -> Any:
        value = self._header.get(name)
        require((None if value is None else type(value)) in kinds, f"its {name} is malformed")
        return value

    def record(self) -> tuple[str, list[Integers]]:
        while True:
            (kind, count), self.records = self._take(2), self.records + 1
            self._room = _LONGEST_RECORD * (8 if chr(kind) == "E" else 1)  # Hints stay an array.
            arrays = [self._array() for _ in range(count)]
            if chr(kind) != "P":
                return chr(kind), arrays

    def _array(self) -> Integers:
        """The lowest bytes of all its numbers come first, then the next, which packs better."""
        width, count = self._take(1)[0], int.from_bytes(self._take(4), "little")
        self._room -= count
        require(width in (1, 2, 4, 8) and self._room >= 0, "an array is malformed, or too long")
        planes = np.frombuffer(self._take(width * count), np.uint8).reshape(width, count)
        return np.frombuffer(planes.T.tobytes(), f"<i{width}").astype(np.int64)

    def _take(self, count: int) -> bytes:
        self._unpacked += count
        require(self._unpacked <= self._most, "it unpacks to more than a file of its size may")
        self.meter.spend(50 + count // 8)
        require(len(data := self._stream.read(count)) == count, "it ends before its proof does")
        return data

    def read(self, count: int) -> bytes:
        """For gzip, which would skip any amount of zeros, comments and empty members."""
        needed = 2**18 + 2 * self._unpacked + 64 * self.records
        require(self._file.tell() <= needed, "most of it unpacks to nothing")
        self.meter.spend(20)
        return self._file.read(count)
