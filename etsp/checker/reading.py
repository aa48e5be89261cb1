"""The bytes of a certificate: a line of JSON and then records of arrays, all within gzip."""

import gzip
import json
import os
from typing import Any, BinaryIO

import numpy as np

from ..support.arrays import Integers

_LONGEST_HEADER, _LONGEST_ARRAY, _MOST_COMPRESSION = 4096, 2**27, 64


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
    def __init__(self, file: BinaryIO) -> None:
        self._allowance = _MOST_COMPRESSION * os.fstat(file.fileno()).st_size
        self.stream, self.records = gzip.GzipFile(fileobj=file), 0
        line = self.stream.readline(_LONGEST_HEADER)
        require(line.startswith(b'{"format":"etsp certificate"'), "it is no certificate of etsp")
        self._header = json.loads(line)
        version = self.field("version", int)
        require(version == 1, f"it has version {version}, and this release reads 1; upgrade etsp")

    def field(self, name: str, *kinds: type | None) -> Any:
        value = self._header.get(name)
        require((None if value is None else type(value)) in kinds, f"its {name} is malformed")
        return value

    def record(self) -> tuple[str, list[Integers]]:
        (kind, arrays), self.records = self._read(2), self.records + 1
        return chr(kind), [self._array() for _ in range(arrays)]

    def _array(self) -> Integers:
        """The lowest bytes of all its numbers come first, then the next, which packs better."""
        width, count = self._read(1)[0], int.from_bytes(self._read(4), "little")
        require(width in (1, 2, 4, 8) and count <= _LONGEST_ARRAY, "an array is malformed")
        planes = np.frombuffer(self._read(width * count), np.uint8).reshape(width, count)
        return np.frombuffer(planes.T.tobytes(), f"<i{width}").astype(np.int64)

    def _read(self, count: int) -> bytes:
        self._allowance -= count
        require(self._allowance >= 0, "it unpacks to more than a certificate of its size may")
        require(len(data := self.stream.read(count)) == count, "it ends before its proof does")
        return data
