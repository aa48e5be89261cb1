"""The bytes of a checkpoint: a tree of JSON whose leaves may be arrays, and a checksum."""

import hashlib
import json
import math
import os
import struct
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

VERSION = 1
_MAGIC = b"etsp checkpoint\n"
_HEAD = struct.Struct("<16sIQ")
"""The magic, the version, and the length of the JSON."""
_CHECKSUM_BYTES = 32
_TYPES = "|b1", "|i1", "<i4", "<i8", "<f8"
_BLOCK = 2**20


def encode(tree: dict[str, Any]) -> Iterator[bytes | memoryview]:
    """An array that stands in several places is written once."""
    arrays: list[NDArray[Any]] = []
    numbers: dict[int, int] = {}

    def refer(array: object) -> object:
        if not isinstance(array, np.ndarray):
            return np.asarray(array).item()
        if numbers.setdefault(id(array), len(arrays)) == len(arrays):
            arrays.append(array)
        return {"array": numbers[id(array)]}

    contents = json.dumps(tree, default=refer, separators=(",", ":"))
    shapes = json.dumps([[a.dtype.newbyteorder("<").str, a.shape] for a in arrays])
    text = f'{{"arrays":{shapes},"contents":{contents}}}'.encode()
    start = _HEAD.pack(_MAGIC, VERSION, len(text)) + text
    checksum = hashlib.sha256(start)
    yield start
    for array in arrays:
        data = (
            np.ascontiguousarray(array, array.dtype.newbyteorder("<")).ravel().view(np.uint8).data
        )
        checksum.update(data)
        yield data
    yield checksum.digest()


def decode(file: BinaryIO) -> Any:
    """Raises `InputError` unless the file is whole."""
    head = file.read(_HEAD.size)
    if not head:
        raise InputError("it is empty")
    if not _MAGIC.startswith(head[: len(_MAGIC)]):
        raise InputError("it is not a checkpoint of etsp")
    size = file.seek(0, os.SEEK_END) - _CHECKSUM_BYTES
    if size < _HEAD.size or not _has_its_checksum(file, size):
        raise InputError("it is damaged: its checksum does not match")
    _, version, length = _HEAD.unpack(head)
    if version != VERSION:
        raise InputError(
            f"it has version {version}, and this release reads {VERSION}; upgrade etsp"
        )
    file.seek(_HEAD.size)
    tree = json.loads(file.read(min(length, size)))
    arrays = [_read_array(file, kind, shape, size) for kind, shape in tree["arrays"]]
    return _resolved(tree["contents"], arrays)


def _has_its_checksum(file: BinaryIO, size: int) -> bool:
    checksum = hashlib.sha256()
    file.seek(0)
    for start in range(0, size, _BLOCK):
        checksum.update(file.read(min(_BLOCK, size - start)))
    return checksum.digest() == file.read()


def _read_array(file: BinaryIO, kind: str, shape: list[int], end: int) -> NDArray[Any]:
    if kind not in _TYPES:
        raise ValueError(f"an array has the type {kind!r:.20}")
    stored = np.dtype(kind)
    length = math.prod(shape) * stored.itemsize
    if not 0 <= length <= end - file.tell():
        raise ValueError("an array is longer than the file")
    return np.frombuffer(file.read(length), stored).reshape(shape).astype(stored.newbyteorder("="))


def _resolved(tree: Any, arrays: list[NDArray[Any]]) -> Any:
    if isinstance(tree, list):
        return [_resolved(item, arrays) for item in tree]
    if not isinstance(tree, dict):
        return tree
    if tree.keys() == {"array"}:
        return arrays[tree["array"]]
    return {key: _resolved(value, arrays) for key, value in tree.items()}
