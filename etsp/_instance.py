"""A problem in the form that both methods work on: whole costs, and positions in space."""

import math
from dataclasses import dataclass

import numpy as np

from ._arrays import Floats, Indices
from ._core.context import Context
from ._core.geometry import Costs
from ._metrics import METRICS, geo_radians, on_unit_sphere
from .errors import InputError
from .problem import Problem

RELATIVE_TOLERANCE = 1e-9
"""With true lengths, `optimal` means that no tour is shorter by more than this share."""

_LARGEST_WHOLE_COST = 2**50
"""Up to here a double holds a distance well enough to round it."""
_LARGEST_TOTAL = 2**61
_MOST_POINTS_WITH_MATRIX = 1024
_MOST_POINTS_WITH_GEO_MATRIX = 2048


@dataclass(frozen=True)
class Instance:
    size: int
    costs: Costs
    positions: Floats
    """Where the points lie, for neighbours and separators."""
    unit: float | None = None
    """The length of one unit of cost, where costs are rounded lengths; else costs are exact."""

    def step(self, cost: int) -> int:
        """By how much a tour must beat one of this cost in order to count as shorter."""
        if self.unit is None:
            return 1
        # Rounding moves each of the two tours by up to half a unit an edge.
        return max(1, int(0.9 * RELATIVE_TOLERANCE * cost) - self.size)

    def length(self, tour: Indices) -> float:
        if self.unit is None:
            return self.costs.of_tour(tour)
        points = self.positions[tour]
        steps = points - np.concatenate([points[1:], points[:1]])
        return math.fsum(np.sqrt((steps * steps).sum(axis=1)).tolist()) * self.unit

    def length_bound(self, cost_bound: int) -> float:
        """A lower bound on lengths, from one on costs."""
        if self.unit is None:
            return cost_bound
        return max(0.0, (cost_bound - self.size) * self.unit * (1 - 1e-14))


def prepare(context: Context, problem: Problem) -> Instance:
    metric = METRICS[problem.metric]
    points = problem.points
    size, dimension = points.shape
    small = size <= _MOST_POINTS_WITH_MATRIX
    if metric.rule == "geo":
        radians = geo_radians(points)
        costs = Costs(context, "geo", radians, with_matrix=size <= _MOST_POINTS_WITH_GEO_MATRIX)
        return Instance(size, costs, on_unit_sphere(radians))
    low = points.min(axis=0) if size else np.zeros(dimension)
    sides = points.max(axis=0) - low if size else low
    if metric.whole:
        if sides.sum() > min(_LARGEST_WHOLE_COST, _LARGEST_TOTAL / max(size, 1)):
            raise InputError(
                f"the points span {sides.max():.3g}, too far for the whole distances of "
                f"{metric.name} to be exact; scale them down, or use the metric 'euclidean'"
            )
        return Instance(size, Costs(context, metric.rule, points, with_matrix=small), points)
    exponent = _scale_exponent(size, sides)
    # Scaling by a power of two is exact. An axis far from 0 is moved, which is exact as well.
    origin = np.where(np.abs(low) > 4 * sides, low, 0.0)
    scaled = np.ldexp(points - origin, exponent)
    costs = Costs(context, "rounded", scaled, with_matrix=small)
    return Instance(size, costs, scaled, math.ldexp(1.0, -exponent))


def _scale_exponent(size: int, sides: Floats) -> int:
    """The power of two that turns true lengths into costs.

    A tour is at least twice the longest side of the bounding box. Making that side at least
    size * 2^32 keeps the rounding of a whole tour near a tenth of the tolerance.
    """
    longest = float(sides.max())
    if longest == 0:
        return 0
    diagonal = math.sqrt(float(((sides / longest) ** 2).sum()))
    target = min(size * 2.0**33, _LARGEST_WHOLE_COST / diagonal, _LARGEST_TOTAL / size / diagonal)
    return min(math.floor(math.log2(target) - math.log2(longest)), 1074)
