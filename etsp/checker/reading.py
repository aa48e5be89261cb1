"""The bytes of a certificate: a line of JSON and then records of arrays, all within gzip.

An array leaves this module as a `memoryview`. That has no arithmetic of its own, which could wrap
around as NumPy's does, and its items are Python's integers.
"""

import gzip
import json
from typing import Any, BinaryIO, cast

import numpy as np

from .rejection import require
from .rules import Meter, kinds_of_version_1

Numbers = memoryview
"""Of signed 64-bit integers."""

_OPENING = b'{"format":"etsp certificate"'
_PADDING = "P"
_ARRAYS = {"Q": 7, "D": 8, "N": 9, "E": 1, "T": 5, "K": 4, "W": 5, "B": 1, "S": 1, "Z": 0}
"""How many each kind of record has."""

_LONGEST_HEADER = 4096
_MOST_NUMBERS = 2**24
"""In a record."""
_MOST_NUMBERS_OF = {"D": 2**27, "E": 2**27}
"""The cuts of a million points need more, and hints cost no memory beyond their array."""
_MOST_COMPRESSION = 64
_IDLE_BYTES = 2**18
"""Of a file, which need unpack to nothing. More are allowed for each record, as gzip's framing."""
_IDLE_BYTES_PER_RECORD = 64

_WORK_PER_READ = 50
_BYTES_PER_WORK = 8


class Reader:
    def __init__(self, file: BinaryIO, file_size: int, meter: Meter) -> None:
        self.meter = meter
        self.records = 0
        """How many have been read."""
        self._file = file
        self._unpacked = 0
        self._most_unpacked = _MOST_COMPRESSION * file_size
        file.seek(0)
        self._stream = gzip.GzipFile(fileobj=cast(BinaryIO, self), mode="rb")
        line = self._stream.readline(_LONGEST_HEADER)
        require(line.startswith(_OPENING), "it is no certificate of etsp")
        self._header = json.loads(line)
        require(line.endswith(b"\n"), "its header is malformed")
        self._version = self.field("version", int)
        require(self._version in (1, 2), "it has another version than 1 or 2; upgrade etsp")

    def field(self, name: str, *kinds: type | None) -> Any:
        """Of the header. `None` among the kinds allows it to be null or absent."""
        value = self._header.get(name)
        kind = None if value is None else type(value)
        require(kind in kinds, f"its {name} is malformed")
        return value

    def skim(self) -> None:
        """Find any damage, and a tree that does not end with the file, before a step costs time."""
        kind, _ = self._packed_record()
        require(kind == "Q", "it does not begin with its question")
        open_branches = 0 if self.field("bound", int, None) is None else 1
        while open_branches:
            kind, _ = self._packed_record()
            require(kind != "Q", "it has a second question")
            if kind in ("B", "S"):
                open_branches += 1
            elif kind == "Z":
                open_branches -= 1
        require(not self._stream.read(1), "it goes on after its proof")

    def record(self) -> tuple[str, list[Numbers]]:
        kind, arrays = self._packed_record()
        unpacked = [_unpack(width, planes) for width, planes in arrays]
        if kind == "D" and self._version == 1:
            unpacked[3] = kinds_of_version_1(unpacked[3])
        return kind, unpacked

    def _packed_record(self) -> tuple[str, list[tuple[int, bytes]]]:
        """The next that is not padding. Each array is its width and its bytes."""
        while True:
            letter, count = self._take(2)
            kind = chr(letter)
            self.records += 1
            known = kind == _PADDING or _ARRAYS.get(kind) == count
            require(known, f"record {self.records} is unknown, or malformed")
            arrays = self._packed_arrays(count, _MOST_NUMBERS_OF.get(kind, _MOST_NUMBERS))
            if kind != _PADDING:
                return kind, arrays

    def _packed_arrays(self, count: int, room: int) -> list[tuple[int, bytes]]:
        arrays = []
        for _ in range(count):
            head = self._take(5)
            width = head[0]
            numbers = int.from_bytes(head[1:], "little")
            room -= numbers
            require(width in (1, 2, 4, 8) and room >= 0, "an array is malformed, or too long")
            arrays.append((width, self._take(width * numbers)))
        return arrays

    def _take(self, count: int) -> bytes:
        self._unpacked += count
        within = self._unpacked <= self._most_unpacked
        require(within, "it unpacks to more than a file of its size may")
        self.meter.charge(work=_WORK_PER_READ + count // _BYTES_PER_WORK)
        data = self._stream.read(count)
        require(len(data) == count, "it ends before its proof does")
        return data

    def read(self, count: int) -> bytes:
        """For gzip, which would skip any amount of zeros, comments and empty members."""
        allowed = _IDLE_BYTES + 2 * self._unpacked + _IDLE_BYTES_PER_RECORD * self.records
        require(self._file.tell() <= allowed, "most of it unpacks to nothing")
        self.meter.charge(work=_WORK_PER_READ // 2)
        return self._file.read(count)


def _unpack(width: int, planes: bytes) -> Numbers:
    """The lowest bytes of all its numbers come first, then the next, which packs better."""
    by_number = np.frombuffer(planes, np.uint8).reshape(width, -1).T.tobytes()
    return np.frombuffer(by_number, f"<i{width}").astype(np.int64).data.toreadonly()
