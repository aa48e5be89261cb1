"""Better tours, on the edges that the LP prefers, with a share of the work on the bound."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._core.support import Graph
from .._core.tours import greedy_tour
from ..bound.passes import Pass
from ..bound.subproblem import Subproblem
from ..run.state import Run
from ..support.arrays import Indices
from ..support.edges import FIXED
from .local_search import improve

Delegate = Callable[[Indices, float], None]
"""Has other workers search for tours on given edges, with given work."""

_BREADTH = 5
"""Edges at a point. The LP ranks them better than length does, so fewer do than at the start."""
_WORK_PER_KICK = 30_000
"""About what a kick and its repair take, to turn work into kicks."""
_FADING = 0.7
"""Of the share, after each search in vain, since the tour is then likely to be optimal."""
_LEAST_SHARE = 0.25
"""Of the full share. A poor tour blocks the proof, so the search never ends altogether."""
_DELEGATED_SHARE = 1 / 3
"""Of a pass's work, so that a worker's tour is back before the next pass ends."""


@dataclass(frozen=True)
class GuidedTourSettings:
    tour_share: float = 0.3
    """Of the work on cuts, at the root. The gap closes from both sides, and the bound is slower."""
    delegated_work: int = 30_000_000
    """Of a pass. From here on, handing the search to a worker takes less than doing it."""


class GuidedTours:
    def __init__(
        self, subproblem: Subproblem, settings: GuidedTourSettings, delegate: Delegate | None
    ) -> None:
        self._subproblem, self._settings, self._delegate = subproblem, settings, delegate
        self._share = settings.tour_share / (1 + subproblem.depth)
        self._credit = 0.0

    def improve(self, last: Pass) -> None:
        run, full_share = self._subproblem.run, self._settings.tour_share
        self._credit += self._share * last.work
        if self._delegate is not None and last.work > self._settings.delegated_work:
            self._delegate(self._candidate_edges(), _DELEGATED_SHARE * last.work)
        elif self._credit > 0:
            work, upper = run.context.work, run.upper
            bound = max(run.lower, self._subproblem.dual.in_costs)
            with run.phase("tours"):
                search_tours(run, self._candidate_edges(), self._credit, bound)
            self._credit -= run.context.work - work
            faded = max(_FADING * self._share, _LEAST_SHARE * full_share)
            self._share = full_share if run.upper < upper else faded

    def _candidate_edges(self) -> Indices:
        """Those that the LP uses most come first, then those of least reduced cost."""
        relaxation, dual = self._subproblem.relaxation, self._subproblem.dual
        rank = dual.reduced / dual.edge - relaxation.edge_values()
        rank[relaxation.states == FIXED] = -np.inf
        return relaxation.ends[np.argsort(rank, kind="stable")[: 2 * _BREADTH * relaxation.size]]


def search_tours(run: Run, ends: Indices, work: float, bound: int) -> None:
    """Build a tour from the first edges that fit and improve it, or else the best one."""
    graph = Graph(run.context, run.instance.size, ends)
    kicks = int(work / _WORK_PER_KICK)
    rounded = greedy_tour(run.instance.exchange_costs, graph, True)
    if not run.offer(improve(run, graph, rounded, _BREADTH, kicks, bound)):
        run.offer(improve(run, graph, run.guide, _BREADTH, kicks // 2, bound))
