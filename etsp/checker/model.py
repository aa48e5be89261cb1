"""The question as closed tours in whole costs, and the way back to lengths.

Each answer to the question gives a tour of the model, whose cost plus `constant` is at most its
length in units of 2^exponent, but for rounding. So a bound on the costs bounds the lengths.
"""

import math
from fractions import Fraction

import numpy as np

from ..problem import Problem
from ..support.arrays import Floats, Integers
from .question import Question
from .reading import Reader, is_within, require
from .rules import FORBIDDEN, Costs

_EARTH_RADIUS, _GEO_RADIUS, _GEO_PI = 6371.0088, 6378.388, 3.141592
_WIDEST = 2**61
"""Two offsets of half this can be taken from an entry of this size within 64 bits."""


class Model:
    """Nothing here trusts the certificate: any unit, cap, numbering and offsets are valid."""

    def __init__(
        self, question: Question, reader: Reader, kept: Integers, offsets: Integers
    ) -> None:
        self._question, self._problem = question, question.problem
        self._highest, self._tie_bits = reader.field("highest", int), reader.field("tie_bits", int)
        self._exponent = reader.field("exponent", int)
        sane = 0 <= self._highest < _WIDEST and 0 <= self._tie_bits < 53
        require(sane and abs(self._exponent) <= 1200, "its costs are malformed")
        self._fixed = sorted(question.fixed)
        """With the two that hold a path's ends to the hub, which is one more point."""
        self._fixed += [] if question.start is None else [(question.size, question.start)]
        self._fixed += [] if question.end is None else [(question.end, question.size)]
        self.constant = 0
        self._error = self._relative_error = Fraction(0)
        """By how much a cost can exceed its step's length: in units, and as a share of itself."""
        self.positions: Floats | None = None
        """If there are any, no cost is less than the distance between two of these, minus 2."""
        self.costs = self._of_matrix(offsets) if self._problem._matrix else self._of_points(kept)

    def _of_points(self, kept: Integers) -> Costs:
        question, metric = self._question, self._problem.metric
        whole, points = metric.isupper(), _points_of(self._problem)
        require(not (whole and self._exponent), "its costs are malformed")
        kept = kept if len(kept) else np.arange(len(points))
        require(is_within(kept, len(points)), "its numbering is malformed")
        require(np.bincount(kept).max() == 1, "its numbering is malformed")
        # By the triangle inequality, leaving out points never lengthens a tour.
        free = not (whole or question.path or question.fixed or question.forbidden)
        require(free or len(kept) == len(points), "it leaves out points that matter")
        number = np.full(len(points) + 1, len(kept))
        number[kept] = np.arange(len(kept))

        unit = self._exponent
        numbers, radius = _numbers(metric, points[kept]), 1.0
        positions = numbers - numbers.min(axis=0)
        if metric == "GEO":
            north, east = numbers.T
            ring, radius = np.cos(north), _GEO_RADIUS
            positions = np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])
        elif metric == "great_circle":
            radius = _EARTH_RADIUS
        elif metric[:3] in ("ATT", "MAX"):
            radius = 1 / math.sqrt(10 if metric == "ATT" else 3)
        extent = Fraction(float(np.abs(positions).max()) * radius) / Fraction(2) ** unit
        if extent < 2**51:
            self.positions = np.ldexp(positions, -unit) * (radius * (1 - 1e-9))
        if not whole:
            # Half a unit for the rounding, and for each operation on doubles 2^-53 of its result.
            self._error = Fraction(51, 100) + extent / 2**48 * (metric == "great_circle")
            self._relative_error = Fraction(numbers.shape[1] + 16, 2**53)
        fixed, forbidden = (
            number[np.array(pairs, np.int64)].tolist()
            for pairs in (self._fixed, sorted(question.forbidden))
        )
        given = unit, self._highest, self._tie_bits, question.path, fixed, forbidden
        return Costs(metric, numbers, *given)

    def _of_matrix(self, offsets: Integers) -> Costs:
        units, absent, fixed = self._in_units()
        size = len(units)
        fixed = sorted({(min(pair), max(pair)) for pair in fixed}) if size > 2 else []
        require(len(offsets) == size + 1, "its offsets are malformed")
        usual, own = int(offsets[0]), offsets[1:]
        require(is_within(own + _WIDEST // 2, _WIDEST), "its offsets are too large")
        # Each edge that is not fixed gives up `usual`, and the offsets of its two ends.
        self.constant = usual * size * (size > 1) + 2 * sum(own.tolist()) * (size > 1)
        settled = [(p, q) for p, q in fixed if not absent[p, q]]
        for p, q in settled:
            self.constant += int(units[p, q]) - usual - int(own[p]) - int(own[q])
            units[p, q] = units[q, p] = usual
        units[absent] = usual
        require(int(units.min()) >= usual - _WIDEST, "its offsets are too large")
        np.minimum(units, min(usual + _WIDEST, FORBIDDEN), out=units)
        for offset in (usual, own, own[:, None]):
            units -= offset
        np.minimum(units, self._highest, out=units)
        units[absent] = FORBIDDEN
        for p, q in settled:
            units[p, q] = units[q, p] = 0
        return Costs("EXPLICIT", units, 0, self._highest, self._tie_bits, False, fixed, [])

    def _in_units(self) -> tuple[Integers, np.typing.NDArray[np.bool_], list[tuple[int, int]]]:
        """A symmetric matrix, which pairs are absent from it, and which are fixed."""
        question, matrix = self._question, self._problem._matrix
        assert matrix is not None
        units = matrix.entries
        if units.dtype.kind == "f":
            with np.errstate(over="ignore"):
                units = np.minimum(np.rint(np.ldexp(units, -self._exponent)), 2.0**62)
                exact = (np.ldexp(units, self._exponent) <= matrix.entries).all()
            require(units.min() >= -(2.0**62), "its unit is too fine")
            self._error = Fraction(0 if exact else 1, 2)
        else:
            require(not self._exponent, "its costs are malformed")
        absent = np.eye(question.size + question.path, dtype=np.bool_)
        if matrix.missing is not None:
            absent[: question.size, : question.size] |= matrix.missing
        for pair in question.forbidden:
            absent[pair] = True
        whole = np.pad(units.astype(np.int64), (0, int(question.path)))
        if matrix.symmetric:
            return whole, absent | absent.T, self._fixed
        # A tour arrives at point p, takes a fixed edge to point half + p, and leaves from there.
        half, zeros, ones = len(whole), np.zeros_like(whole), np.ones_like(absent)
        np.fill_diagonal(absent, False)
        fixed = [(half + p, q) for p, q in [*self._fixed, *((p, p) for p in range(half))]]
        both = np.block([[zeros, whole.T], [whole, zeros]])
        return both, np.block([[ones, absent.T], [absent, ones]]), fixed

    def length_bound(self, units: int) -> float:
        """On the length of an answer whose cost and constant add up to at least this."""
        if _is_whole(self._problem):
            return units
        least = units - abs(units) * self._relative_error - self._question.size * self._error
        exact = least * Fraction(2) ** self._exponent
        return float(exact) if float(exact) <= exact else math.nextafter(float(exact), -math.inf)


def length_of(problem: Problem, steps: Integers) -> float:
    if problem._matrix is not None:
        lengths = problem._matrix.entries[steps[:, 0], steps[:, 1]].tolist()
    else:
        numbers = _numbers(problem.metric, _points_of(problem))
        costs = Costs(problem.metric, numbers, 0, 2**62, 0, False, [], [])
        lengths = [*map(costs.distance, *steps.T.tolist())]
    return sum(lengths) if _is_whole(problem) else math.fsum(lengths)


def _is_whole(problem: Problem) -> bool:
    matrix = problem._matrix
    return problem.metric.isupper() if matrix is None else matrix.entries.dtype.kind == "i"


def _points_of(problem: Problem) -> Floats:
    """Where doubles cannot hold the numbers as given, reading has moved them to their corner."""
    assert problem.points is not None
    spherical = problem.metric in ("GEO", "great_circle")
    return problem.points if spherical or problem._from_corner is None else problem._from_corner


def _numbers(metric: str, points: Floats) -> Floats:
    """Coordinates; radians for GEO; and for great_circle, how far east, north and up each place is
    from the first on the unit sphere, which keeps the error small beside the places' extent."""
    if metric == "GEO":
        radians: Floats = _GEO_PI * (np.trunc(points) + 5 * (points - np.trunc(points)) / 3) / 180
        return radians
    if metric != "great_circle":
        return points

    def near(degrees: float, other: float) -> float:
        return degrees - 360 * round((degrees - other) / 360)

    def sine(degrees: float, divisor: int = 1) -> float:
        return math.sin(math.pi / 180 * degrees / divisor)

    (first, meridian), vectors = points[0].tolist(), []
    meridian = near(meridian, 0)
    for latitude, longitude in points.tolist():
        north, east = latitude - first, near(near(longitude, 0), meridian) - meridian
        ring = sine(90 - abs(latitude))
        inwards = 2 * ring * (sine(east, 2) * sine(east, 2))
        up = -2 * (sine(north, 2) * sine(north, 2)) - sine(90 - abs(first)) * inwards
        vectors.append((ring * sine(east), sine(north) + sine(first) * inwards, up))
    return np.array(vectors)
