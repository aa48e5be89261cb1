"""A second checker of etsp's certificates, for a referee who trusts nothing else of etsp.

    python referee.py PROBLEM.tsp CERTIFICATE [--metric M]

It needs only Python 3.10, so copy it anywhere. It follows docs/certificate-format.md section by
section, reads the TSPLIB file itself, and computes in integers without a limit. It is written to be
read, not to be quick, and it sets no limit on what a file may cost.

It prints the certificate's own question, its tour's length, and the lower bound that is proved for
that question. The exit status is 0 if all that is valid, 1 if not, and 2 for an unreadable input.
"""

import argparse
import gzip
import heapq
import io
import json
import math
import re
import statistics
import sys
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations, pairwise, permutations, product
from typing import Any, NamedTuple, TypeVar

Pair = tuple[int, int]
Number = int | Fraction | float
Record = tuple[str, list[list[int]]]
T = TypeVar("T")


class Invalid(Exception):
    """The certificate does not prove its claim."""


class Unreadable(Exception):
    """The problem is not TSPLIB as this file knows it."""


def must(condition: object, reason: str) -> None:
    if not condition:
        raise Invalid(reason)


def pair(p: int, q: int) -> Pair:
    return (p, q) if p < q else (q, p)


def in_groups(items: Sequence[T], size: int) -> list[Sequence[T]]:
    must(len(items) % size == 0, f"an array is not in groups of {size}")
    return [items[at : at + size] for at in range(0, len(items), size)]


def in_runs(items: Sequence[T], lengths: list[int]) -> list[Sequence[T]]:
    must(min(lengths, default=0) >= 0 and sum(lengths) == len(items), "counts do not add up")
    return [items[begin:end] for begin, end in pairwise(accumulate(lengths, initial=0))]


def added(doubles: Iterable[float]) -> float:
    """From left to right. The built-in `sum` rounds otherwise from Python 3.12 on."""
    total = 0.0
    for double in doubles:
        total += double
    return total


# The problem ======================================================================================

AXES = {"EUC_2D": 2, "EUC_3D": 3, "CEIL_2D": 2, "ATT": 2, "GEO": 2, "great_circle": 2}
AXES |= {"MAN_2D": 2, "MAN_3D": 3, "MAX_2D": 2, "MAX_3D": 3}
TRUE_LENGTHS = "euclidean", "great_circle"
RADIUS = 6371.0088
SECTIONS = "NODE_COORD", "EDGE_WEIGHT", "FIXED_EDGES", "DISPLAY_DATA"


@dataclass
class Problem:
    metric: str
    size: int
    points: list[list[float]] = field(default_factory=list)
    matrix: list[list[Any]] = field(default_factory=list)
    """All integers or all doubles, and None where a step is missing."""
    whole: bool = True
    symmetric: bool = True
    fixed: list[Pair] = field(default_factory=list)


def read_tsplib(text: str, metric: str | None = None) -> Problem:
    """It takes the file as it is written, and guesses nothing. `metric` replaces the file's own."""
    fields, sections = split_tsplib(text)
    try:
        if fields.get("TYPE", "TSP") not in ("TSP", "ATSP"):
            raise Unreadable("its TYPE is neither TSP nor ATSP")
        size = int(fields["DIMENSION"])
        metric = metric or fields["EDGE_WEIGHT_TYPE"]
        if metric == "EXPLICIT":
            ids = list(range(1, size + 1))
            words = [word for row in sections["EDGE_WEIGHT"] for word in row]
            problem = read_matrix(words, size, fields["EDGE_WEIGHT_FORMAT"])
        else:
            rows = sorted(sections["NODE_COORD"], key=lambda row: int(row[0]))
            ids = [int(row[0]) for row in rows]
            problem = read_points([row[1:] for row in rows], metric)
        if not len(set(ids)) == len(ids) == size:
            raise Unreadable("it does not have DIMENSION distinct ids")
        ends = [int(word) for row in sections.get("FIXED_EDGES", []) for word in row]
        if ends[-1:] == [-1]:
            ends.pop()
        problem.fixed = pairs_of([ids.index(end) for end in ends], size)
    except (KeyError, ValueError, ArithmeticError, Invalid) as error:
        raise Unreadable(f"something is missing or malformed: {error}") from None
    return problem


def split_tsplib(text: str) -> tuple[dict[str, str], dict[str, list[list[str]]]]:
    """The first word of each field, and the rows of each section."""
    fields: dict[str, str] = {}
    sections: dict[str, list[list[str]]] = {}
    rows = None
    for line in text.split("\n"):
        name, colon, value = (part.strip() for part in line.partition(":"))
        if name == "EOF":
            break
        if name.endswith("_SECTION") and not value:
            name = name.removesuffix("_SECTION")
            if name not in SECTIONS or name in sections:
                raise Unreadable(f"it has an unknown or repeated section, {name}")
            rows = sections[name] = []
        elif colon and (name == "COMMENT" or name not in fields):
            fields[name] = value.split()[0] if value else ""
            rows = None
        elif name and rows is not None and not colon:
            rows.append(name.split())
        elif name:
            raise Unreadable(f"this line is repeated, or belongs to nothing: {line!r:.60}")
    return fields, sections


def read_number(word: str) -> Number:
    """A double, unless that might round a large number whose digits are all written out."""
    if not re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", word):
        raise Unreadable(f"{word!r:.40} is not a number")
    if abs(float(word)) > 1e300:
        raise Unreadable(f"{word:.40} is too large")
    if abs(float(word)) >= 2**53 and "e" not in word.lower():
        return Fraction(word)
    return float(word)


def read_points(rows: list[list[str]], metric: str) -> Problem:
    widths = {len(row) for row in rows}
    if metric != "euclidean":
        widths.add(AXES[metric])
    if len(widths) > 1 or 0 in widths:
        raise Unreadable(f"its rows do not all have the coordinates of {metric}")
    exact = [[Fraction(read_number(word)) for word in row] for row in rows]
    would_round = any(x != float(x) for point in exact for x in point)
    if would_round and metric not in ("GEO", "great_circle"):
        corner = [min(axis) for axis in zip(*exact, strict=True)]
        exact = [[x - low for x, low in zip(point, corner, strict=True)] for point in exact]
    points = [[float(x) for x in point] for point in exact]
    if metric == "great_circle" and any(abs(a) > 90 or abs(b) > 360 for a, b in points):
        raise Unreadable("its points are no latitudes and longitudes")
    return Problem(metric, len(points), points=points, whole=metric not in TRUE_LENGTHS)


def read_matrix(words: list[str], size: int, layout: str) -> Problem:
    # A triangle listed by columns is the other triangle listed by rows.
    upper = layout in ("UPPER_ROW", "UPPER_DIAG_ROW", "LOWER_COL", "LOWER_DIAG_COL")
    lower = layout in ("LOWER_ROW", "LOWER_DIAG_ROW", "UPPER_COL", "UPPER_DIAG_COL")
    cells = list(product(range(size), repeat=2))
    if upper or lower:
        cells = [(p, q) for p, q in cells if (p <= q if upper else p >= q)]
        cells = [(p, q) for p, q in cells if p != q or "DIAG" in layout]
    elif layout != "FULL_MATRIX":
        raise Unreadable(f"{layout} is no layout of a matrix")
    entries, whole = read_entries(words)
    matrix: list[list[Any]] = [[0] * size for _ in range(size)]
    for (p, q), entry in zip(cells, entries, strict=True):
        if p != q:
            matrix[p][q] = entry
        if upper or lower:
            matrix[q][p] = matrix[p][q]
    differing = [(p, q) for p, q in cells if matrix[p][q] != matrix[q][p]]
    if differing and not whole and is_nearly_symmetric(matrix, differing):
        for p, q in combinations(range(size), 2):
            if matrix[p][q] is not None:
                mean = matrix[p][q] / 2 + matrix[q][p] / 2
                matrix[p][q] = mean
                matrix[q][p] = mean
        differing = []
    return Problem("EXPLICIT", size, matrix=matrix, whole=whole, symmetric=not differing)


