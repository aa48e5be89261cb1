"""Judging a certificate, and taking it apart and putting it together as its page describes."""

import gzip
import io
import json
import math
import struct

import numpy as np

import etsp


def assert_certified(problem, result, optimum, path):
    """The certificate is valid, its bound is true, and it shows all that the result claims."""
    verdict = etsp.verify(problem, path)
    assert verdict.valid, verdict.reason
    assert verdict.tour.tolist() == result.tour.tolist()
    if problem.metric.islower() and optimum < math.inf:  # The oracle's true lengths are rounded.
        optimum += 1e-13 * optimum + 1e-11 * (problem.metric == "great_circle")
    assert verdict.lower_bound <= optimum
    if isinstance(result.length, int) or isinstance(result.lower_bound, int):
        assert (verdict.length, verdict.lower_bound >= result.lower_bound) == (result.length, True)
        return verdict
    assert verdict.length == result.length or math.isclose(verdict.length, result.length)
    scale = abs(result.lower_bound) if math.isfinite(result.lower_bound) else 0
    if problem.distances is not None:  # No less than the scale of docs/optimal.md.
        entries = problem.distances[problem.distances < math.inf]
        scale = len(problem) * float(np.abs(entries).max(initial=0))
    assert verdict.lower_bound >= result.lower_bound - 1e-9 * scale
    return verdict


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
