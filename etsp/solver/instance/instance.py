"""Building an instance, and translating its tours and bounds back."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._core.instance import Costs
from ..._core.support import Context
from ...problem import Problem
from ...support.arrays import Floats, Indices, inverse
from ...support.blocks import never
from ...support.edges import on_tour, tour_edges
from ...variant import Variant
from .coordinates import along_a_curve, coordinates_of, geometry_of_points, unrounded_lengths
from .lengths import step_lengths, steps_of, total_length
from .matrix import geometry_of_matrix
from .numbering import Numbering, place_hub
from .scale import Constraints, Geometry, penalty_for
from .twins import merge_twins

_MOST_UNSORTED = 3000
"""More points are numbered along a curve. That keeps neighbours together in the cache, and makes
their plain order a fair tour."""
_MOST_SORTED_AXES = 6
"""With more, neighbours are too far apart on any curve for that."""
_MOST_ROWS_PREPARED_AT_ONCE = 2500
"""Of a matrix. They take a few tenths of a second."""
_MOST_TIE_BITS = 44
"""A double computes the tie-breaking cost, and resolves little more."""
_MOST_MATRIX_WORK = 2**29
"""Filling a matrix cannot be interrupted, so in very many dimensions there is none."""
_MOST_POINTS_WITH_BRIEF_MATRIX = 400
"""A worker's task is too short to earn back filling a larger one."""
MOST_POINTS_WITH_MATRIX = 1500
"""A larger matrix falls out of the cache, and computing a cost is then as quick as a look-up."""
_SLOW_METRIC_FACTOR = 1.4
"""A matrix pays for more points where the metric needs trigonometry."""


@dataclass(frozen=True)
class Blueprint:
    """All that an instance is built from. Unlike one, it can go to another thread or process."""

    problem: Problem
    numbering: Numbering
    geometry: Geometry
    fixed: Indices
    forbidden: Indices
    """Those that the geometry does not already count as missing."""
    hub: bool = False
    """Whether a hub is to be added. A matrix has it as a row of its own."""

    def build(self, context: Context) -> "Instance":
        """For a short spell of work, in which a large matrix of costs would not pay."""
        if len(self.forbidden) > len(self.geometry.positions):  # Each cost would search them.
            return Instance(context, self)
        return Instance(context, self, _MOST_POINTS_WITH_BRIEF_MATRIX)


