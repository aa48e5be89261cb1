"""Searching from one tour. lin_kernighan.c and blend.c in csrc/tours/ have the techniques."""

import functools

from ..._core.support import Context, Graph
from ..._core.tours import blend_tours, cross_tours, greedy_tour, improve_tour
from ...support.arrays import Indices
from ..instance.instance import Instance
from ..run.state import Run

RANKED_BREADTH = 5
"""Edges at a point. A bound ranks them better than length does, so fewer do than at the start."""


def improve(run: Run, graph: Graph, tour: Indices, breadth: int, kicks: int, bound: int) -> Indices:
    """It adds only a point's first `breadth` edges, and ends at a tour that `bound` proves."""
    return improve_tour(run.instance.exchange_costs, graph, tour, breadth, kicks, _goal(run, bound))


def blend(run: Run, ends: Indices, work: float, bound: int) -> None:
    """Cross the best tour with tours on these edges: first the fixed ones, and then the best."""
    hands = run.crew.hands(work) if run.crew else 1
    part = functools.partial(_blend, ends, run.best.guide, int(work / hands), _goal(run, bound))
    best, *others = run.crew.do([part] * hands) if run.crew else [part(run.context, run.instance)]
    for other in others:
        graph = Graph(run.context, run.instance.size, ends)
        best = cross_tours(run.instance.exchange_costs, graph, best, other, RANKED_BREADTH)
    run.best.offer(best)


def _blend(
    ends: Indices, tour: Indices, work: int, goal: int, context: Context, instance: Instance
) -> Indices:
    graph, fixed = Graph(context, instance.size, ends), len(instance.fixed)
    return blend_tours(instance.exchange_costs, graph, tour, RANKED_BREADTH, fixed, work, goal)


def round_to_tour(run: Run, ends: Indices, bound: int) -> None:
    """Build a tour from the first edges that fit and improve it, or else the best one."""
    graph = Graph(run.context, run.instance.size, ends)
    rounded = greedy_tour(run.instance.exchange_costs, graph, True)
    if not run.best.offer(improve(run, graph, rounded, RANKED_BREADTH, 0, bound)):
        run.best.offer(improve(run, graph, run.best.guide, RANKED_BREADTH, 0, bound))


def mend_and_cross(run: Run, ends: Indices, tour: Indices) -> None:
    """Improve a tour on these edges, and offer the best of it and the best tour."""
    costs, graph = run.instance.exchange_costs, Graph(run.context, run.instance.size, ends)
    mended = improve(run, graph, tour, RANKED_BREADTH, 0, run.best.lower)
    run.best.offer(cross_tours(costs, graph, run.best.guide, mended, RANKED_BREADTH))


def _goal(run: Run, bound: int) -> int:
    return -(2**63) if len(run.instance.fixed) else bound + run.instance.step(bound) - 1
