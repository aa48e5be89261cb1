"""A set of tours, and what is proved about it. When to take which step is decided elsewhere."""

import math

import numpy as np

from ..._core.support import among
from ...support.arrays import Indices, States
from ...support.blocks import Pause, never
from ...support.edges import DROPPED, FREE
from ..run.proof.log import Steps, Trail
from .duals import DualBound
from .pricing import price, price_all_pairs
from .relaxation import Relaxation
from .thinning import ALL_EDGES, Band, centre, thin_edges

_PRECISION = 0.15
"""Of the gap: what rough duals may lose when the bound is taken after a pass."""
FINE_PRECISION = 0.01
"""The same where much depends on that bound."""
_WIDEST_PRICED_GAP = 1.5
"""In typical edges. With a wider gap, a root that lacks edges gains nothing from a better bound."""


class Subproblem:
    """The tours that agree with some decisions on edges and sets.

    Attributes:
        bound: In costs. No tour here that is within the run's target costs less.
        depth: How many branchings led here.
        unlisted_bound: The root starts with only some pairs of points as edges, and this bounds the
            tours that use another. Until it passes the target, such a tour might be the best, so
            no edge is dropped or fixed for good. After that it is `None`.
        dual: The LP's bound on the present edges, as of the last call of `update_bound`.
        pause: A technique calls it between its steps, where the subproblem can be set aside.
    """

    dual: DualBound

    def __init__(self, relaxation: Relaxation, bound: int, depth: int = 0) -> None:
        self.relaxation = relaxation
        self.run = relaxation.run
        self.bound = bound
        self.depth = depth
        self.unlisted_bound: int | None = None if depth else bound
        self.pause: Pause = never

    @property
    def closed(self) -> bool:
        return self.bound > self.run.best.target

    @property
    def has_all_edges(self) -> bool:
        """Whether every tour that is still of interest lies on the relaxation's edges."""
        return self.unlisted_bound is None

    @property
    def has_free_edge(self) -> bool:
        return bool((self.relaxation.states == FREE).any())

    @property
    def _widest_priced_gap(self) -> float:
        return math.inf if self.has_all_edges else _WIDEST_PRICED_GAP

    def record(self, bound: int, dual: DualBound | None, more: Steps = ()) -> None:
        """Take a bound for the tours on the present edges. It follows from the `dual` and then from
        `more` steps. Without a `dual`, a worker has entered its reasons in the proof."""
        if self.unlisted_bound is not None:
            bound = min(bound, self.unlisted_bound)
        if dual is not None:
            self.run.enter(self.relaxation.trail.then(dual.steps, more), bound)
        self.bound = max(self.bound, bound)
        if not self.depth:
            self.run.best.raise_bound(self.bound)

    def update_bound(self, precision: float = _PRECISION) -> None:
        """Price the edges, and take the LP's bound."""
        self.take_duals(price(self.relaxation, precision, self._widest_priced_gap))

    def take_duals(self, dual: DualBound) -> None:
        self.dual = dual
        centre(self.relaxation, self.dual)
        self.dual.write()
        self.record(self.dual.in_costs, self.dual)

    def list_pairs(self, most: int) -> bool:
        """Make edges of the `most` best pairs, and update the bound.

        Returns whether the pairs have brought the LP nothing. That is so if no new one has a
        negative reduced cost, or if ties keep all of those out.
        """
        relaxation, edges = self.relaxation, len(self.relaxation.ends)
        dual = price(relaxation, _PRECISION, self._widest_priced_gap)
        on_old_edges = dual.bound
        overall, unlisted = price_all_pairs(relaxation, dual, most)
        pairs = relaxation.size * (relaxation.size - 1) // 2 - self.run.instance.forbidden_pairs
        self.unlisted_bound = None if len(relaxation.ends) == pairs else dual.whole(unlisted)
        dual.write()
        relaxation.trail = Trail(steps=dual.steps)
        self.record(dual.whole(overall), dual)
        self.take_duals(price(relaxation, _PRECISION, self._widest_priced_gap, dual))
        return overall >= on_old_edges or len(relaxation.ends) == edges

    def keep_only(self, edges: Indices, steps: Steps) -> None:
        """Take what thinning left of an earlier copy, which had all edges. The best tour lies on
        those too, since every rule keeps the same one. `steps` are that thinning's."""
        relaxation = self.relaxation
        relaxation.trail = relaxation.trail.then((), steps)
        gone = (relaxation.states == FREE) & ~among(relaxation.ends, edges)
        self.thin(states=np.where(gone, np.int8(DROPPED), relaxation.states))

    def thin(
        self, elimination_depth: int = 0, band: Band = ALL_EDGES, states: States | None = None
    ) -> None:
        """Drop the edges that no better tour uses, and fix those that all use."""
        relaxation, run = self.relaxation, self.run
        if self.unlisted_bound is not None and self.unlisted_bound <= run.best.target:
            return
        self.unlisted_bound = None
        possible = thin_edges(relaxation, self.dual, elimination_depth, band, states)
        if not self.depth:
            run.stats["edges_left"] = len(relaxation.ends)
            if run.trace is not None:
                run.trace.edges = run.instance.reductions.points_back(relaxation.ends)
        if possible and self.has_free_edge:
            self.record(self.dual.in_costs, self.dual)
            return
        if possible:
            run.best.offer_cycle(relaxation.ends)
        self.record(run.best.upper, self.dual)
