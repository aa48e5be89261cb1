"""The first tour: greedy on short edges, then local search."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._core.instance import tree_prunes
from .._core.support import Context, Graph
from .._core.tours import greedy_tour
from ..bound.elementary import bound_along_a_line, nearest_neighbour_bound
from ..instance.coordinates import along_a_curve
from ..run.state import Run
from ..support.arrays import Indices
from ..support.edges import among, tour_edges
from .local_search import improve

_GRACE = 0.3
"""Seconds past the deadline in which the greedy tour may be finished. It is worth the delay."""
_MOST_POINTS_FOR_GRACE = 40_000
"""With more, the greedy tour takes longer than that."""
_FEW_POINTS = 1000
"""Their greedy tour is sure to be ready in time, so they need no quicker one."""
_NEIGHBOUR_WORK = 2e8
"""For all the neighbours, where a k-d tree does not help. Beyond it they are only approximate."""
_FEWEST_LEAVES = 4
"""Of the k-d tree, that a point's search for neighbours looks at."""
_LEAF_WORK = 8
"""In costs computed."""
_MOST_TABULATED_BYTES = 2**29
"""For a matrix of costs that are slow to compute. It takes at most a quarter of the memory."""
_SLOW_COST_WORK = 100
"""From here on, looking a cost up is much quicker, though the matrix is not in the cache."""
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
    most_kicked: int = 2000
    """Points. With more, the Held-Karp bound soon shows far better edges."""
    neighbours: int = 6
    """The nearest of each point, at least 2. They hold nearly all the edges of a good tour."""


def first_tour(run: Run, settings: FirstTourSettings) -> Indices:
    """Offer a tour and raise the bound. Returns short edges, with the fixed ones, best first."""
    instance = run.instance
    breadth, kicks = settings.first_breadth, int(settings.first_kicks * instance.size)
    kicks *= instance.size <= settings.most_kicked
    with run.phase("tours"):
        bound_along_a_line(run)
        if run.finished:
            return instance.fixed
        if instance.size > _FEW_POINTS:
            run.offer(_curve_tour(run))
        with _grace(run.context, _GRACE * (instance.size <= _MOST_POINTS_FOR_GRACE)):
            graph, bound = _short_edges(run, settings.neighbours)
            tour = greedy_tour(instance.exchange_costs, graph, True)
        run.offer(tour)
        run.raise_bound(bound)
        _tabulate_slow_costs(run)
        if breadth and not run.finished:
            run.offer(improve(run, graph, tour, breadth, kicks, run.lower))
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
    tour = instance.plain_tour()
    if not instance.along_a_curve and not instance.numbering.doubled:
        tour = along_a_curve(instance.geometry.positions)
        tour = instance.with_hub(tour)
    if instance.allows(tour):
        return tour
    ends = np.concatenate([instance.fixed, instance.allowed(tour_edges(tour))])
    return greedy_tour(instance.exchange_costs, Graph(run.context, instance.size, ends), False)


def _short_edges(run: Run, neighbours: int) -> tuple[Graph, int]:
    """With the bound that they give, if they are surely the shortest."""
    instance, costs = run.instance, run.instance.plain
    positions = instance.geometry.positions
    size, dimension = positions.shape
    per_quadrant = _PER_QUADRANT * (dimension <= _MOST_AXES_FOR_QUADRANTS)
    leaves = max(_FEWEST_LEAVES, int(_NEIGHBOUR_WORK / (size * _LEAF_WORK * costs.work)))
    exact = costs.tabulated or tree_prunes(dimension, size) or leaves >= size
    ends = costs.neighbour_edges(positions, neighbours, per_quadrant, 0 if exact else leaves)
    graph = Graph(run.context, size, ends)
    bound = nearest_neighbour_bound(run, graph) if exact else run.lower
    if instance.constrained:
        graph = Graph(run.context, instance.size, _with_constraints(run, ends))
    return graph, bound


def _tabulate_slow_costs(run: Run) -> None:
    instance = run.instance
    for costs in (instance.exchange_costs, instance.costs):
        room = min(_MOST_TABULATED_BYTES, run.context.bytes_left // 4)
        pairs = instance.size**2
        if (
            costs.work >= _SLOW_COST_WORK
            and 8 * pairs <= room
            and pairs * costs.work / 24 < run.work_left / 2
        ):
            costs.tabulate()


def _with_constraints(run: Run, ends: Indices) -> Indices:
    instance = run.instance
    if instance.hub:
        hub, split = instance.size - 1, _HUB_NEIGHBOURS_RANK * instance.size
        spokes = np.column_stack([np.arange(hub), np.full(hub, hub)]).astype(np.int32)
        ends = np.concatenate([ends[:split], spokes, ends[split:]])
    return np.concatenate([instance.fixed, instance.allowed(ends[~among(ends, instance.fixed)])])
