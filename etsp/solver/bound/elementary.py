"""The bounds that cost next to nothing, with which both methods begin."""

import math

import numpy as np

from ..._core.support import Graph
from ..._core.tours import greedy_tour
from ...support.arrays import Floats
from ...support.edges import on_tour
from ..run.proof.log import Trail
from ..run.state import Run


def settle_trivial(run: Run) -> None:
    """Finish the run if there is only one cycle, or the fixed edges cannot be part of one."""
    instance = run.instance
    run.best.offer(run.best.guide)
    if instance.size <= 3 or (len(instance.fixed) and not _fixed_edges_fit(run)):
        run.enter(Trail(), run.best.upper)  # The checker sees that without a step.
        run.best.raise_bound(run.best.upper)


def _fixed_edges_fit(run: Run) -> bool:
    """Whether they are disjoint paths or a whole tour, and none is forbidden."""
    instance = run.instance
    if len(instance.allowed(instance.fixed)) < len(instance.fixed):
        return False
    # The greedy tour takes every edge that fits, so it leaves one out only if they do not all fit.
    tour = greedy_tour(
        instance.exchange_costs, Graph(run.context, instance.size, instance.fixed), False
    )
    return bool(on_tour(instance.fixed, tour).all())


def far_points(points: Floats) -> tuple[int, int]:
    """If the points are on a line, its ends."""
    along = _along(points)
    return int(along.argmin()), int(along.argmax())


def _along(points: Floats) -> Floats:
    return points[:, int(np.abs(points[len(points) // 2] - points[0]).argmax())]


def bound_along_a_line(run: Run) -> None:
    """A tour goes from one extreme point to the other and back, so points on a line are sorted."""
    instance, geometry = run.instance, run.instance.geometry
    points = geometry.positions
    first, last = far_points(points)
    ends = points[first].tolist(), points[last].tolist()
    span, trips = math.dist(*ends), 1 if instance.hub else 2
    sample = points[:: len(points) // 8 + 1].tolist()
    detours = (math.dist(ends[0], point) + math.dist(point, ends[1]) for point in sample)
    true_lengths = geometry.has_true_lengths
    least = trips * span * geometry.factor
    if all(detour <= span * (1 + 1e-9) for detour in detours):
        run.best.offer(
            instance.with_hub(np.argsort(_along(points), kind="stable").astype(np.int32))
        )
        if true_lengths and math.ldexp(run.best.length, -geometry.scale.exponent) <= least * (
            1 + 1e-10
        ):
            run.best.declare_optimal()
    if true_lengths:
        run.raise_uncertified_bound(int(least * (1 - 1e-14)) - instance.size)


def nearest_neighbour_bound(run: Run, graph: Graph) -> int:
    """Each point pays half of its two edges, which are no cheaper than its two nearest."""
    instance = run.instance
    if instance.geometry.misplaced:
        return 0
    nearest = instance.plain.nearest_two(graph)
    total = int(nearest.sum())
    if instance.hub:
        total -= 2 * max(0, int(nearest.max()))
    if instance.geometry.rule in ("geo", "sphere") or instance.geometry.whole_roots:
        total -= 2 * instance.size  # Rounding can reverse the order of two close neighbours.
    return -(-total // 2)
