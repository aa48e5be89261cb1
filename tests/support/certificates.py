"""Taking a certificate apart and putting it together, from docs/certificate-format.md alone."""

import gzip
import io
import json
import struct

import numpy as np


class Certificate:
    def __init__(self, path):
        stream = io.BytesIO(gzip.decompress(path.read_bytes()))
        self.header, self.records = json.loads(stream.readline()), []
        while head := stream.read(2):
            self.records.append((chr(head[0]), [_read(stream) for _ in range(head[1])]))

    @property
    def kinds(self):
        return "".join(kind for kind, _ in self.records)

    def write(self, path):
        parts = [json.dumps(self.header, separators=(",", ":")).encode() + b"\n"]
        for kind, arrays in self.records:
            parts += [kind.encode(), bytes([len(arrays)]), *map(_packed, arrays)]
        path.write_bytes(gzip.compress(b"".join(parts), 0))
        return path


def _read(stream):
    width, count = struct.unpack("<BI", stream.read(5))
    planes = np.frombuffer(stream.read(width * count), np.uint8).reshape(width, count)
    return np.frombuffer(planes.T.tobytes(), f"<i{width}").astype(np.int64)


def _packed(array):
    planes = np.asarray(array, "<i8").ravel().view(np.uint8).reshape(-1, 8).T
    return struct.pack("<BI", 8, planes.shape[1]) + planes.tobytes()
