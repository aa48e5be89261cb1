"""The bytes of a checkpoint: a tree of JSON whose leaves may be arrays, and a checksum."""

import hashlib
import json
import math
import os
import struct
import zlib
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...support.arrays import compressed
from .migrations import migrate

VERSION = 2
_MAGIC = b"etsp checkpoint\n"
_HEAD = struct.Struct("<16sIQ")
"""The magic, the version, and the length of the JSON."""
_CHECKSUM_BYTES = 32
_TYPES = "|b1", "|i1", "<i4", "<i8", "<f8"
_BLOCK = 2**20


class Container:
    """It remembers how the last tree's arrays were packed. They must not be changed in place."""

    def __init__(self) -> None:
        self._packed: dict[int, tuple[NDArray[Any], bytes]] = {}

    def encode(self, tree: dict[str, Any]) -> list[bytes]:
        """An array that stands in several places is written once."""
        packed: dict[int, tuple[NDArray[Any], bytes]] = {}
        numbers: dict[int, int] = {}

        def refer(array: object) -> object:
            if not isinstance(array, np.ndarray):
                return np.asarray(array).item()
            if id(array) not in packed:
                numbers[id(array)] = len(packed)
                packed[id(array)] = self._packed.get(id(array)) or (array, compressed(array))
            return {"array": numbers[id(array)]}

        contents = json.dumps(tree, default=refer, separators=(",", ":"))
        self._packed = packed
        table = [[a.dtype.newbyteorder("<").str, a.shape, len(data)] for a, data in packed.values()]
        text = f'{{"arrays":{json.dumps(table)},"contents":{contents}}}'.encode()
        parts = [
            _HEAD.pack(_MAGIC, VERSION, len(text)),
            text,
            *(data for _, data in packed.values()),
        ]
        checksum = hashlib.sha256()
        for part in parts:
            checksum.update(part)
        return [*parts, checksum.digest()]

    def decode(self, file: BinaryIO) -> Any:
        """Raises `InputError` unless the file is whole. An earlier version is migrated."""
        head = file.read(_HEAD.size)
        if not head:
            raise InputError("it is empty")
        if not _MAGIC.startswith(head[: len(_MAGIC)]):
            raise InputError("it is not a checkpoint of etsp")
        size = file.seek(0, os.SEEK_END) - _CHECKSUM_BYTES
        if size < _HEAD.size or not _has_its_checksum(file, size):
            raise InputError("it is damaged: its checksum does not match")
        _, version, length = _HEAD.unpack(head)
        if not 1 <= version <= VERSION:
            raise InputError(
                f"it has version {version}, and this release reads up to {VERSION}; upgrade etsp"
            )
        file.seek(_HEAD.size)
        tree, arrays = json.loads(file.read(min(length, size))), []
        for kind, shape, length in tree["arrays"]:
            data = file.read(min(length, size))
            arrays.append(array := _unpack(data, kind, shape))
            self._packed[id(array)] = array, data
        contents = _resolved(tree["contents"], arrays)
        migrate(contents, version)
        return contents


def _has_its_checksum(file: BinaryIO, size: int) -> bool:
    checksum = hashlib.sha256()
    file.seek(0)
    for start in range(0, size, _BLOCK):
        checksum.update(file.read(min(_BLOCK, size - start)))
    return checksum.digest() == file.read()


def _unpack(data: bytes, kind: str, shape: list[int]) -> NDArray[Any]:
    if kind not in _TYPES:
        raise ValueError(f"an array has the type {kind!r:.20}")
    stored = np.dtype(kind)
    data = zlib.decompressobj().decompress(data, math.prod(shape) * stored.itemsize + 1)
    return np.frombuffer(data, stored).reshape(shape).astype(stored.newbyteorder("="))


def _resolved(tree: Any, arrays: list[NDArray[Any]]) -> Any:
    if isinstance(tree, list):
        return [_resolved(item, arrays) for item in tree]
    if not isinstance(tree, dict):
        return tree
    if tree.keys() == {"array"}:
        return arrays[tree["array"]]
    return {key: _resolved(value, arrays) for key, value in tree.items()}
