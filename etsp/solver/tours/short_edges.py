"""Short edges, for the first tours and the first bounds."""

import math
from dataclasses import replace

import numpy as np

from ..._core.instance import tree_prunes
from ..._core.support import Graph, ascending
from ...support.arrays import Indices
from ...support.edges import without
from ..bound.elementary import nearest_neighbour_bound
from ..instance.instance import Instance
from ..instance.reductions.curve import along_a_curve
from ..instance.reductions.path import spokes_of
from ..run.state import Run

_PER_QUADRANT = 1
"""Neighbours beyond the nearest. They link the clusters that those never leave."""
_MOST_AXES_FOR_QUADRANTS = 3
"""Quadrants use the first two axes, which say little of a space with many."""
_HUB_NEIGHBOURS_RANK = 2
"""For each point: so many short edges come before those to the hub, so that it gets loose ends."""
_SMALLEST_GROUP = 128
"""Points. In smaller groups the calls would take longer than the search."""
_MOST_TABULATED_BYTES = 2**29
"""For a matrix of costs that are slow to compute. It takes at most a quarter of the memory."""
_SLOW_COST_WORK = 100
"""From here on, looking a cost up is much quicker, though the matrix is not in the cache."""


def short_edges(run: Run, neighbours: int, work: float) -> tuple[Graph, int]:
    """The fixed edges and then the shortest, with a bound on all tours.

    Where no k-d tree helps and `work` does not cover all pairs, it looks only within groups.
    """
    instance, costs = run.instance, run.instance.plain
    positions = instance.geometry.positions
    size, dimension = positions.shape
    group = max(_SMALLEST_GROUP, work / (size * costs.row_work))
    if is_exact_at_any_work(instance) or group >= size:
        per_quadrant = _PER_QUADRANT * (dimension <= _MOST_AXES_FOR_QUADRANTS)
        graph = Graph(run.context, size, costs.neighbour_edges(positions, neighbours, per_quadrant))
        bound = nearest_neighbour_bound(run, graph)
    else:
        graph = Graph(run.context, size, _within_groups(run, neighbours, math.ceil(size / group)))
        bound = run.best.lower
    if instance.constrained:
        graph = Graph(run.context, instance.size, _with_constraints(run, graph.ends))
    return graph, bound


def is_exact_at_any_work(instance: Instance) -> bool:
    size, dimension = instance.geometry.positions.shape
    return (
        instance.plain.tabulated
        or instance.geometry.pairs is not None
        or tree_prunes(dimension, size)
    )


def tabulate_slow_costs(run: Run) -> None:
    """If there is room for it, and time to make use of it."""
    instance, pairs = run.instance, run.instance.size**2
    for costs in (instance.exchange_costs, instance.costs):
        room = min(_MOST_TABULATED_BYTES, run.context.bytes_left // 4)
        affordable = 8 * pairs <= room and pairs * costs.row_work < run.clock.work_left
        if affordable and costs.work >= _SLOW_COST_WORK:
            costs.tabulate()


def _within_groups(run: Run, neighbours: int, groups: int) -> Indices:
    geometry, found, weights = run.instance.geometry, [], []
    for points in np.array_split(along_a_curve(geometry.positions), groups):
        numbers = geometry.numbers.take(points, 0)
        costs = replace(geometry, numbers=numbers).costs(run.context)
        ends = costs.neighbour_edges(numbers, neighbours, 0)
        found.append(np.sort(points[ends]))
        weights.append(costs.of_edges(ends))
    return np.concatenate(found).take(ascending(run.context, np.concatenate(weights)), 0)


def _with_constraints(run: Run, ends: Indices) -> Indices:
    instance = run.instance
    if instance.hub:
        split = _HUB_NEIGHBOURS_RANK * instance.size
        ends = np.concatenate([ends[:split], spokes_of(instance.size - 1), ends[split:]])
    return np.concatenate([instance.fixed, instance.allowed(without(ends, instance.fixed))])
