"""A problem that is points under a metric: its lengths, its model and its tolerance."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise, starmap

from ..problem import Problem, source_of
from ..sources.points import Points as GivenPoints
from ..support.arrays import Floats
from . import rules
from .coordinates import MEAN_RADIUS, numbers_of, positions_of, require_measurable, widest_range
from .model import TOLERANCE, Length, Measured, Model, Recipe
from .omissions import leaps_in, may_keep_only
from .question import Pair, Question, pairs_in
from .reading import Numbers
from .rejection import require

_ROUNDING = Fraction(51, 100)
"""In units: a half for making a cost whole, and a little for squares that vanish."""
_PRECISION = Fraction(1, 2**53)
"""What one operation on doubles can be off by, as a share of its result."""
_OPERATIONS = 16
"""More than a distance takes, besides one for each axis."""
_VECTOR_PRECISION = Fraction(1, 2**48)
"""What the vectors of two places can be off by, as a share of the widest range of all."""
_SMALLEST_DOUBLE = math.ulp(0.0)
_FAR_SHRINKING = 1 - 1e-12
"""It outweighs the rounding of one distance."""


class Points:
    def __init__(self, problem: Problem) -> None:
        source = source_of(problem)
        assert isinstance(source, GivenPoints)
        self._metric = problem.metric
        self.whole = self._metric not in ("euclidean", "great_circle")
        self._points: Floats = source.points
        # Where doubles cannot hold the numbers as given, reading has moved them to their corner.
        if source.from_corner is not None and self._metric not in ("GEO", "great_circle"):
            self._points = source.from_corner
        self._numbers = self._points
        if len(problem):
            self._numbers = numbers_of(self._points, self._metric)
            require_measurable(self._numbers, self._metric)

    def measure(self, stops: list[int]) -> Measured:
        ruler = rules.Ruler(self._metric, self._numbers, exponent=0)
        if self.whole:
            total = sum(starmap(ruler.rounded, pairwise(stops)))
            return Measured(stops, total, longest=total)
        if self._metric == "euclidean":  # Unlike the ruler, this loses no square that vanishes.
            steps = starmap(math.dist, pairwise(self._points[stops].tolist()))
        else:
            steps = starmap(ruler.unrounded, pairwise(stops))
        length = Fraction(math.fsum(steps))
        # This matters only for steps below 1e-308, which a double holds to just a few digits.
        coarseness = len(stops) * Fraction(_SMALLEST_DOUBLE) if length else 0
        return Measured(stops, length, longest=length + coarseness)

    def least_length(self, question: Question, far: Numbers) -> Length:
        """Without a proof. A path leads from each point to each other, and a tour back again."""
        if not far:
            return 0
        require(self._metric == "euclidean", "its far points prove nothing in this metric")
        require(len(far) == 2, "its far points are malformed")
        [(p, q)] = pairs_in(far, question.size)
        way = math.dist(self._points[p], self._points[q]) * _FAR_SHRINKING - _SMALLEST_DOUBLE
        way = max(way, 0)
        return Fraction(way if question.path else 2 * way)

    def model(self, question: Question, recipe: Recipe, meter: rules.Meter) -> Model:
        scale = recipe.scale
        numbers = self._kept_numbers(question, recipe.kept, meter)
        fixed = _renumbered([*question.fixed, *question.hub_edges], recipe.kept)
        forbidden = _renumbered(question.forbidden, recipe.kept)
        if recipe.leaps:
            plain_and_true = question.is_plain and self._metric == "euclidean"
            require(plain_and_true, "it forbids leaps that may be needed")
            forbidden = leaps_in(recipe.leaps, numbers, meter)
        ruler = rules.Ruler(self._metric, numbers, scale.exponent)
        costs = rules.PointCosts(ruler, scale, hub=question.path, fixed=fixed, forbidden=forbidden)
        positions = positions_of(numbers, self._metric, scale.exponent)
        if self.whole:
            return Model(costs, scale.unit, positions=positions)

        steps, axes = numbers.shape
        error = _ROUNDING
        if self._metric == "great_circle":
            extent = Fraction(widest_range(numbers)) * Fraction(MEAN_RADIUS) / scale.unit
            error += _VECTOR_PRECISION * extent
        return Model(
            costs,
            scale.unit,
            error=steps * error,
            relative_error=(_OPERATIONS + axes) * _PRECISION,
            positions=positions,
        )

    def _kept_numbers(self, question: Question, kept: Numbers, meter: rules.Meter) -> Floats:
        if not kept:
            return self._numbers
        require(rules.are_distinct(kept, question.size), "its order is malformed")
        if len(kept) < question.size:
            reason = "it leaves out points that matter"
            require(question.is_plain, reason)
            require(may_keep_only(kept.tolist(), self._points, self._metric, meter), reason)
        return numbers_of(self._points[kept.tolist()], self._metric)

    def counts_as_shortest(self, question: Question, tour: Measured, bound: Length) -> bool:
        """Within the tolerance of docs/optimal.md."""
        tolerance = 0 if self.whole else TOLERANCE * tour.length
        return tour.longest - bound <= tolerance


def _renumbered(pairs: Iterable[Pair], kept: Sequence[int]) -> list[Pair]:
    """There are pairs only if all points are kept. The hub stays the last."""
    pairs = list(pairs)
    if not pairs or not kept:
        return pairs
    number = {point: k for k, point in enumerate([*kept, len(kept)])}
    return [(number[p], number[q]) for p, q in pairs]
