"""Judging a certificate, and taking it apart and putting it together as its page describes."""

import gzip
import io
import json
import math
import struct

import numpy as np

import etsp
from etsp import referee
from etsp.problem import source_of

SUBTOUR, PARITY, TIGHT, LOOSE, STAR, NESTED = range(6)
HANDLE = 256
"""A star has so much more than `STAR` for each, as a nested cut has for each child."""


def assert_certified(problem, result, optimum, path):
    """The certificate is valid, its bound is true, and it shows all that the result claims."""
    verdict = etsp.verify(problem, path)
    assert verdict.valid, verdict.reason
    assert verdict.tour.tolist() == result.tour.tolist()
    if result.status == "optimal":
        asked = verdict if verdict.as_asked else etsp.verify(problem, path, **question_of(verdict))
        assert asked.optimal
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


def question_of(verdict):
    """The arguments of `verify` that ask the certificate's own question."""
    arguments = dict(verdict.conditions)
    if "path" in arguments:
        arguments["start"], arguments["end"] = arguments["path"]
        arguments["path"] = True
    return arguments


def for_the_referee(problem):
    """The same numbers. TSPLIB could not hold all of them, and its reading is tested apart."""
    fixed = [tuple(edge) for edge in problem.fixed_edges.tolist()]
    source = source_of(problem)
    if problem.metric == "EXPLICIT":
        matrix = source.square()
        missing = False if matrix.missing is None else matrix.missing
        rows = np.where(missing, None, matrix.entries.astype(object)).tolist()
        kind = {"whole": matrix.entries.dtype.kind == "i", "symmetric": matrix.symmetric}
        return referee.Problem("EXPLICIT", len(problem), matrix=rows, fixed=fixed, **kind)
    points, whole = source.coordinates.tolist(), source.whole
    return referee.Problem(problem.metric, len(problem), points, whole=whole, fixed=fixed)


def assert_same_numbers(verdict, proved):
    """Of etsp's checker and the referee. Only the first rounds its bound to a double."""
    assert verdict.tour.tolist() == proved.tour
    assert verdict.length in (proved.length, float(proved.length))
    if isinstance(verdict.lower_bound, int) or math.isinf(verdict.lower_bound):
        assert verdict.lower_bound == proved.lower_bound
    else:
        assert math.isclose(verdict.lower_bound, proved.lower_bound, rel_tol=1e-15, abs_tol=2e-323)


def assert_the_referee_agrees(problem, path):
    verdict = etsp.verify(problem, path)
    assert verdict.valid, verdict.reason
    assert_same_numbers(verdict, referee.check(for_the_referee(problem), path.read_bytes()))


class Certificate:
    def __init__(self, path):
        stream = io.BytesIO(gzip.decompress(path.read_bytes()))
        self.header, self.records = json.loads(stream.readline()), []
        while head := stream.read(2):
            self.records.append((chr(head[0]), [_read(stream) for _ in range(head[1])]))

    @property
    def kinds(self):
        return "".join(kind for kind, _ in self.records)

    def overclaim(self):
        """One unit more than it proves. Its tour goes, or that alone would give it away."""
        self.header["bound"] += 1
        self.header["length"] = None
        self.records[0][1][0] = np.empty(0, np.int64)

    def write(self, path):
        path.write_bytes(as_bytes(self.header, self.records))
        return path


def as_bytes(header, records):
    parts = [json.dumps(header, separators=(",", ":")).encode() + b"\n"]
    for kind, arrays in records:
        parts += [kind.encode(), bytes([len(arrays)]), *map(_packed, arrays)]
    return gzip.compress(b"".join(parts), 0)


def _read(stream):
    width, count = struct.unpack("<BI", stream.read(5))
    planes = np.frombuffer(stream.read(width * count), np.uint8).reshape(width, count)
    return np.frombuffer(planes.T.tobytes(), f"<i{width}").astype(np.int64)


def _packed(array):
    """In the least width, so that a number can lie at the edge of each."""
    numbers = np.asarray(array, np.int64).ravel().tolist()
    bits = max(max(numbers, default=0), ~min(numbers, default=0)).bit_length()
    width, code = next(
        (w, code) for w, code in zip((1, 2, 4, 8), "bhiq", strict=True) if bits < 8 * w
    )
    data = struct.pack(f"<{len(numbers)}{code}", *numbers)
    return struct.pack("<BI", width, len(numbers)) + b"".join(data[k::width] for k in range(width))
