"""What both methods begin with: a first tour, and the bounds that cost next to nothing."""

import math

import numpy as np

from .._core.support import Graph
from .._core.tours import greedy_tour, improve_tour
from ..run.state import Run
from ..support.arrays import Floats, Indices
from ..support.edges import among

_MANY_POINTS = 3000
_LP_SECONDS = 2e-7
"""Times the square of the size: about the least in which the LP gives a bound."""
_NEAREST = 6
_PER_QUADRANT = 1
_MOST_AXES_FOR_QUADRANTS = 3
_MOST_POINTS_FOR_SHORTEST_PATH = 20_000
_HUB_NEIGHBOURS_RANK = 2
"""For each point: so many of the short edges come before those to the hub."""


def settle_trivial(run: Run) -> None:
    """Finish the run if there is only one cycle, or the fixed edges cannot be part of one."""
    instance = run.instance
    run.offer(run.guide)
    if instance.size <= 3 or (len(instance.fixed) and not _fixed_edges_fit(run)):
        run.raise_bound(run.upper)


def _fixed_edges_fit(run: Run) -> bool:
    """Whether they are disjoint paths or a whole tour, and none is forbidden."""
    instance = run.instance
    if among(instance.fixed, instance.forbidden).any():
        return False
    # The greedy tour takes every edge that fits, so it leaves one out only if they do not all fit.
    tour = greedy_tour(
        instance.exchange_costs, Graph(run.context, instance.size, instance.fixed), False
    )
    return bool(among(instance.fixed, np.column_stack([tour, np.roll(tour, 1)])).all())


def offer_cycle(run: Run, ends: Indices) -> None:
    """Offer the tour that consists of these edges."""
    run.offer(greedy_tour(run.instance.costs, Graph(run.context, run.instance.size, ends), False))


def first_tour(run: Run, breadth: int, kicks: int) -> Indices:
    """Offer a tour and raise the bound. Returns short edges, with the fixed ones, best first."""
    instance = run.instance
    with run.phase("tours"):
        _along_a_line(run)
        if run.finished:
            return instance.fixed
        positions = instance.geometry.positions
        if len(positions) > _MANY_POINTS:  # In case the time ends before the neighbours are found.
            run.offer(instance.with_hub(_along_a_curve(positions)))
        per_quadrant = _PER_QUADRANT * (positions.shape[1] <= _MOST_AXES_FOR_QUADRANTS)
        ends = instance.plain.neighbour_edges(positions, _NEAREST, per_quadrant)
        graph = Graph(run.context, len(positions), ends)
        bound = _nearest_neighbour_bound(run, graph)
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


def improve(run: Run, graph: Graph, tour: Indices, breadth: int, kicks: int, bound: int) -> Indices:
    """Lin-Kernighan search, which ends early at a tour that the bound would prove optimal."""
    instance = run.instance
    goal = -(2**63) if len(instance.fixed) else bound + instance.step(bound) - 1
    return improve_tour(instance.exchange_costs, graph, tour, breadth, kicks, goal)


def _along_a_curve(positions: Floats) -> Indices:
    """The points in Z-order on their first three axes."""
    axes = positions[:, :3] - positions[:, :3].min(axis=0)
    cells = (axes / (axes.max() or 1) * 1023).astype(np.int32)
    spread = sum(
        ((np.arange(1024) >> bit & 1) << 3 * bit for bit in range(10)), np.zeros(1024, np.int64)
    )
    keys = (spread[cells] << np.arange(cells.shape[1])).sum(axis=1)
    return np.argsort(keys).astype(np.int32)


def _along_a_line(run: Run) -> None:
    """A tour goes from one extreme point to the other and back, so points on a line are sorted."""
    instance, geometry = run.instance, run.instance.geometry
    points = geometry.positions
    axis = int(np.abs(points[len(points) // 2] - points[0]).argmax())
    first, last = int(points[:, axis].argmin()), int(points[:, axis].argmax())
    ends = points[first].tolist(), points[last].tolist()
    span, trips = math.dist(*ends), 1 if instance.variant.path else 2
    sample = points[:: len(points) // 8 + 1].tolist()
    detours = (math.dist(ends[0], point) + math.dist(point, ends[1]) for point in sample)
    true_lengths = geometry.rule == "rounded" and not geometry.scale.exact
    if all(detour <= span * (1 + 1e-9) for detour in detours):
        run.offer(instance.with_hub(np.argsort(points[:, axis], kind="stable").astype(np.int32)))
        if true_lengths and math.ldexp(run.length, -geometry.scale.exponent) <= trips * span * (
            1 + 1e-10
        ):
            run.declare_optimal()
        elif geometry.lowest >= 0 and len(points) <= _MOST_POINTS_FOR_SHORTEST_PATH:
            run.raise_bound(trips * _shortest_path(run, first, last))
    if true_lengths:
        run.raise_bound(int(trips * span * (1 - 1e-14)) - instance.size)


def _shortest_path(run: Run, first: int, last: int) -> int:
    """By Dijkstra's method. With rounded distances, a detour can beat the direct edge."""
    costs, never = run.instance.plain, np.iinfo(np.int64).max
    reach = costs.row(first)
    waiting = np.ones(len(reach), dtype=np.bool_)
    while (point := int(np.where(waiting, reach, never).argmin())) != last:
        waiting[point] = False
        np.minimum(reach, reach[point] + costs.row(point), out=reach)
        run.context.check()
    return int(reach[last]) if first != last else 0


def _nearest_neighbour_bound(run: Run, graph: Graph) -> int:
    """Each point pays half of its two edges, which are no cheaper than its two nearest."""
    instance = run.instance
    nearest = instance.plain.nearest_two(graph)
    total = int(nearest.sum())
    if instance.variant.path:
        total -= 2 * max(0, int(nearest.max()))
    if instance.geometry.rule in ("geo", "sphere"):
        total -= 2 * instance.size  # Rounding can reverse the order of two close neighbours.
    return -(-total // 2)


def _with_constraints(run: Run, ends: Indices) -> Indices:
    instance = run.instance
    if instance.variant.path:
        hub, split = instance.size - 1, _HUB_NEIGHBOURS_RANK * instance.size
        spokes = np.column_stack([np.arange(hub), np.full(hub, hub)]).astype(np.int32)
        ends = np.concatenate([ends[:split], spokes, ends[split:]])
    return np.concatenate([instance.fixed, instance.allowed(ends[~among(ends, instance.fixed)])])
