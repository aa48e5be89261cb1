"""The best tour and the best bound of a run."""

import math
from collections.abc import Callable

import numpy as np

from ..._core.support import Graph
from ..._core.tours import greedy_tour
from ...result import Status
from ...support.arrays import Indices
from ...support.blocks import never
from ...support.log import log
from ..instance.instance import Instance


class Best:
    """Tours and bounds here are the instance's, in whole costs. They are valid at every moment.

    Attributes:
        tour: The best tour that meets the constraints, if one is known.
        guide: The best tour to search from, which may break them.
        upper: The cost of `tour`; without one, more than any tour costs.
        target: Only a tour of at most this cost is still of interest.
        lower: No tour within the target costs less.
        known_bound: A lower bound in lengths, from before the run.
        on_change: It is called after each better tour and bound.
    """

    def __init__(self, instance: Instance, cutoff: float = math.inf) -> None:
        """Only tours shorter than the `cutoff`, which is a length, are of interest."""
        self._instance, self._cutoff = instance, cutoff
        geometry = instance.geometry
        self.guide: Indices = instance.plain_tour()
        self.tour: Indices | None = None
        self.lower = geometry.lowest * instance.edges
        self.upper = geometry.highest * instance.edges + 1
        self._length = math.inf
        self._first_target = self.upper - 1
        if math.isfinite(cutoff):
            below = geometry.scale.highest_cost_below(cutoff, instance.edges)
            self._first_target = max(self.lower - 1, min(self._first_target, below))
        self.target = self._first_target
        self.known_bound = -math.inf
        self.proved_in_lengths = False
        self.on_change: Callable[[], object] = never

    @property
    def finished(self) -> bool:
        return self.lower > self.target

    @property
    def is_settled(self) -> bool:
        """Whether it would be finished without the cutoff too."""
        step = 1 if self.tour is None else self._instance.step(self.upper)
        return self.lower > self.upper - step

    @property
    def relies_on_capped_cost(self) -> bool:
        """Whether the target comes from a tour that is longer than its cost says."""
        return (
            self.tour is not None
            and self.upper <= self._first_target
            and self._instance.uses_capped_cost(self.tour)
        )

    def offer(self, tour: Indices) -> bool:
        """Keep a tour if it is the best so far."""
        instance = self._instance
        if not instance.allows(tour):
            cost_of = instance.exchange_costs.of_tour
            if self.tour is None and cost_of(tour) < cost_of(self.guide):
                self.guide = tour
            return False
        cost = instance.costs.of_tour(tour)
        if cost >= self.upper:
            return False
        if np.count_nonzero(np.bincount(tour)) != len(tour):
            raise RuntimeError("internal error in etsp: a tour visits a point twice")
        self.guide = self.tour = tour
        self.upper, self._length = cost, math.nan
        self.target = min(self._first_target, cost - instance.step(cost))
        log.debug("a tour of cost %d", cost)
        self.on_change()
        return True

    def offer_cycle(self, ends: Indices) -> None:
        """Offer the tour that consists of these edges."""
        graph = Graph(self._instance.context, self._instance.size, ends)
        self.offer(greedy_tour(self._instance.costs, graph, False))

    def raise_bound(self, bound: int) -> None:
        """In a certified run, the proof log must reach it."""
        if bound > self.lower and not self.finished:
            self.lower = min(bound, self.target + 1)
            self.on_change()

    def declare_optimal(self) -> None:
        """Finish the run by a proof on the true lengths."""
        self.proved_in_lengths = True
        self.raise_bound(self.upper)

    @property
    def length(self) -> float:
        if self.tour is not None and math.isnan(self._length):
            self._length = self._instance.length(self.tour)
        return self._length

    @property
    def lower_bound(self) -> float:
        return max(
            self._instance.reductions.bound_back(min(self.lower, self.target + 1)), self.known_bound
        )

    def conclusion(self) -> tuple[Status, float] | None:
        """The status and the lower bound, if the run has come to its end."""
        if not self.finished or self.relies_on_capped_cost:
            return None
        if self.length < self._cutoff:
            if self.proved_in_lengths or self._instance.resolves(self.upper):
                return Status.OPTIMAL, self.length
            return Status.GAP_LIMIT, self.lower_bound
        if self.tour is None and self._first_target == self.upper - 1:
            return Status.INFEASIBLE, math.inf
        return Status.CUTOFF, max(self.lower_bound, self._cutoff)
