"""Chained Lin-Kernighan search. csrc/tours/lin_kernighan.c has the technique."""

from .._core.support import Graph
from .._core.tours import improve_tour
from ..run.state import Run
from ..support.arrays import Indices


def improve(run: Run, graph: Graph, tour: Indices, breadth: int, kicks: int, bound: int) -> Indices:
    """It adds only a point's first `breadth` edges, and ends at a tour that `bound` proves."""
    instance = run.instance
    goal = -(2**63) if len(instance.fixed) else bound + instance.step(bound) - 1
    return improve_tour(instance.exchange_costs, graph, tour, breadth, kicks, goal)
