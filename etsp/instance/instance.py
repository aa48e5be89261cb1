"""Building an instance, and translating its tours and bounds back."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core.instance import Costs
from .._core.support import Context, Graph
from ..problem import Problem
from ..support.arrays import Floats, Indices, Integers
from ..support.edges import among, on_tour, tour_edges
from ..validation.metrics import METRICS
from .coordinates import geometry_of_points, unrounded_lengths
from .matrix import geometry_of_matrix
from .scale import Geometry
from .twins import merge_twins

_MOST_TIE_BITS = 44
"""A double computes the tie-breaking cost, and resolves little more."""
_MOST_MATRIX_WORK = 2**29
"""Filling a matrix cannot be interrupted, so in very many dimensions there is none."""
_MOST_POINTS_WITH_BRIEF_MATRIX = 400
"""A worker's task is too short to earn back filling a larger one."""
_MOST_POINTS_WITH_MATRIX = 1500
"""A larger matrix falls out of the cache, and computing a cost is then as quick as a look-up."""
_SLOW_METRIC_FACTOR = 1.4
"""A matrix pays for more points where the metric needs trigonometry."""


@dataclass(frozen=True)
class Variant:
    """What is asked beyond a plain tour. Edges have their lower index first."""

    fixed: Indices
    forbidden: Indices
    path: bool = False
    start: int | None = None
    end: int | None = None

    def is_backwards(self, first: int, last: int) -> bool:
        """Whether the stops from `first` to `last` are to be listed the other way round."""
        if self.start is not None:
            return first != self.start
        if self.end is not None:
            return last != self.end
        return first > last


@dataclass(frozen=True)
class Blueprint:
    """All that an instance is built from. Unlike one, it can go to another thread or process."""

    problem: Problem
    variant: Variant
    geometry: Geometry
    twin_of: Integers | None
    """Where coincident points are merged: what each of the problem's points has become."""

    def build(self, context: Context) -> "Instance":
        """For a short spell of work, in which a large matrix of costs would not pay."""
        return Instance(context, self, _MOST_POINTS_WITH_BRIEF_MATRIX)


