"""A problem as both methods see it: symmetric whole costs, whose answer is a closed tour."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._core.instance import Costs, penalty_for, step_for
from ..._core.support import Context
from ...problem import Problem
from ...support.arrays import Floats, Indices, Integers
from ...support.caching import cached_property
from ...support.edges import on_tour, tour_edges
from ...variant import Variant
from .coordinates import unrounded_lengths
from .geometry import Geometry
from .lengths import tour_length
from .reductions.chain import Chain
from .reductions.constraints import Constraints
from .reductions.curve import along_a_curve, is_sorted
from .reductions.direction import Doubling
from .reductions.path import place_hub
from .reductions.renumbering import Renumbering

_MOST_TIE_BITS = 44
"""A double computes the tie-breaking cost, and resolves little more."""
_MOST_MATRIX_WORK = 2**29
"""Filling a matrix cannot be interrupted, so in very many dimensions there is none."""
_MOST_POINTS_WITH_BRIEF_MATRIX = 400
"""A larger one is not earned back in a worker's task, nor where the costs are quick to compute."""
MOST_POINTS_WITH_MATRIX = 1500
"""A larger matrix falls out of the cache, and computing a cost is then as quick as a look-up."""
_SLOW_METRIC_FACTOR = 1.4
"""A matrix pays for more points where the metric needs trigonometry."""


@dataclass(frozen=True)
class Blueprint:
    """All that an instance is built from. Unlike one, it can go to another thread or process."""

    problem: Problem
    variant: Variant
    reductions: Chain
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
    """Its `reductions` map tours and bounds back to the problem.

    Attributes:
        size: The number of points, after the reductions.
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
        self.problem, self.reductions = blueprint.problem, blueprint.reductions
        self.geometry = geometry = blueprint.geometry
        self.hub, self.fixed = blueprint.hub, blueprint.fixed
        points = len(geometry.positions)
        self.size = points + self.hub
        self.edges = paid_edges(self.size, self.hub)
        """How many edges a tour pays for."""
        self.forbidden_pairs = len(blueprint.forbidden) + geometry.missing
        self.positions: Floats = geometry.positions
        slow = geometry.rule in ("geo", "sphere")
        if _has_quick_costs(blueprint):
            most_with_matrix = _MOST_POINTS_WITH_BRIEF_MATRIX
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
        constraints = replace(self.constraints, rewarded=rewarded)
        return self.geometry.costs(self.context, self._small, constraints, tie_bits)

    @property
    def constraints(self) -> Constraints:
        return Constraints(self.hub, self.fixed, self.blueprint.forbidden, self.penalty)

    @cached_property
    def pruning_costs(self) -> Costs:
        """The exchange costs with ties broken, in as many bits as are free.

        Every rule that prunes by these keeps every tour that is best in them, and such a tour is a
        shortest one. Rules that broke ties each in its own way could together remove them all.
        """
        return self._costs(self.fixed, self.tie_bits) if self.tie_bits else self.exchange_costs

    @property
    def stops(self) -> int:
        """How many were doubled for their one-way distances, or 0."""
        return 0 if self.problem.symmetric else self.size // 2

    @property
    def tie_bits(self) -> int:
        largest = max(self.geometry.highest, -self.geometry.lowest, self.penalty) + 1
        bits = min(61 - (largest * max(self.size, 8)).bit_length(), _MOST_TIE_BITS)
        return bits if 2**bits > 4 * self.size else 0

    def step(self, cost: int) -> int:
        return step_for(self.geometry.scale.resolution(self.edges), cost)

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
        if self.problem.symmetric:
            return np.arange(self.size, dtype=np.int32)
        return Doubling(self.size // 2).forward(np.arange(self.size // 2, dtype=np.int32))

    def curve_tour(self) -> Indices:
        """The points along a curve, as far as the instance allows that."""
        geometry = self.geometry
        if not self.problem.symmetric or (
            geometry.rule != "matrix" and is_sorted(geometry.positions)
        ):
            return self.plain_tour()
        return self.with_hub(along_a_curve(geometry.positions))

    def with_hub(self, order: Indices) -> Indices:
        return np.append(order, np.int32(self.size - 1)) if self.hub else order

    def length(self, tour: Indices) -> float:
        """Of a tour that meets the constraints."""
        if self.geometry.rule == "matrix":
            return tour_length(
                self.problem, self.reductions.back(tour), self.blueprint.variant.path
            )
        if self.geometry.scale.exact:
            return self.costs.of_tour(tour)
        ends = tour_edges(tour)
        if self.hub:
            ends = ends[ends.max(axis=1) < self.size - 1]
        return math.fsum(unrounded_lengths(self.geometry, ends).data)

    @property
    def renumbered(self) -> Integers | None:
        """Where twins are merged or points sorted: what each of the problem's has become."""
        numbers = None
        for link in self.reductions.links:
            if isinstance(link, Renumbering):
                numbers = link.numbers if numbers is None else link.numbers[numbers]
        return numbers


def _has_quick_costs(blueprint: Blueprint) -> bool:
    """Whether all are just rounded lengths in the plane."""
    geometry = blueprint.geometry
    is_planar = geometry.rule == "rounded" and geometry.numbers.shape[1] == 2
    return is_planar and not (geometry.whole_roots or len(blueprint.forbidden))


def paid_edges(size: int, hub: bool) -> int:
    """Of a tour. Those at a hub cost exactly nothing."""
    return size - 2 if hub else size * (size > 1)
