"""Chained Lin-Kernighan search. csrc/tours/lin_kernighan.c has the technique."""

from ..._core.support import Graph
from ..._core.tours import greedy_tour, improve_tour
from ...support.arrays import Indices
from ..run.state import Run

RANKED_BREADTH = 5
"""Edges at a point. A bound ranks them better than length does, so fewer do than at the start."""


def improve(run: Run, graph: Graph, tour: Indices, breadth: int, kicks: int, bound: int) -> Indices:
    """It adds only a point's first `breadth` edges, and ends at a tour that `bound` proves."""
    instance = run.instance
    goal = -(2**63) if len(instance.fixed) else bound + instance.step(bound) - 1
    return improve_tour(instance.exchange_costs, graph, tour, breadth, kicks, goal)


def round_to_tour(run: Run, ends: Indices, kicks: int, bound: int) -> None:
    """Build a tour from the first edges that fit and improve it, or else the best one."""
    graph = Graph(run.context, run.instance.size, ends)
    rounded = greedy_tour(run.instance.exchange_costs, graph, True)
    if not run.best.offer(improve(run, graph, rounded, RANKED_BREADTH, kicks, bound)):
        run.best.offer(improve(run, graph, run.best.guide, RANKED_BREADTH, kicks // 2, bound))