class Instance:
    """An open path is a tour through one more point, the hub, which costs nothing to reach.

    Attributes:
        size: The number of points, with the hub.
        plain: The costs of the problem's own points, with no constraint.
        costs: What a tour pays. A forbidden pair has a prohibitive cost.
        exchange_costs: The same, but a fixed pair has a hugely negative cost. No exchange that
            shortens a tour in these costs adds a forbidden edge or removes a fixed one.
    """

    def __init__(
        self,
        context: Context,
        blueprint: Blueprint,
        most_with_matrix: int = _MOST_POINTS_WITH_MATRIX,
    ) -> None:
        self.context, self.blueprint = context, blueprint
        self.problem, self._twin_of = blueprint.problem, blueprint.twin_of
        self.variant = variant = blueprint.variant
        self.geometry = geometry = blueprint.geometry
        points = len(geometry.positions)
        self.size = points + variant.path
        self.edges = points - 1 if variant.path else points * (points > 1)
        """How many edges a tour pays for."""
        self.positions: Floats = geometry.positions
        slow = geometry.rule in ("geo", "sphere")
        small = points <= most_with_matrix * (_SLOW_METRIC_FACTOR if slow else 1)
        self._small = small = small and points**2 * self.positions.shape[1] <= _MOST_MATRIX_WORK
        self.plain = Costs(context, geometry.rule, geometry.numbers, geometry.factor, small)
        self.costs = self.exchange_costs = self.plain
        self.fixed, self.forbidden = variant.fixed, variant.forbidden
        self.constrained = bool(variant.path or len(self.fixed) or len(self.forbidden))
        self.penalty = 0
        if self.constrained:
            self._constrain()

    def _constrain(self) -> None:
        geometry, variant, hub = self.geometry, self.variant, self.size - 1
        if variant.path:
            given = [point for point in (variant.start, variant.end) if point is not None]
            to_hub = np.array([(point, hub) for point in set(given)], np.int32).reshape(-1, 2)
            self.fixed = np.concatenate([self.fixed, to_hub])
            self.positions = np.concatenate([self.positions, self.positions[given[:1] or [0]]])
        # An exchange involves six edges, so six times the range of costs would do. Where there is
        # room, the penalty outweighs a whole tour, and the constraints become ordinary costs.
        if len(self.fixed) or len(self.forbidden):
            spread = geometry.highest - geometry.lowest + 1
            self.penalty = max(6 * spread, min(2 * self.size * spread, 2**60 // self.size))
        self.costs = self.exchange_costs = self._costs(self.fixed[:0])
        if len(self.fixed):
            self.exchange_costs = self._costs(self.fixed)

    def _costs(self, rewarded: Indices, tie_bits: int = 0) -> Costs:
        geometry, numbers, path = self.geometry, self.geometry.numbers, self.variant.path
        if path:
            numbers = np.pad(numbers, ((0, 1), (0, int(geometry.rule == "matrix"))), mode="edge")
        special = values = None
        if len(rewarded) or len(self.forbidden):
            special = Graph(self.context, self.size, np.concatenate([self.forbidden, rewarded]))
            values = np.repeat(
                [self.penalty, -self.penalty], [len(self.forbidden), len(rewarded)]
            ).astype(np.int64)
        return Costs(
            self.context,
            geometry.rule,
            numbers,
            scale=geometry.factor,
            with_matrix=self._small,
            hub=path,
            special=special,
            special_costs=values,
            forbidden=self.penalty,
            tie_bits=tie_bits,
            highest=max(geometry.highest, 1),
        )

    @cached_property
    def pruning_costs(self) -> Costs:
        """The exchange costs with ties broken, in as many bits as are free.

        Every rule that prunes by these keeps every tour that is best in them, and such a tour is a
        shortest one. Rules that broke ties each in its own way could together remove them all.
        """
        largest = max(self.geometry.highest, -self.geometry.lowest, self.penalty) + 1
        bits = min(61 - (largest * max(self.size, 8)).bit_length(), _MOST_TIE_BITS)
        return self._costs(self.fixed, bits) if 2**bits > 4 * self.size else self.exchange_costs

    def step(self, cost: int) -> int:
        return self.geometry.scale.step(cost, self.edges)

    def resolves(self, cost: int) -> bool:
        """Whether rounding is within the tolerance for a tour of this cost.

        It is not only for over ten thousand points that lie nearly on a line.
        """
        return self.geometry.scale.exact or cost == 0 or self.step(cost) > 1

    def allows(self, tour: Indices) -> bool:
        return not self.constrained or bool(
            on_tour(self.fixed, tour).all() and not on_tour(self.forbidden, tour).any()
        )

    def allowed(self, ends: Indices) -> Indices:
        """Those edges that are not forbidden."""
        return ends[~among(ends, self.forbidden)] if len(self.forbidden) else ends

    def paid_edges(self, tour: Indices) -> Indices:
        ends = tour_edges(tour)[: len(tour) * (len(tour) > 1)]
        return ends[ends.max(axis=1) < self.size - 1] if self.variant.path else ends

    def uses_capped_cost(self, tour: Indices) -> bool:
        geometry = self.geometry
        return geometry.capped and bool(
            (self.plain.of_edges(self.paid_edges(tour)) >= geometry.highest).any()
        )

    def length(self, tour: Indices) -> float:
        geometry, matrix = self.geometry, self.problem.distances
        if matrix is None and geometry.scale.exact and not len(self.forbidden):
            return self.costs.of_tour(tour)
        lengths = self.edge_lengths(self.paid_edges(tour))
        whole = geometry.scale.exact if matrix is None else matrix.dtype.kind == "i"
        return sum(lengths) if whole else math.fsum(lengths)

    def edge_lengths(self, ends: Indices) -> list[float]:
        geometry, matrix = self.geometry, self.problem.distances
        if matrix is not None:
            lengths = matrix[ends[:, 0], ends[:, 1]]
        elif geometry.scale.exact:
            lengths = self.plain.of_edges(ends)
        else:
            units = unrounded_lengths(
                geometry, geometry.numbers[ends[:, 0]], geometry.numbers[ends[:, 1]]
            )
            lengths = np.ldexp(units, geometry.scale.exponent)
        return list(lengths.tolist())

    def length_bound(self, cost: int) -> float:
        bound = self.geometry.scale.length_bound(cost, self.edges)
        matrix = self.problem.distances
        if matrix is None:
            return max(bound, type(bound)(0))
        return bound if matrix.dtype.kind == "i" else float(bound)

    def numbered_as_given(self, ends: Indices) -> Indices:
        """Edges by the numbers of the problem's points; the hub is -1."""
        numbers = np.full(self.size, -1, dtype=np.int32)
        numbers[slice(len(self.problem)) if self._twin_of is None else self._twin_of] = range(
            len(self.problem)
        )
        return numbers[ends]

    def from_problem(self, order: Indices) -> Indices:
        """The tour for an order of the problem's points."""
        if self._twin_of is not None:
            merged = self._twin_of[order]
            order = merged[np.sort(np.unique(merged, return_index=True)[1])].astype(np.int32)
        return self.with_hub(order)

    def with_hub(self, order: Indices) -> Indices:
        return np.append(order, np.int32(self.size - 1)) if self.variant.path else order

    def to_problem(self, tour: Indices) -> Integers:
        """The problem's points: a tour from 0 to its lower neighbour, a path from its start."""
        variant, order = self.variant, tour.astype(np.int64)
        if self._twin_of is not None:
            order = np.argsort(np.argsort(tour)[self._twin_of], kind="stable")
        cut = int(order.argmax() if variant.path else order.argmin())
        rest = np.concatenate([order[cut + 1 :], order[:cut]])
        if len(rest) and variant.is_backwards(rest[0], rest[-1]):
            rest = rest[::-1]
        return (
            np.ascontiguousarray(rest)
            if variant.path
            else np.concatenate([order[cut : cut + 1], rest])
        )


def prepare(
    context: Context,
    problem: Problem,
    variant: Variant,
    at_least: float = 0,
    merge: bool = True,
) -> Instance:
    """There must be at least one point. `at_least` is as for `geometry_of_matrix`."""
    if problem.distances is not None:
        geometry = geometry_of_matrix(problem.distances, problem.points, at_least)
        return Instance(context, Blueprint(problem, variant, geometry, None))
    assert problem.points is not None
    points, metric, twin_of = problem.points, METRICS[problem.metric], None
    if merge and not (variant.path or len(variant.fixed) or len(variant.forbidden)):
        points, twin_of = merge_twins(context, points, metric)
    return Instance(
        context, Blueprint(problem, variant, geometry_of_points(points, metric), twin_of)
    )