class Instance:
    """A symmetric problem in whole costs, whose answer is a closed tour.

    Attributes:
        size: The number of points, as variant.py makes them.
        plain: The geometry's own costs.
        costs: What a tour pays. A forbidden pair has a prohibitive cost.
        exchange_costs: The same, but a fixed pair has a hugely negative cost. No exchange that
            shortens a tour in these costs adds a forbidden edge or removes a fixed one.
    """

    def __init__(
        self,
        context: Context,
        blueprint: Blueprint,
        most_with_matrix: int = MOST_POINTS_WITH_MATRIX,
    ) -> None:
        self.context, self.blueprint = context, blueprint
        self.problem, self.numbering = blueprint.problem, blueprint.numbering
        self.geometry = geometry = blueprint.geometry
        self.hub, self.fixed = blueprint.hub, blueprint.fixed
        points = len(geometry.positions)
        self.size = points + self.hub
        self.edges = points - 1 if self.hub else points * (points > 1)
        """How many edges a tour pays for."""
        self.forbidden_pairs = len(blueprint.forbidden) + geometry.missing
        self.positions: Floats = geometry.positions
        slow = geometry.rule in ("geo", "sphere")
        small = points <= most_with_matrix * (_SLOW_METRIC_FACTOR if slow else 1)
        self._small = small and points**2 * self.positions.shape[1] <= _MOST_MATRIX_WORK
        self.costs = self.exchange_costs = self.plain = geometry.costs(context, self._small)
        self.constrained = bool(self.hub or len(self.fixed) or self.forbidden_pairs)
        self.penalty = 0
        if self.constrained:
            self._constrain()

    def _constrain(self) -> None:
        if self.hub:
            self.positions = place_hub(self.positions, self.fixed)
        if len(self.fixed) or self.forbidden_pairs:
            self.penalty = penalty_for(self.geometry.lowest, self.geometry.highest, self.size)
        self.costs = self.exchange_costs = self._costs(self.fixed[:0])
        if len(self.fixed):
            self.exchange_costs = self._costs(self.fixed)

    def _costs(self, rewarded: Indices, tie_bits: int = 0) -> Costs:
        constraints = Constraints(self.hub, rewarded, self.blueprint.forbidden, self.penalty)
        return self.geometry.costs(self.context, self._small, constraints, tie_bits)

    @cached_property
    def pruning_costs(self) -> Costs:
        """The exchange costs with ties broken, in as many bits as are free.

        Every rule that prunes by these keeps every tour that is best in them, and such a tour is a
        shortest one. Rules that broke ties each in its own way could together remove them all.
        """
        return self._costs(self.fixed, self.tie_bits) if self.tie_bits else self.exchange_costs

    @property
    def tie_bits(self) -> int:
        largest = max(self.geometry.highest, -self.geometry.lowest, self.penalty) + 1
        bits = min(61 - (largest * max(self.size, 8)).bit_length(), _MOST_TIE_BITS)
        return bits if 2**bits > 4 * self.size else 0

    def step(self, cost: int) -> int:
        return self.geometry.scale.step(cost, self.edges)

    def resolves(self, cost: int) -> bool:
        """Whether rounding is within the tolerance for a tour of this cost.

        It is not only for over ten thousand points that lie nearly on a line.
        """
        return self.geometry.scale.exact or cost == 0 or self.step(cost) > 1

    def allows(self, tour: Indices) -> bool:
        return not self.penalty or (
            bool(on_tour(self.fixed, tour).all())
            and len(self.allowed(tour_edges(tour))) == self.size
        )

    def allowed(self, ends: Indices) -> Indices:
        """Those edges that are not forbidden."""
        return ends[self.costs.of_edges(ends) < self.penalty] if self.forbidden_pairs else ends

    def uses_capped_cost(self, tour: Indices) -> bool:
        geometry = self.geometry
        return geometry.capped and bool(
            (self.plain.of_edges(tour_edges(tour)) >= geometry.highest).any()
        )

    def plain_tour(self) -> Indices:
        """The points in the order in which they come. It may break constraints."""
        if self.numbering.doubled:
            return self.numbering.from_problem(np.arange(len(self.problem), dtype=np.int32))
        return np.arange(self.size, dtype=np.int32)

    @property
    def along_a_curve(self) -> bool:
        """Whether the points are numbered so."""
        return self.geometry.rule != "matrix" and _is_sorted(self.geometry.positions)

    def with_hub(self, order: Indices) -> Indices:
        return np.append(order, np.int32(self.size - 1)) if self.hub else order

    def length(self, tour: Indices) -> float:
        """Of a tour that meets the constraints."""
        if self.problem.distances is not None:
            steps = steps_of(self.numbering.to_problem(tour), self.numbering.variant.path)
            return total_length(self.problem, step_lengths(self.problem, steps))
        if self.geometry.scale.exact:
            return self.costs.of_tour(tour)
        ends = tour_edges(tour)
        if self.hub:
            ends = ends[ends.max(axis=1) < self.size - 1]
        return math.fsum(unrounded_lengths(self.geometry, ends).data)

    def length_bound(self, cost: int) -> float:
        bound = self.geometry.scale.length_bound(cost, self.edges)
        matrix = self.problem._matrix
        if matrix is None:
            return max(bound, type(bound)(0))
        if matrix.entries.dtype.kind == "i":
            return bound
        return float(bound) if float(bound) <= bound else math.nextafter(bound, -math.inf)


def _is_sorted(points: Floats) -> bool:
    return len(points) > _MOST_UNSORTED and points.shape[1] <= _MOST_SORTED_AXES


def is_slow_to_prepare(problem: Problem) -> bool:
    """If so, `prepare` gives up at the deadline."""
    rows = len(problem) * (1 if problem.symmetric else 2)
    return problem._matrix is not None and rows > _MOST_ROWS_PREPARED_AT_ONCE


def prepare(
    context: Context,
    problem: Problem,
    variant: Variant,
    at_least: float = 0,
    merge: bool = True,
) -> Instance:
    """There must be at least one point. `at_least` is as for `geometry_of_matrix`."""
    size = len(problem)
    if problem._matrix is not None:
        check = context.check if is_slow_to_prepare(problem) else never
        geometry, fixed = geometry_of_matrix(
            problem._matrix, problem.points, variant, at_least, check
        )
        numbering = Numbering(size, variant, doubled=not problem.symmetric)
        return Instance(context, Blueprint(problem, numbering, geometry, fixed, fixed[:0]))
    (points, metric), renumbered = coordinates_of(problem), None
    fixed, forbidden = variant.fixed, variant.forbidden
    if variant.path:
        fixed = np.concatenate([fixed, np.sort(variant.hub_edges(size), axis=1)])
    elif merge and not len(fixed) and not len(forbidden):
        points, renumbered = merge_twins(context, points, metric)
    if _is_sorted(points):
        order = along_a_curve(points)
        rank = inverse(np.append(order, len(order)) if variant.path else order)
        points, renumbered = points.take(order, 0), rank if renumbered is None else rank[renumbered]
        fixed, forbidden = (np.sort(rank[ends]).astype(np.int32) for ends in (fixed, forbidden))
    numbering = Numbering(size, variant, renumbered=renumbered)
    geometry = geometry_of_points(points, metric)
    return Instance(
        context, Blueprint(problem, numbering, geometry, fixed, forbidden, variant.path)
    )
