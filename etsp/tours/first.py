"""The first tour: greedy on short edges, then local search."""

from dataclasses import dataclass

import numpy as np

from .._core.support import Graph
from .._core.tours import greedy_tour
from ..bound.elementary import bound_along_a_line, nearest_neighbour_bound
from ..run.state import Run
from ..support.arrays import Floats, Indices
from ..support.edges import among
from .local_search import improve

_MANY_POINTS = 3000
"""With more, a time limit may well end before the neighbours are found or the LP has a bound."""
_LP_SECONDS = 2e-7
"""Times the square of the size: about the least in which the LP gives a bound."""
_PER_QUADRANT = 1
"""Neighbours beyond the nearest. They link the clusters that those never leave."""
_MOST_AXES_FOR_QUADRANTS = 3
"""Quadrants use the first two axes, which say little of a space with many."""
_HUB_NEIGHBOURS_RANK = 2
"""For each point: so many short edges come before those to the hub, so that it gets loose ends."""


@dataclass(frozen=True)
class FirstTourSettings:
    first_breadth: int = 6
    """The edges at a point that the search may add, as many as the nearest. 0 turns it off."""
    first_kicks: float = 0.15
    """For each point. Few, since the LP will soon show better edges to search on."""
    neighbours: int = 6
    """The nearest of each point, at least 2. They hold nearly all the edges of a good tour."""


def first_tour(run: Run, settings: FirstTourSettings) -> Indices:
    """Offer a tour and raise the bound. Returns short edges, with the fixed ones, best first."""
    instance = run.instance
    breadth, kicks = settings.first_breadth, int(settings.first_kicks * instance.size)
    with run.phase("tours"):
        bound_along_a_line(run)
        if run.finished:
            return instance.fixed
        positions = instance.geometry.positions
        if len(positions) > _MANY_POINTS:
            run.offer(instance.with_hub(_along_a_curve(positions)))
        per_quadrant = _PER_QUADRANT * (positions.shape[1] <= _MOST_AXES_FOR_QUADRANTS)
        ends = instance.plain.neighbour_edges(positions, settings.neighbours, per_quadrant)
        graph = Graph(run.context, len(positions), ends)
        bound = nearest_neighbour_bound(run, graph)
        if instance.constrained:
            ends = _with_constraints(run, ends)
            graph = Graph(run.context, instance.size, ends)
        tour = greedy_tour(instance.exchange_costs, graph, True)
        run.offer(tour)
        run.raise_bound(bound)
        if breadth and not run.finished:
            run.offer(improve(run, graph, tour, breadth, kicks, run.lower))
        # With no time for an LP, the tour is all that can still be improved.
        while (
            instance.size > _MANY_POINTS
            and not run.finished
            and run.context.seconds_left < _LP_SECONDS * instance.size**2
        ):
            run.context.check()
            run.offer(improve(run, graph, run.guide, breadth, instance.size, run.lower))
    return ends


def _along_a_curve(positions: Floats) -> Indices:
    """The points in Z-order on their first three axes."""
    axes = positions[:, :3] - positions[:, :3].min(axis=0)
    cells = (axes / (axes.max() or 1) * 1023).astype(np.int32)
    spread = sum(
        ((np.arange(1024) >> bit & 1) << 3 * bit for bit in range(10)), np.zeros(1024, np.int64)
    )
    keys = (spread[cells] << np.arange(cells.shape[1])).sum(axis=1)
    return np.argsort(keys).astype(np.int32)


def _with_constraints(run: Run, ends: Indices) -> Indices:
    instance = run.instance
    if instance.hub:
        hub, split = instance.size - 1, _HUB_NEIGHBOURS_RANK * instance.size
        spokes = np.column_stack([np.arange(hub), np.full(hub, hub)]).astype(np.int32)
        ends = np.concatenate([ends[:split], spokes, ends[split:]])
    return np.concatenate([instance.fixed, instance.allowed(ends[~among(ends, instance.fixed)])])
