"""The first tour: greedy on short edges, then local search."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._core.support import Context, Graph
from ..._core.tours import greedy_tour
from ...support.arrays import Indices
from ...support.edges import tour_edges
from ..bound.elementary import bound_along_a_line
from ..run.state import Run
from .local_search import improve
from .short_edges import short_edges, tabulate_slow_costs

_GRACE = 0.3
"""Seconds past the deadline in which the greedy tour may be finished. It is worth the delay."""
_MOST_POINTS_FOR_GRACE = 40_000
"""With more, the greedy tour takes longer than that."""
_CURVE_SECONDS = 3e-7
"""For each point in many dimensions: about what the tour along a curve takes."""
_FEW_POINTS = 1000
"""Their greedy tour is sure to be ready in time, so they need no quicker one."""
_MOST_KICKED = 2000
"""Points. With more, the Held-Karp bound soon shows far better edges."""
_NEIGHBOUR_WORK = 2e8
"""For the first short edges, so that the greedy tour is ready within the grace."""


@dataclass(frozen=True)
class FirstTourSettings:
    first_breadth: int = 6
    """The edges at a point that the search may add, as many as the nearest. 0 turns it off."""
    first_kicks: float = 0.03
    """For each point. Few, since the LP will soon show better edges to search on."""
    neighbours: int = 6
    """The nearest of each point, at least 2. They hold nearly all the edges of a good tour."""

    def kicks_for(self, size: int) -> int:
        return int(self.first_kicks * size) if size <= _MOST_KICKED else 0


def first_tour(run: Run, settings: FirstTourSettings, improved: bool = True) -> Indices:
    """Offer a tour and raise the bound. Returns short edges, with the fixed ones, best first."""
    instance = run.instance
    breadth, kicks = settings.first_breadth, settings.kicks_for(instance.size)
    with run.clock.phase("tours"):
        bound_along_a_line(run)
        if run.best.finished:
            return instance.fixed
        if instance.size > _FEW_POINTS:
            run.best.offer(_curve_tour(run))
        with _grace(run.context, _GRACE * (instance.size <= _MOST_POINTS_FOR_GRACE)):
            run.context.check()
            graph, bound = short_edges(run, settings.neighbours, _NEIGHBOUR_WORK)
            tour = greedy_tour(instance.exchange_costs, graph, True)
        run.best.offer(tour)
        run.raise_uncertified_bound(bound)
        tabulate_slow_costs(run)
        if improved and breadth and not run.best.finished:
            run.best.offer(improve(run, graph, tour, breadth, kicks, run.best.lower))
    return graph.ends


def first_edges(run: Run, settings: FirstTourSettings) -> Indices:
    """The same edges, for a run that has a good tour already."""
    with run.clock.phase("tours"):
        graph, _ = short_edges(run, settings.neighbours, _NEIGHBOUR_WORK)
        tabulate_slow_costs(run)
    return graph.ends


@contextlib.contextmanager
def _grace(context: Context, seconds: float) -> Iterator[None]:
    context.move_deadline(seconds)
    try:
        yield
    finally:
        context.move_deadline(-seconds)


def _curve_tour(run: Run) -> Indices:
    instance = run.instance
    in_time = instance.size * _CURVE_SECONDS < max(run.context.seconds_left, 0) + _GRACE
    tour = instance.curve_tour() if in_time else instance.plain_tour()
    if instance.allows(tour):
        return tour
    ends = np.concatenate([instance.fixed, instance.allowed(tour_edges(tour))])
    return greedy_tour(instance.exchange_costs, Graph(run.context, instance.size, ends), False)