def read_entries(words: list[str]) -> tuple[list[Any], bool]:
    """With None for each that is missing, and whether the others are integers."""
    if all(re.fullmatch("[-+]?[0-9]+", word) for word in words):
        return [int(word) for word in words], True
    numbers = [None if word.lower() == "inf" else read_number(word) for word in words]
    finite = [x for x in numbers if x is not None]
    whole = all(x == int(x) for x in finite) and any(x != float(x) for x in finite)
    kind = int if whole else float
    return [None if x is None else kind(x) for x in numbers], whole


def is_nearly_symmetric(matrix: list[list[Any]], differing: list[Pair]) -> bool:
    entries = [matrix[p][q] for p, q in differing]
    if None in entries:
        return False
    if all(x.is_integer() for x in entries) and min(map(abs, entries)) <= 2**53:
        return False
    usual = statistics.median(min(abs(x) for x in row if x) for row in matrix if any(row))
    floor = max(1e-10 * usual, 2 * 2.0**-52 * min(1, 100 * usual))
    return all(
        abs(matrix[p][q] - matrix[q][p]) <= max(1e-12 * abs(matrix[p][q]), floor)
        for p, q in differing
    )


def tsplib_distance(metric: str, a: list[float], b: list[float], all_whole: bool) -> int:
    steps = [abs(x - y) for x, y in zip(a, b, strict=True)]
    if metric == "GEO":
        return geo_distance(a, b)
    if metric.startswith("MAN"):
        return math.floor(added(steps) + 0.5)
    if metric.startswith("MAX"):
        return math.floor(max(steps) + 0.5)
    divisor = 10 if metric == "ATT" else 1
    if not all_whole:
        root = math.sqrt(added(step * step for step in steps) / divisor)
        return math.floor(root + 0.5) if metric.startswith("EUC") else math.ceil(root)
    squares = sum((int(x) - int(y)) ** 2 for x, y in zip(a, b, strict=True))
    below = math.isqrt(squares // divisor)
    if metric.startswith("EUC"):
        return below + 1 if 4 * squares >= (2 * below + 1) ** 2 else below
    return below + 1 if squares > divisor * below**2 else below


def geo_distance(first: list[float], second: list[float]) -> int:
    def radians(x: float) -> float:
        degrees = float(math.trunc(x))
        return 3.141592 * (degrees + 5 * (x - degrees) / 3) / 180

    a, b = map(radians, first)
    other_a, other_b = map(radians, second)
    q1 = math.cos(b - other_b)
    q2 = math.cos(a - other_a)
    q3 = math.cos(a + other_a)
    cosine = 0.5 * ((1 + q1) * q2 - (1 - q1) * q3)
    return math.floor(6378.388 * math.acos(max(-1, min(cosine, 1))) + 1)


def vectors_of(places: list[list[float]]) -> list[list[float]]:
    def sin(degrees: float) -> float:
        return math.sin(math.pi / 180 * degrees)

    def squared(x: float) -> float:
        return x * x

    places = [[a, b - 360 * round(b / 360)] for a, b in places]
    vectors = []
    for a, b in places:
        f, g = places[0]
        e = b - 360 * round((b - g) / 360) - g
        r = sin(90 - abs(a))
        i = 2 * r * squared(sin(e / 2))
        up = -2 * squared(sin((a - f) / 2)) - sin(90 - abs(f)) * i
        vectors.append([r * sin(e), sin(a - f) + sin(f) * i, up])
    return vectors


def arc(u: list[float], v: list[float]) -> float:
    apart = [x - y for x, y in zip(u, v, strict=True)]
    together = [u[0] + v[0], u[1] + v[1], u[2] + v[2] + 2]
    return 2 * math.atan2(norm(apart), norm(together)) * RADIUS


def norm(vector: Iterable[float]) -> float:
    return math.sqrt(added(x * x for x in vector))


def sides_of(points: list[list[float]]) -> list[float]:
    return [max(axis) - min(axis) for axis in zip(*points, strict=True)]


def are_whole(points: list[list[float]]) -> bool:
    return all(x.is_integer() for point in points for x in point)


def require_measurable(problem: Problem) -> None:
    if problem.metric == "great_circle":
        extent = RADIUS * max(sides_of(vectors_of(problem.points)), default=0)
        must(extent == 0 or extent >= 1e-100, "the places are too close together")
    elif problem.metric not in ("EXPLICIT", "GEO", "euclidean"):
        must(added(sides_of(problem.points)) < 2**50, "the points span too far")


def length_of(problem: Problem, steps: list[Pair]) -> Number:
    """It is exact, but for each true length."""
    points = problem.points
    if problem.metric == "EXPLICIT":
        entries = [problem.matrix[p][q] for p, q in steps]
        must(None not in entries, "its tour takes a missing step")
        return sum(map(Fraction, entries))
    if problem.metric == "euclidean":
        return sum(Fraction(math.dist(points[p], points[q])) for p, q in steps)
    if problem.metric == "great_circle":
        vectors = vectors_of(points)
        return sum(Fraction(arc(vectors[p], vectors[q])) for p, q in steps)
    all_whole = are_whole(points)
    return sum(tsplib_distance(problem.metric, points[p], points[q], all_whole) for p, q in steps)


# Bytes ============================================================================================

ARRAYS = {"Q": 7, "D": 8, "N": 9, "E": 1, "T": 5, "K": 4, "W": 5, "B": 1, "S": 1, "Z": 0}


class Certificate:
    def __init__(self, data: bytes) -> None:
        try:
            self.stream = io.BytesIO(gzip.decompress(data))
            line = self.stream.readline()
            must(line.startswith(b'{"format":"etsp certificate"'), "it is no certificate")
            self.header = json.loads(line)
        except (OSError, EOFError, ValueError, RecursionError, zlib.error) as error:
            raise Invalid(f"it is damaged: {error}") from None
        must(self.field("version", int) in (1, 2), "it has another version than 1 or 2")

    def field(self, name: str, *kinds: type) -> Any:
        value = self.header.get(name)
        must(type(value) in kinds, f"its {name} is malformed")
        return value

    def take(self, count: int) -> bytes:
        data = self.stream.read(count)
        must(len(data) == count, "it ends before its proof does")
        return data

    def record(self) -> Record:
        while True:
            letter, count = self.take(2)
            arrays = [self.array() for _ in range(count)]
            if chr(letter) != "P":
                must(ARRAYS.get(chr(letter)) == count, "a record is unknown or malformed")
                if chr(letter) == "D" and self.header["version"] == 1:
                    arrays[3] = [
                        k if k < STAR else STAR + KIND_CODES * (k - STAR) for k in arrays[3]
                    ]
                return chr(letter), arrays

    def array(self) -> list[int]:
        width = self.take(1)[0]
        must(width in (1, 2, 4, 8), "an array has an unknown width")
        count = int.from_bytes(self.take(4), "little")
        planes = self.take(width * count)
        return [int.from_bytes(planes[k::count], "little", signed=True) for k in range(count)]


class Question(NamedTuple):
    path: bool
    start: int | None
    end: int | None
    fixed: list[Pair]
    forbidden: list[Pair]

    @property
    def is_plain(self) -> bool:
        return not (self.path or self.fixed or self.forbidden)

    def fixed_with_hub(self, hub: int) -> list[Pair]:
        steps = list(self.fixed)
        if self.start is not None:
            steps.append((hub, self.start))
        if self.end is not None:
            steps.append((self.end, hub))
        return steps


def points_of(numbers: Sequence[int], size: int) -> Sequence[int]:
    must(all(0 <= p < size for p in numbers), "it names a point that is not there")
    return numbers


def pairs_of(ends: list[int], size: int) -> list[Pair]:
    pairs = [(p, q) for p, q in in_groups(points_of(ends, size), 2)]
    must(all(p != q for p, q in pairs), "a pair has one point twice")
    return pairs


def read_question(
    problem: Problem, certificate: Certificate, fixed: list[int], forbidden: list[int]
) -> Question:
    path = certificate.field("path", bool)
    start = certificate.field("start", int, type(None))
    end = certificate.field("end", int, type(None))
    ends = points_of([p for p in (start, end) if p is not None], problem.size)
    must(path or not ends, "it has ends, but no path")
    all_fixed = problem.fixed + pairs_of(fixed, problem.size)
    return Question(path, start, end, all_fixed, pairs_of(forbidden, problem.size))


def steps_of(tour: list[int], problem: Problem, question: Question) -> list[Pair]:
    must(sorted(tour) == list(range(problem.size)), "its tour does not have each point once")
    must(question.start is None or question.start == tour[0], "its path has another start")
    must(question.end is None or question.end == tour[-1], "its path has another end")
    returns = not question.path and len(tour) > 1
    steps = list(pairwise(tour + tour[:1] if returns else tour))
    taken = set(steps)
    if problem.symmetric:
        taken |= {(q, p) for p, q in steps}
    must(taken.issuperset(question.fixed), "its tour lacks a fixed pair")
    must(taken.isdisjoint(question.forbidden), "its tour has a forbidden pair")
    return steps


# The model, and the best tour =====================================================================


class Model:
    """A subclass sets the attributes that have no value here, and measures the pairs."""

    size: int
    paid_edges: int
    fixed: set[Pair]
    forbidden: set[Pair]
    lowest = 0
    constant = 0
    error = Fraction(0)
    """In units."""
    relative_error = Fraction(0)

    def __init__(self, problem: Problem, certificate: Certificate) -> None:
        self.exponent: int = certificate.field("exponent", int)
        self.highest: int = certificate.field("highest", int)
        self.tie_bits: int = certificate.field("tie_bits", int)
        must(abs(self.exponent) <= (0 if problem.whole else 1200), "its exponent is out of range")
        must(0 <= self.highest < 2**61, "its highest cost is out of range")
        must(0 <= self.tie_bits <= 52, "its tie_bits are out of range")
        self.problem = problem
        self.unit: Fraction = Fraction(2) ** self.exponent

    def uncapped_cost(self, p: int, q: int) -> int:
        raise NotImplementedError

    def cost(self, p: int, q: int) -> int:
        """Of a pair that is not forbidden."""
        return min(self.uncapped_cost(p, q), self.highest)

    def allowed_pairs(self) -> Iterator[Pair]:
        return (both for both in combinations(range(self.size), 2) if both not in self.forbidden)

    def weight(self, p: int, q: int, cost: int) -> int:
        share = min(float(max(cost, 0)) / float(max(self.highest, 1)), 1)
        tie = (0.99 * math.sqrt(share) + noise(p, q) / 2**44) * 2**self.tie_bits / self.size
        return (cost << self.tie_bits) + int(tie)

    def length_bound(self, bound: int) -> Number:
        if bound > self.paid_edges * self.highest:
            return math.inf
        units = Fraction(bound + self.constant)
        return (units - self.error - abs(units) * self.relative_error) * self.unit


def noise(p: int, q: int) -> int:
    return ((p + 1) * 0x9E3779B1 * (q + 1) * 0x85EBCA6B + (p ^ q) * 0xC2B2AE35) % (1 << 32)


class PointModel(Model):
    def __init__(
        self,
        problem: Problem,
        certificate: Certificate,
        question: Question,
        kept: list[int],
        leaps: list[int],
    ) -> None:
        super().__init__(problem, certificate)
        kept = kept or list(range(problem.size))
        must(len(set(points_of(kept, problem.size))) == len(kept), "it keeps a point twice")
        if len(kept) < problem.size:
            must(question.is_plain and may_leave_out(problem, kept), "it leaves out too much")
        self.points = [problem.points[p] for p in kept]
        self.all_whole = are_whole(problem.points)
        self.hub = len(kept) if question.path else None
        self.size = len(kept) + 1 if question.path else len(kept)
        if question.path:
            self.paid_edges = self.size - 2
        else:
            self.paid_edges = self.size if self.size > 1 else 0

        number = {p: k for k, p in enumerate([*kept, problem.size])}
        self.fixed = {pair(number[p], number[q]) for p, q in question.fixed_with_hub(problem.size)}
        self.forbidden = {pair(number[p], number[q]) for p, q in question.forbidden}
        if leaps:
            must(question.is_plain and problem.metric == "euclidean", "it may need its leaps")
            self.forbidden = leaps_of(self.points, leaps)

        if problem.metric == "great_circle":
            self.points = vectors_of(self.points)
            extent = Fraction(RADIUS) * Fraction(max(sides_of(self.points)))
            self.error += len(kept) * extent / self.unit / 2**48
        if not problem.whole:
            self.error += len(kept) * Fraction(51, 100)
            self.relative_error = Fraction(len(self.points[0]) + 16, 2**53)

    def in_units(self, length: float) -> float:
        """Or 2^62, which is above any cap."""
        try:
            return min(math.ldexp(length, -self.exponent), 2.0**62)
        except OverflowError:
            return 2.0**62

    def uncapped_cost(self, p: int, q: int) -> int:
        if self.hub in (p, q):
            return 0
        a, b = self.points[p], self.points[q]
        if self.problem.metric == "euclidean":
            steps = [self.in_units(abs(x - y)) for x, y in zip(a, b, strict=True)]
            return math.floor(norm(steps) + 0.5)
        if self.problem.metric == "great_circle":
            return math.floor(self.in_units(arc(a, b)) + 0.5)
        return tsplib_distance(self.problem.metric, a, b, self.all_whole)


def may_leave_out(problem: Problem, kept: list[int]) -> bool:
    if problem.metric in TRUE_LENGTHS:
        return True
    if problem.metric == "GEO" or any(abs(x) > 2**22 for point in problem.points for x in point):
        return False
    if not problem.metric.startswith("EUC"):
        return are_whole(problem.points)
    had = Counter(tuple(point) for point in problem.points)
    keeps = Counter(tuple(problem.points[p]) for p in kept)
    for place in had - keeps:
        if keeps[place] < 2:
            return False
        if any(other != place and math.dist(other, place) < 6 for other in had):
            return False
    return True


def leaps_of(points: list[list[float]], leaps: list[int]) -> set[Pair]:
    must(len(set(map(tuple, points))) == len(points), "it has leaps among coincident points")
    must(sum(side > 0 for side in sides_of(points)) >= 2, "it has leaps on a single line")
    forbidden = set()
    for p, q, c in in_groups(points_of(leaps, len(points)), 3):
        axes = zip(points[p], points[c], points[q], strict=True)
        differing = [(x, y, z) for x, y, z in axes if x != y or y != z]
        must(len(differing) == 1, "a leap is not along one axis")
        x, y, z = differing[0]
        must(x < y < z, "a leap does not pass over its point")
        forbidden.add(pair(p, q))
    return forbidden


class MatrixModel(Model):
    def __init__(
        self, problem: Problem, certificate: Certificate, question: Question, offsets: list[int]
    ) -> None:
        super().__init__(problem, certificate)
        stops = problem.size + 1 if question.path else problem.size
        half = 0 if problem.symmetric else stops
        self.size = half + stops
        self.paid_edges = self.size if self.size > 1 else 0

        # Steps 1 and 2. The entries have no cap yet.
        self.entries: dict[Pair, int] = {}
        for p, q in product(range(stops), repeat=2):
            entry = 0 if problem.size in (p, q) else problem.matrix[p][q]
            if entry is None or half + p == q:
                continue
            units = entry if problem.whole else Fraction(entry) / self.unit
            must(problem.whole or units >= -(2**62), "its unit is too fine")
            self.entries[pair(half + p, q)] = round(units)
            if round(units) > units:
                self.error = Fraction(problem.size, 2)
        self.forbidden = set(combinations(range(self.size), 2)) - self.entries.keys()
        self.forbidden |= {pair(half + p, q) for p, q in question.forbidden}
        self.fixed = {pair(half + p, q) for p, q in question.fixed_with_hub(problem.size)}
        self.fixed |= {(p, half + p) for p in range(half)}

        # Steps 3 to 5.
        if self.size <= 2:
            self.fixed = set()
        must(len(offsets) == 1 + self.size, "it has not one offset for each point")
        self.usual, *self.offsets = offsets
        self.lowest = min([0, *(self.cost(p, q) for p, q in self.allowed_pairs())])
        if self.size > 1:
            self.constant = self.size * self.usual + 2 * sum(self.offsets)
        for p, q in self.fixed - self.forbidden:
            self.constant += self.entries[p, q] - self.usual - self.offsets[p] - self.offsets[q]

    def uncapped_cost(self, p: int, q: int) -> int:
        if pair(p, q) in self.fixed:
            return 0
        entry = self.entries[pair(p, q)]
        if not self.problem.whole:
            entry = min(entry, 1 << 62)
        return min(entry - self.usual, 1 << 61) - self.offsets[p] - self.offsets[q]


# The tree =========================================================================================

SUBTOUR, PARITY, TIGHT, LOOSE, STAR, NESTED = range(6)
KIND_CODES = 256


class Closed(Exception):
    """A contradiction has been derived."""


def closed_if(condition: object) -> None:
    if condition:
        raise Closed


class Branch:
    """What is known of the best tour. Before the first duals, no free edge is listed."""

    def __init__(self, model: Model, limit: int) -> None:
        self.model = model
        self.limit = limit
        self.decisions: frozenset[tuple[int, frozenset[int]]] = frozenset()
        self.fixed: set[Pair] = set()
        self.fixed_degree = [0] * model.size
        self.far_end = list(range(model.size))
        """For each end of a path of fixed edges, its other end."""
        self.free: dict[Pair, int] = {}
        """With their reduced costs."""
        self.cuts: list[Cut] | None = None
        self.budget = 0

    def begin(self) -> None:
        model = self.model
        if model.size <= 3:
            cycle = [*range(model.size), 0] if model.size > 1 else []
            self.face_a_cycle([pair(p, q) for p, q in pairwise(cycle)])
            raise Closed
        closed_if(self.limit < model.paid_edges * model.lowest)
        closed_if(model.fixed & model.forbidden)
        for edge in model.fixed:
            self.link(edge)

    def face_a_cycle(self, edges: list[Pair]) -> None:
        """One through all points."""
        if self.model.fixed.issubset(edges) and self.model.forbidden.isdisjoint(edges):
            cost = sum(self.model.cost(p, q) for p, q in edges)
            must(cost > self.limit, "a tour is shorter than claimed")

    def copy(self) -> "Branch":
        other = copy(self)
        other.fixed = set(self.fixed)
        other.fixed_degree = list(self.fixed_degree)
        other.far_end = list(self.far_end)
        other.free = dict(self.free)
        return other

    def slack(self, edge: Pair, used: bool) -> int:
        reduced = self.free.get(edge, 0)
        return max(reduced if used else -reduced, 0)

    def decide(self, edge: Pair, used: bool) -> None:
        if edge not in self.free:
            closed_if(used != (edge in self.fixed))
            return
        self.budget -= self.slack(edge, used)
        closed_if(self.budget < 0)
        del self.free[edge]
        if used:
            self.link(edge)

    def link(self, edge: Pair) -> None:
        p, q = edge
        self.fixed.add(edge)
        self.fixed_degree[p] += 1
        self.fixed_degree[q] += 1
        closed_if(self.fixed_degree[p] > 2 or self.fixed_degree[q] > 2)
        a, b = self.far_end[p], self.far_end[q]
        if a == q:
            if len(self.fixed) == self.model.size:
                self.face_a_cycle(list(self.fixed))
            raise Closed
        self.far_end[a] = b
        self.far_end[b] = a

    def by_point(self, edges: Iterable[Pair]) -> list[list[Pair]]:
        at: list[list[Pair]] = [[] for _ in range(self.model.size)]
        for p, q in edges:
            at[p].append((p, q))
            at[q].append((p, q))
        return at


def follow_the_tree(certificate: Certificate, model: Model, limit: int) -> None:
    waiting: list[Branch | None] = []
    """The last is the one that the next record belongs to. One that is closed is None."""

    def wait(branch: Branch | None, step: Any, *arguments: Any) -> None:
        try:
            if branch is not None:
                step(branch, *arguments)
        except Closed:
            branch = None
        waiting.append(branch)

    wait(Branch(model, limit), Branch.begin)
    while waiting:
        kind, arrays = certificate.record()
        branch = waiting.pop()
        must(kind != "Q", "it has a second question")
        if branch is not None and kind in "ETBS":
            must(branch.cuts is not None, "a record comes before any duals")
        if kind == "Z":
            must(branch is None, "a branch ends, and is not closed")
        elif kind in "BS":
            points = points_of(arrays[0], model.size)
            must(kind == "S" or len(points) == 2, "a branching is malformed")
            first = None if branch is None else branch.copy()
            wait(branch, take_a_side, kind, points, True)
            wait(first, take_a_side, kind, points, False)
        else:
            steps = {
                "D": take_duals,
                "N": take_duals,
                "E": eliminate,
                "T": fill_tables,
                "K": take_a_one_tree,
                "W": take_a_walk,
            }
            wait(branch, steps[kind], *arrays)


def take_a_side(branch: Branch, kind: str, points: list[int], is_second: bool) -> None:
    if kind == "B":
        branch.decide(pair(*points), used=is_second)
    else:
        branch.decisions |= {(LOOSE if is_second else TIGHT, frozenset(points))}


# D and N: duals ===================================================================================


class Cut:
    def __init__(
        self,
        branch: Branch,
        kind: int,
        price: int,
        parts: Sequence[frozenset[int]],
        children: Sequence["Cut"],
    ) -> None:
        must(price >= 0, "a price is negative")
        must(parts, "a cut has no part")
        must(all(child.has_handle for child in children), "a child is of the wrong kind")
        self.kind = kind
        self.price = price
        self.children = children
        self.has_handle: bool = kind == PARITY or len(children) > 0
        self.handle = parts[0] if self.has_handle else frozenset()
        self.sets = parts[1:] if self.has_handle else parts
        must(all(0 < len(s) < branch.model.size for s in self.sets), "a set is not proper")
        most_inside = sum(len(s) - 1 for s in self.sets)
        if kind in (TIGHT, LOOSE):
            must(len(parts) == 1 and (kind, parts[0]) in branch.decisions, "it was not decided")
        if children:
            self.right_side = 0  # Its form has the true one.
        elif kind == SUBTOUR:
            self.right_side = -most_inside
        elif kind == PARITY:
            must(most_inside % 2 == 1, "a parity cut is even")
            self.right_side = 1 - most_inside
        elif kind == TIGHT:
            self.right_side = most_inside
        elif kind == LOOSE:
            self.right_side = 1 - most_inside
        else:
            handles, rest = divmod(kind, KIND_CODES)
            must(rest == STAR and 0 <= handles < len(parts), "a cut is of an unknown kind")
            self.right_side = need_of_star(parts[:handles], parts[handles:]) - most_inside

    def coefficient(self, p: int, q: int) -> int:
        """Of a cut that is not nested."""
        holding = len([s for s in self.sets if p in s and q in s])
        leaves = (p in self.handle) != (q in self.handle)
        is_odd = self.kind == PARITY and (holding + leaves) % 2 == 1
        return holding if self.kind == TIGHT else is_odd - holding


class Form(NamedTuple):
    """An even form, on the edges of a branch."""

    row: dict[Pair, int]
    right_side: int
    rim: frozenset[int]
    odd_edges: list[Pair]


def forms_of(cuts: Sequence[Cut], edges_at: list[list[Pair]]) -> dict[Cut, Form]:
    """Of the parity and nested cuts."""
    forms: dict[Cut, Form] = {}
    for cut in cuts:
        if cut.has_handle:
            parts = [form_of_set(members, edges_at) for members in cut.sets]
            parts += [forms[child] for child in cut.children]
            forms[cut] = form_of_cut(cut.handle, parts, edges_at)
    return forms


def form_of_set(members: frozenset[int], edges_at: list[list[Pair]]) -> Form:
    leaving = (e for p in members for e in edges_at[p] if not members.issuperset(e))
    return Form(dict.fromkeys(leaving, 1), 2, members, [])


def form_of_cut(handle: frozenset[int], forms: list[Form], edges_at: list[list[Pair]]) -> Form:
    total: Counter[Pair] = Counter()
    for form in forms:
        total.update(form.row)
    rims_at = Counter(p for form in forms for p in form.rim)
    uneven = {p for p, count in rims_at.items() if count % 2 == 1}
    rim = handle ^ {p for p, count in rims_at.items() if count // 2 % 2 == 1}
    least = sum(form.right_side for form in forms) // 2 - len(uneven)
    must(least % 2 == 1, "a nested cut is even")
    row, odd_edges = {}, []
    near = {edge for point in uneven | rim for edge in edges_at[point]}
    for p, q in near.union(total):
        coefficient = (total[p, q] - (p in uneven) - (q in uneven)) // 2
        if coefficient % 2 != ((p in rim) != (q in rim)):
            coefficient += 1
            odd_edges.append((p, q))
        if coefficient:
            row[p, q] = coefficient
    return Form(row, least + 1, rim, odd_edges)


def need_of_star(handles: Sequence[frozenset[int]], teeth: Sequence[frozenset[int]]) -> int:
    must(all(inner <= outer for inner, outer in pairwise(handles)), "handles are not nested")
    distinct = Counter(teeth)
    must(len(distinct) % 2 == 1, "a star has an even number of teeth")
    must(all(a.isdisjoint(b) for a, b in combinations(distinct, 2)), "teeth overlap")
    for tooth, times_listed in distinct.items():
        ways = Counter(tooth & handle for handle in handles)
        must(all(way and way != tooth for way in ways), "a handle does not divide a tooth")
        must(times_listed >= max(ways.values(), default=0), "a tooth is listed too seldom")
    return len(handles) * (len(distinct) - 1) // 2


def read_cuts(branch: Branch, order: list[int], arrays: Sequence[list[int]]) -> list[Cut]:
    kinds, prices, parts, spans, steps, *rest = arrays
    children = rest[0] if rest else []
    must(branch.cuts is not None or not children, "the first duals have a nested cut")
    must(sorted(order) == list(range(branch.model.size)), "the order is no permutation")
    must(len(kinds) == len(prices) == len(parts), "the cuts' arrays differ in length")
    must(min(steps, default=0) >= 0, "a step is negative")
    all_parts = []
    for own_steps in in_runs(steps, [2 * count for count in spans]):
        must(sum(own_steps) <= len(order), "a span passes the end of the order")
        places = in_groups(list(accumulate(own_steps)), 2)
        all_parts.append(frozenset(p for begin, end in places for p in order[begin:end]))
    counts = [max(kind // KIND_CODES, 0) if kind % KIND_CODES == NESTED else 0 for kind in kinds]
    each = zip(kinds, prices, in_runs(all_parts, parts), in_runs(children, counts), strict=True)
    cuts: list[Cut] = []
    for kind, price, own_parts, numbers in each:
        must(all(0 <= k < len(cuts) for k in numbers), "a child is not an earlier cut")
        cuts.append(Cut(branch, kind, price, own_parts, [cuts[k] for k in numbers]))
    return cuts


def take_duals(
    branch: Branch, scale: list[int], potentials: list[int], order: list[int], *arrays: list[int]
) -> None:
    model = branch.model
    must(len(scale) == 2 and 0 <= scale[0] <= 61, "a shift is malformed")
    must(len(potentials) == model.size, "it has not one potential for each point")
    shift, ceiling = scale
    cuts = read_cuts(branch, order, arrays)

    constant = 2 * sum(potentials) + sum(cut.price * cut.right_side for cut in cuts)
    of_nested_cuts: Counter[Pair] = Counter()
    if any(cut.children for cut in cuts):
        for cut, form in forms_of(cuts, branch.by_point([*branch.fixed, *branch.free])).items():
            if cut.children:
                of_nested_cuts.update({edge: cut.price * value for edge, value in form.row.items()})
                constant += cut.price * form.right_side

    # A cut that has only one end of a pair in any part has the coefficient 1 if that is in its
    # handle, and else 0. So only the cuts that have both ends need a closer look.
    cuts_at: list[set[Cut]] = [set() for _ in order]
    in_handles = [0] * model.size
    for cut in (cut for cut in cuts if not cut.children):
        for p in cut.handle.union(*cut.sets):
            cuts_at[p].add(cut)
        for p in cut.handle:
            in_handles[p] += cut.price

    def reduced(p: int, q: int) -> int:
        credit = in_handles[p] + in_handles[q] + of_nested_cuts[p, q]
        for cut in cuts_at[p] & cuts_at[q]:
            counted = (p in cut.handle) + (q in cut.handle)
            credit += cut.price * (cut.coefficient(p, q) - counted)
        return (min(model.cost(p, q), ceiling) << shift) - potentials[p] - potentials[q] - credit

    are_first = branch.cuts is None
    pairs = model.allowed_pairs() if are_first else branch.free
    free = {edge: reduced(*edge) for edge in pairs if edge not in branch.fixed}
    bound = constant + sum(reduced(*edge) for edge in branch.fixed)
    bound += sum(value for value in free.values() if value < 0)
    branch.budget = (branch.limit << shift) - bound
    closed_if(branch.budget < 0)
    branch.free = {edge: value for edge, value in free.items() if value <= branch.budget}
    branch.cuts = cuts
    thin(branch)


def thin(branch: Branch) -> None:
    while verdicts := thinning_round(branch):
        for edge, used in verdicts:
            branch.decide(edge, used)


def thinning_round(branch: Branch) -> list[tuple[Pair, bool]]:
    """Free edges, each with whether the best tour has it."""
    size, free, budget = branch.model.size, branch.free, branch.budget
    cheapest_first = branch.by_point(sorted(free, key=free.__getitem__))
    if_none_is_used = [sum(branch.slack(e, used=False) for e in at) for at in cheapest_first]

    def least(p: int, edge: Pair | None = None, used: bool = False) -> float:
        """s(p), or the same with one edge forced. Using an edge adds its reduced cost."""
        lacking = 2 - branch.fixed_degree[p]
        choices = [other for other in cheapest_first[p][:3] if other != edge]
        if edge is not None and used:
            choices.insert(0, edge)
        if len(choices) < lacking or (used and lacking == 0):
            return math.inf
        return if_none_is_used[p] + sum(free[chosen] for chosen in choices[:lacking])

    def is_over(edge: Pair, used: bool) -> bool:
        at_p, at_q = (least(p, edge, used) for p in edge)
        return math.inf in (at_p, at_q) or at_p + at_q - branch.slack(edge, used) > budget

    s = [least(p) for p in range(size)]
    closed_if(max(s) > budget)
    for p in (p for p in range(size) if 2 * s[p] > budget):
        others = (q for q in range(size) if q != p and pair(p, q) not in free)
        closed_if(any(s[p] + s[q] > budget for q in others))
    verdicts = []
    for edge in free:
        closes_early = branch.far_end[edge[0]] == edge[1] and len(branch.fixed) < size - 1
        if closes_early or is_over(edge, used=True):
            verdicts.append((edge, False))
        elif is_over(edge, used=False):
            verdicts.append((edge, True))
    return verdicts


# E: eliminations ==================================================================================

GAP = -1
Case = tuple[int, ...]
"""Points and gaps in cyclic order. Two points that follow each other are linked."""


def entries_of(numbers: Sequence[int], name_length: int) -> Iterator[tuple[Case, Sequence[int]]]:
    """Each is some points, a length, and a hint of that length."""
    at = 0
    while at < len(numbers):
        begin = at + name_length + 1
        must(begin <= len(numbers), "a hint is cut short")
        end = begin + numbers[begin - 1]
        must(begin <= end <= len(numbers), "a hint has a wrong length")
        yield tuple(numbers[at : begin - 1]), numbers[begin:end]
        at = end


def eliminate(branch: Branch, numbers: list[int]) -> None:
    cases = Cases(branch)
    for ends, hint in entries_of(numbers, name_length=2):
        p, q = points_of(ends, branch.model.size)
        start = (q, GAP, p)
        if not cases.fails_at_once(start) and not cases.fails_by(start, hint):
            raise Invalid(f"the edge {p}-{q} is eliminated without a reason")
        branch.decide(pair(p, q), used=False)
    thin(branch)


class Cases:
    def __init__(self, branch: Branch) -> None:
        self.branch = branch
        self.edges_at = branch.by_point([*branch.fixed, *branch.free])
        self.weight = cache(self.exchange_weight)

    def exchange_weight(self, p: int, q: int) -> int:
        model = self.branch.model
        penalty = 4 * (model.highest - model.lowest + 1)
        if pair(p, q) in model.fixed:
            return model.weight(p, q, -penalty)
        if pair(p, q) in model.forbidden:
            return model.weight(p, q, penalty)
        return model.weight(p, q, model.cost(p, q))

    def fails_at_once(self, case: Case) -> bool:
        """Its newest edge leads from its last point to its first. The others have been tested."""
        branch = self.branch
        newest = pair(case[-1], case[0])
        if newest not in branch.free and newest not in branch.fixed:
            return True
        if GAP not in case and len(case) < branch.model.size:
            return True
        links = [k for k in range(len(case)) if GAP not in (case[k - 1], case[k])]
        used = {pair(case[k - 1], case[k]) for k in links}
        complete = [p for p in case if p != GAP and is_complete(case, p)]
        left_out = {edge for p in complete for edge in self.edges_at[p]} - used
        if not left_out.isdisjoint(branch.fixed):
            return True
        slack = sum(branch.slack(edge, used=True) for edge in used)
        slack += sum(branch.slack(edge, used=False) for edge in left_out)
        if slack > branch.budget:
            return True
        others = (*combinations(links[1:], 1), *combinations(links[1:], 2))
        return any(self.can_lighten(case, (0, *places)) for places in others)

    def can_lighten(self, case: Case, places: tuple[int, ...]) -> bool:
        """Without the edges that lead to these places, the tour is two or three stretches."""
        stretches = [(case[begin], case[end - 1]) for begin, end in pairwise((*places, len(case)))]
        old = self.weight_between(stretches)
        for order in permutations(stretches[1:]):
            for turned in product(*([stretch, stretch[::-1]] for stretch in order)):
                if self.weight_between([stretches[0], *turned]) < old:
                    return True
        return False

    def weight_between(self, stretches: list[Pair]) -> int:
        return sum(self.weight(stretches[k - 1][1], stretches[k][0]) for k in range(len(stretches)))

    def fails_by(self, case: Case, hint: Sequence[int]) -> bool:
        if not hint or not 0 <= hint[0] < self.branch.model.size:
            return False
        point = hint[0]
        if point in case:
            return not is_complete(case, point) and self.all_ways_fail(case, hint)
        gaps = [k for k, entry in enumerate(case) if entry == GAP]
        return all(self.all_ways_fail((*case[:k], GAP, point, *case[k:]), hint) for k in gaps)

    def all_ways_fail(self, case: Case, hint: Sequence[int]) -> bool:
        point = hint[0]
        if is_complete(case, point):
            known = [p for p in starting_at(case, point) if p != GAP]
            name = known[-1], known[1], known[-2]
            hints = (own for named, own in entries_of(hint[1:], name_length=3) if named == name)
            return self.fails_by(case, next(hints, []))
        for p, q in self.edges_at[point]:
            longer = with_edge(case, point, q if p == point else p)
            if longer is None or self.fails_at_once(longer):
                continue
            if not self.all_ways_fail(longer, hint):
                return False
        return True


def starting_at(case: Case, point: int) -> Case:
    place = case.index(point)
    return case[place:] + case[:place]


def is_complete(case: Case, point: int) -> bool:
    turned = starting_at(case, point)
    return GAP not in (turned[1], turned[-1])


def with_edge(case: Case, point: int, to: int) -> Case | None:
    """Into a gap beside the point. None if `to` is known, and does not lie across that gap."""
    _, *rest = starting_at(case, point)
    if rest[0] == GAP:
        if to not in case:
            return to, *rest, point
        return (*rest[1:], point) if rest[1] == to else None
    if to not in case:
        return point, *rest, to
    return (point, *rest[:-1]) if rest[-2] == to else None


# T: tables ========================================================================================


class Debt:
    """What pieces owe to one cut. A set of edges is an integer, with the bit of each one's leaf."""

    def __init__(self, cut: Cut, tables: "Tables", children: list["Debt"]) -> None:
        bits, edges_at = tables.bits, tables.edges_at
        self.cut = cut
        self.children = children
        self.borders = []
        """For each set that is counted so, the edges that leave it."""
        self.lone_edges = []
        """For each other set, its edge."""
        for members in cut.sets:
            ends = pair(min(members), max(members))
            if cut.has_handle and len(members) == 2 and ends in bits:
                self.lone_edges.append(bits[ends])
                continue
            near = {edge for p in members for edge in edges_at[p]}
            self.borders.append(sum(bits[e] for e in near if not members.issuperset(e)))
        self.odd = 0
        if cut.has_handle:
            self.odd = sum(bits[edge] for edge in tables.forms[cut].odd_edges)
        self.depends_on = self.odd
        for edges in self.borders + self.lone_edges + [child.depends_on for child in children]:
            self.depends_on |= edges
        self.excesses: dict[tuple[int, int], float] = {}

    def owed(self, used: int, held: int) -> float:
        """By a piece that uses these of its node's edges. It is infinite if no tour has that."""
        excess = self.excess(used, held)
        if excess == math.inf or (self.cut.kind == TIGHT and excess):
            return math.inf
        return self.cut.price * excess * (2 if self.cut.has_handle else 1)

    def excess(self, used: int, held: int) -> float:
        """So far. Without a handle, it is the surplus of the sets."""
        key = used & self.depends_on, held & self.depends_on
        if key not in self.excesses:
            self.excesses[key] = self.find_excess(*key)
        return self.excesses[key]

    def find_excess(self, used: int, held: int) -> float:
        surplus: float = len([edge for edge in self.lone_edges if edge & held & ~used])
        for border in self.borders:
            leaving = (used & border).bit_count()
            if border & held == border and (leaving == 0 or leaving % 2 == 1):
                return math.inf
            surplus += max(leaving - 1, 0) // 2
        if not self.cut.has_handle:
            return surplus
        count = surplus + (used & self.odd).bit_count()
        for child in self.children:
            if (excess := child.excess(used, held)) == math.inf:
                return math.inf
            count += excess
        if held == self.depends_on and count % 2 == 0:
            return math.inf
        return count // 2


class Piece(NamedTuple):
    slack: float
    rank: tuple[int, int]
    used: int
    mates: dict[int, int]
    """For each end of a path, its other end."""


@dataclass(eq=False)
class Node:
    held: int
    boundary: set[int]
    debts: set[Debt]
    """Those that depend on edges in and outside it."""
    children: tuple["Node", ...] = ()
    parent: "Node | None" = None
    pieces: list[Piece] = field(default_factory=list)
    floor: float = 0
    """It is infinite once the table is whole."""
    least: float = 0


def fill_tables(branch: Branch, pairs: list[int], children: list[int], *hints: list[int]) -> None:
    must(len({len(array) for array in hints}) == 1, "the floors' arrays differ in length")
    thin(branch)
    tables = Tables(branch, in_groups(points_of(pairs, branch.model.size), 2), children)
    floors: dict[int, dict[int, int]] = {}
    for number, node, floor in zip(*hints, strict=True):
        floors.setdefault(number, {})[node] = floor
    for number in sorted(floors):
        tables.take_a_pass(floors[number])
    tables.take_a_pass({})
    raise Closed  # The root's table is whole, and no tour has turned up.


class Tables:
    def __init__(self, branch: Branch, pairs: list[Sequence[int]], children: list[int]) -> None:
        self.branch = branch
        edges = {*branch.fixed, *branch.free}
        leaves = [pair(p, q) for p, q in pairs]
        listed = [leaf for leaf in leaves if leaf in edges]
        must(sorted(listed) == sorted(edges), "the leaves do not have each edge once")
        must(sorted(children) == list(range(2 * len(leaves) - 2)), "the hierarchy is no tree")
        self.bits = {leaf: 1 << k for k, leaf in enumerate(leaves) if leaf in edges}
        self.edges_at = branch.by_point(edges)
        self.bits_at = [sum(self.bits[edge] for edge in at) for at in self.edges_at]
        self.forms = forms_of(branch.cuts or (), self.edges_at)
        debts: dict[Cut, Debt] = {}
        for cut in branch.cuts or ():
            if cut.has_handle or cut.kind in (SUBTOUR, TIGHT):
                debts[cut] = Debt(cut, self, [debts[child] for child in cut.children])

        self.nodes = [self.leaf(leaf, [*debts.values()]) for leaf in leaves]
        for numbers in in_groups(children, 2):
            must(max(numbers) < len(self.nodes), "a child is not lower than its parent")
            self.nodes.append(self.parent_of(*(self.nodes[k] for k in numbers)))

    def leaf(self, edge: Pair, debts: list[Debt]) -> Node:
        if edge not in self.bits:
            return Node(0, set(), set(), pieces=[Piece(0, (0, 0), 0, {})], floor=math.inf)
        branch, held, (p, q) = self.branch, self.bits[edge], edge
        node = Node(held, {p, q}, {debt for debt in debts if debt.depends_on & held})
        rank = branch.model.weight(p, q, branch.model.cost(p, q)), noise(p, q)
        choices = [Piece(branch.slack(edge, used=True), rank, held, {p: q, q: p})]
        if edge in branch.free:
            choices.append(Piece(branch.slack(edge, used=False), (0, 0), 0, {}))
        for piece in choices:
            owed = [debt.owed(piece.used, held) for debt in node.debts]
            if math.inf not in owed and piece.slack + sum(owed) <= branch.budget:
                node.pieces.append(piece._replace(slack=piece.slack + sum(owed)))
        closed_if(not node.pieces)
        node.floor = math.inf
        node.least = min(piece.slack for piece in node.pieces)
        return node

    def parent_of(self, left: Node, right: Node) -> Node:
        held = left.held | right.held
        boundary = {p for p in left.boundary | right.boundary if self.bits_at[p] & ~held}
        debts = {debt for debt in left.debts | right.debts if debt.depends_on & ~held}
        node = Node(held, boundary, debts, (left, right), least=left.least + right.least)
        left.parent = node
        right.parent = node
        return node

    def take_a_pass(self, floors: dict[int, int]) -> None:
        hinted = {self.nodes[k]: floor for k, floor in floors.items() if 0 <= k < len(self.nodes)}
        order, waiting = [], [self.nodes[-1]]
        while waiting:
            node = waiting.pop()
            if node.floor < math.inf:
                order.append(node)
                waiting += node.children
        for node in reversed(order):
            self.fill(node, hinted.get(node, math.inf))

    def fill(self, node: Node, hinted_floor: float) -> None:
        left, right = node.children
        node.floor = min(hinted_floor, left.floor + right.least, right.floor + left.least)
        siblings = siblings_of(node)
        room = self.branch.budget - sum(sibling.least for sibling in siblings)
        if node.floor > room:
            node.floor = math.inf
        room_beside_distant = self.branch.budget - self.distant_slack(node, siblings)
        dues = {p: self.dues_at(p, node) for p in node.boundary}
        shared_debts = left.debts & right.debts

        best: dict[object, list[Piece]] = {}
        for a, b in self.partners(node, most_slack=min(room, node.floor - 1)):
            both = self.union(a, b, left.boundary & right.boundary)
            if both is None:
                continue
            degrees = [self.degree(both, p) for p in dues]
            due = [dues[p][degree] for p, degree in zip(dues, degrees, strict=True)]
            most_slack = min(room, node.floor - 1, room_beside_distant - sum(due))
            state = tuple(degrees), frozenset(both.mates.items())
            rivals = best.get(state, [])
            if both.slack > most_slack or (rivals and rivals[0].rank < both.rank):
                continue
            # Other cuts depend on only one of the two, which has paid them already.
            slack = both.slack
            for debt in shared_debts:
                slack -= debt.owed(a.used, left.held) + debt.owed(b.used, right.held)
                slack += debt.owed(both.used, node.held)
            if slack <= most_slack:
                tied = [rival for rival in rivals if rival.rank == both.rank]
                best[state] = [*tied, both._replace(slack=slack)]

        node.pieces = [piece for pieces in best.values() for piece in pieces]
        least = min((piece.slack for piece in node.pieces), default=node.floor)
        node.least = max(node.least, least)
        closed_if(node.least > room)

    def degree(self, piece: Piece, p: int) -> int:
        return (piece.used & self.bits_at[p]).bit_count()

    def partners(self, node: Node, most_slack: float) -> Iterator[tuple[Piece, Piece]]:
        """The children's pieces that together give two edges to each point off the boundary."""
        left, right = node.children
        inner = (left.boundary | right.boundary) - node.boundary
        by_degrees: dict[tuple[int, ...], list[Piece]] = {}
        for b in sorted(right.pieces, key=lambda piece: piece.slack):
            by_degrees.setdefault(tuple(self.degree(b, p) for p in inner), []).append(b)
        for a in left.pieces:
            for b in by_degrees.get(tuple(2 - self.degree(a, p) for p in inner), []):
                if a.slack + b.slack > most_slack:
                    break
                yield a, b

    def union(self, a: Piece, b: Piece, shared: set[int]) -> Piece | None:
        """None unless it forms paths."""
        rank = a.rank[0] + b.rank[0], a.rank[1] + b.rank[1]
        both = Piece(a.slack + b.slack, rank, a.used | b.used, dict(a.mates))
        if any(self.degree(both, p) > 2 for p in shared):
            return None
        cycles = 0
        for p, q in b.mates.items():
            if p < q:
                one_end = both.mates.pop(p, p)
                other_end = both.mates.pop(q, q)
                if one_end == q:
                    cycles += 1
                else:
                    both.mates.update({one_end: other_end, other_end: one_end})
        if cycles == 1 and both.used.bit_count() == self.branch.model.size:
            self.branch.face_a_cycle([edge for edge, bit in self.bits.items() if bit & both.used])
        return None if cycles else both

    def distant_slack(self, node: Node, siblings: list[Node]) -> float:
        """Of the largest outside nodes that do not touch the boundary."""
        touching = 0
        for p in node.boundary:
            touching |= self.bits_at[p]
        total: float = 0
        waiting = list(siblings)
        while waiting:
            other = waiting.pop()
            if other.held & touching:
                waiting += other.children
            else:
                total += other.least
        return total

    def dues_at(self, p: int, node: Node) -> list[float]:
        """The least that the point's outside edges pay, if it has 0, 1 or 2 edges inside."""
        branch = self.branch
        outside = [edge for edge in self.edges_at[p] if not self.bits[edge] & node.held]
        if_none_is_used = 0
        extras = []
        for edge in outside:
            ends_that_pay = 2 if node.boundary.issuperset(edge) else 1
            if edge in branch.free:
                unused = branch.slack(edge, used=False) // ends_that_pay
                if_none_is_used += unused
                extras.append(branch.slack(edge, used=True) // ends_that_pay - unused)
        fixed = len(outside) - len(extras)
        dues: list[float] = []
        for degree in range(3):
            lacking = 2 - degree - fixed
            possible = 0 <= lacking <= len(extras)
            dues.append(if_none_is_used + sum(sorted(extras)[:lacking]) if possible else math.inf)
        return dues


def siblings_of(node: Node) -> list[Node]:
    """Of the node and of its ancestors."""
    siblings = []
    while node.parent is not None:
        siblings += [child for child in node.parent.children if child is not node]
        node = node.parent
    return siblings


# K: a 1-tree ======================================================================================


def take_a_one_tree(
    branch: Branch, scale: list[int], potentials: list[int], row: list[int], heights: list[int]
) -> None:
    model = branch.model
    last = model.size - 1
    must(len(scale) == 1 and 0 <= scale[0] <= 61, "a shift is malformed")
    must(len(potentials) == model.size, "it has not one potential for each point")
    must(sorted(row) == list(range(last)) and len(heights) == last - 1, "the row is malformed")
    (shift,) = scale

    def true_weight(p: int, q: int) -> int:
        return (model.cost(p, q) << shift) + potentials[p] + potentials[q]

    def weight(p: int, q: int) -> int:
        if pair(p, q) in model.fixed:
            return -(1 << 63)
        if pair(p, q) in model.forbidden:
            return (1 << 63) - 1
        return true_weight(p, q)

    for place, p in enumerate(row):
        greatest_heights = accumulate(heights[place:], max)
        for q, height in zip(row[place + 1 :], greatest_heights, strict=True):
            must(weight(p, q) >= height, f"the pair {p}-{q} is lighter than the 1-tree allows")
    total = sum(heights) + sum(sorted(weight(p, last) for p in row)[:2])
    total += sum(true_weight(p, q) - weight(p, q) for p, q in model.fixed)
    closed_if(total - 2 * sum(potentials) > branch.limit << shift)


# W: a closed walk =================================================================================

Choice = frozenset[frozenset[tuple[int, int]]]
"""What matters of some uses of edges: the connected groups of their boundary points. Each point
comes with its degree, modulo 2."""


def take_a_walk(
    branch: Branch,
    numbers: list[int],
    potentials: list[int],
    ends: list[int],
    weights: list[int],
    children: list[int],
) -> None:
    model, edges = branch.model, pairs_of(ends, branch.model.size)
    must(len(numbers) == 2 and len(potentials) == model.size, "the walk's numbers are malformed")
    must(len(edges) == len(weights) > 1, "the walk's edges are malformed")
    must(min(weights) >= 0, "an edge of the walk has a negative weight")
    extra, fixed_weight = numbers
    fixed_at = Counter(p for both in model.fixed for p in both)
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(model.size)]
    for (p, q), weight in zip(edges, weights, strict=True):
        arcs[p].append((weight, q))
        arcs[q].append((weight, p))
    for p in range(model.size):
        ways = ways_from(p, arcs)
        for q in range(p):
            if (q, p) in model.fixed:
                weight = fixed_weight
            elif (q, p) in model.forbidden or 2 in (fixed_at[p], fixed_at[q]):
                continue
            else:
                weight = model.cost(q, p) + extra + potentials[p] + potentials[q]
            must(ways.get(q, math.inf) <= weight, f"the pair {p}-{q} is lighter than every way")
    surplus = model.size * extra + 2 * sum(potentials)
    for p, q in model.fixed:
        surplus += fixed_weight - (model.cost(p, q) + extra + potentials[p] + potentials[q])
    closed_if(lightest_walk(edges, weights, children) > branch.limit + surplus)


def ways_from(source: int, arcs: list[list[tuple[int, int]]]) -> dict[int, int]:
    ways: dict[int, int] = {}
    waiting = [(0, source)]
    while waiting:
        way, p = heapq.heappop(waiting)
        if p not in ways:
            ways[p] = way
            for weight, q in arcs[p]:
                heapq.heappush(waiting, (way + weight, q))
    return ways


def lightest_walk(edges: list[Pair], weights: list[int], children: list[int]) -> Number:
    must(sorted(children) == list(range(2 * len(edges) - 2)), "the walk's nodes are no tree")
    degrees = Counter(p for edge in edges for p in edge)
    nodes: list[tuple[Counter[int], dict[Choice, int]]] = []
    """For each: how many edges it has at each boundary point, and its table."""
    for edge, weight in zip(edges, weights, strict=True):
        table = {frozenset(frozenset({(p, 0)}) for p in edge): 0}
        for uses in (1, 2):
            table[frozenset({frozenset((p, uses % 2) for p in edge)})] = uses * weight
        nodes.append((Counter(edge), table))
    for both in in_groups(children, 2):
        must(max(both) < len(nodes), "the walk's nodes are no tree")
        (first_edges, first), (second_edges, second) = (nodes[child] for child in both)
        held, is_last = first_edges + second_edges, len(nodes) == len(children)
        staying = Counter({p: count for p, count in held.items() if count < degrees[p]})
        table = {}
        for (a, of_a), (b, of_b) in product(first.items(), second.items()):
            if (choice := united(a, b, staying, is_last)) is not None:
                table[choice] = min(table.get(choice, of_a + of_b), of_a + of_b)
        first.clear()
        second.clear()
        nodes.append((staying, table))
    return min(nodes[-1][1].values(), default=math.inf)


def united(a: Choice, b: Choice, staying: Counter[int], is_last: bool) -> Choice | None:
    """None if a point that leaves the boundary is odd, or a group that leaves is not the walk."""
    groups = [dict(group) for group in a]
    for group in b:
        merged = dict(group)
        for other in [each for each in groups if not each.keys().isdisjoint(merged)]:
            groups.remove(other)
            merged.update({p: (merged.get(p, 0) + odd) % 2 for p, odd in other.items()})
        groups.append(merged)
    if any(odd and p not in staying for group in groups for p, odd in group.items()):
        return None
    kept = [frozenset(item for item in group.items() if item[0] in staying) for group in groups]
    is_connected = len(kept) == 1 if is_last else all(kept)
    return frozenset(kept) if is_connected else None


# The whole ========================================================================================


class Proved(NamedTuple):
    """No answer to the certificate's own question is shorter than the bound. Both are exact."""

    question: Question
    tour: list[int]
    length: Number
    lower_bound: Number


def read_model(
    problem: Problem, certificate: Certificate, question: Question, arrays: list[list[int]]
) -> Model:
    kept, offsets, leaps = arrays
    must(problem.size > 0, "it has a claim about no points")
    if problem.metric == "EXPLICIT":
        return MatrixModel(problem, certificate, question, offsets)
    return PointModel(problem, certificate, question, kept, leaps)


def check(problem: Problem, data: bytes) -> Proved:
    """Raises `Invalid` unless the certificate in `data` proves all that it claims."""
    certificate = Certificate(data)
    must(certificate.field("points", int) == problem.size, "it is for another number of points")
    must(certificate.field("metric", str) == problem.metric, "it is for another metric")
    require_measurable(problem)
    kind, arrays = certificate.record()
    must(kind == "Q", "it does not begin with its question")
    tour, fixed, forbidden, far, *of_the_model = arrays
    question = read_question(problem, certificate, fixed, forbidden)

    stated = certificate.field("length", int, float, type(None))
    length: Number = math.inf
    if tour or problem.size == 0:
        length = length_of(problem, steps_of(tour, problem, question))
        must(stated is not None, "it has a tour, but no length")
        agrees = stated == length if problem.whole else math.isclose(stated, length, rel_tol=1e-9)
        must(agrees, "its tour has another length")
    else:
        must(stated is None, "it has a length, but no tour")

    bounds: list[Number] = [-math.inf if problem.matrix else 0]
    if far:
        must(problem.metric == "euclidean" and len(far) == 2, "its far points prove nothing")
        way = Fraction(length_of(problem, pairs_of(far, problem.size)))
        way = way * (1 - Fraction(1, 10**12)) - Fraction(math.ulp(0))  # For its rounding.
        bounds.append(way if question.path else 2 * way)
    claim = certificate.field("bound", int, type(None))
    if claim is not None:
        model = read_model(problem, certificate, question, of_the_model)
        follow_the_tree(certificate, model, limit=claim - 1)
        bounds.append(model.length_bound(claim))
    must(not certificate.stream.read(1), "it goes on after its proof")
    # A true length below 1e-308 may have been rounded down by much of itself.
    coarseness = (problem.size + 1) * Fraction(math.ulp(0)) if not problem.whole else 0
    must(max(bounds) <= length + coarseness, "its bound is above its own tour")
    return Proved(question, tour, length, min(max(bounds), length))


def report(problem: Problem, proved: Proved) -> str:
    def shown(number: Number) -> str:
        is_whole = problem.whole and number not in (math.inf, -math.inf)
        return str(int(number) if is_whole else float(number))

    question = proved.question
    what = f"a path, start {question.start}, end {question.end}" if question.path else "a tour"
    lines = [
        "certificate  valid, for this question alone:",
        f"question     {what}; fixed {question.fixed}; forbidden {question.forbidden}",
        f"length       {shown(proved.length)}",
        f"lower bound  {shown(proved.lower_bound)}",
    ]
    return "\n".join(lines)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Check a certificate of etsp, without etsp.")
    parser.add_argument("problem", help="a TSPLIB file")
    parser.add_argument("certificate")
    parser.add_argument("--metric", choices=[*AXES, "euclidean"], help="in place of the file's own")
    flags = parser.parse_args(arguments)
    try:
        with open(flags.problem, encoding="utf-8-sig", errors="replace") as file:
            problem = read_tsplib(file.read(), flags.metric)
        with open(flags.certificate, "rb") as binary:
            proved = check(problem, binary.read())
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except Unreadable as error:
        print(f"error: {flags.problem}: {error}", file=sys.stderr)
        return 2
    except (Invalid, ArithmeticError, RecursionError) as error:
        print(f"invalid certificate: {flags.certificate}: {error}", file=sys.stderr)
        return 1
    print(report(problem, proved))
    return 0


if __name__ == "__main__":
    sys.exit(main())
