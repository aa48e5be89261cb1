"""The bytes of a batch's checkpoint: a head, and then blocks of JSON that are only ever appended.

Rewriting millions of results every second would take longer than solving them.
"""

import json
import os
import struct
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

from ...errors import InputError
from ...io.atomic import write_atomically
from ...result import ReadOnly

VERSION = 1
_MAGIC = b"etsp batch file\n"
_HEAD = struct.Struct("<16sI")
"""The magic and the version."""
_FRAME = struct.Struct("<II")
"""A block's length and its CRC-32. Their own CRC-32 follows, and then the block."""
_CHECK = struct.Struct("<I")


class Journal:
    """Its file must be locked. Read its `blocks` to their end before any `append`."""

    def __init__(self, path: str) -> None:
        self._path, self._end = os.path.abspath(path), _HEAD.size
        if not os.path.exists(path):
            write_atomically(path, _HEAD.pack(_MAGIC, VERSION))

    def blocks(self) -> Iterator[Any]:
        """Raises `InputError` if it is damaged. A last block that is cut off is no damage."""
        if not os.path.isfile(self._path):
            raise InputError("it is not a file")
        with open(self._path, "rb") as file:
            _check_head(file.read(_HEAD.size))
            while (data := _next_block(file)) is not None:
                self._end = file.tell()
                yield json.loads(zlib.decompress(data))

    def append(self, block: Any) -> None:
        """It writes over what is left of one that was cut off."""
        data = zlib.compress(
            json.dumps(block, default=ReadOnly.as_dict, separators=(",", ":")).encode(), 1
        )
        frame = _FRAME.pack(len(data), zlib.crc32(data))
        with open(self._path, "r+b") as file:
            file.truncate(self._end)
            file.seek(self._end)
            file.write(frame + _CHECK.pack(zlib.crc32(frame)) + data)
            file.flush()
            os.fsync(file.fileno())
            self._end = file.tell()


def _check_head(head: bytes) -> None:
    if len(head) < _HEAD.size or not head.startswith(_MAGIC):
        raise InputError("it is not the checkpoint of a batch" if head else "it is empty")
    if not 1 <= (version := _HEAD.unpack(head)[1]) <= VERSION:
        raise InputError(
            f"it has version {version}, and this release reads up to {VERSION}; upgrade etsp"
        )


def _next_block(file: BinaryIO) -> bytes | None:
    frame, check = file.read(_FRAME.size), file.read(_CHECK.size)
    if len(check) < _CHECK.size:
        return None
    if _CHECK.unpack(check)[0] == zlib.crc32(frame):
        length, checksum = _FRAME.unpack(frame)
        if zlib.crc32(data := file.read(length)) == checksum:
            return data
    if file.read().strip(b"\0"):  # After a power cut, the last bytes may never have been written.
        raise InputError("it is damaged: a checksum does not match")
    return None
