"""Hierarchies from the graph alone. csrc/separators/ordering.c has the technique."""

import itertools
from typing import NamedTuple

import numpy as np

from ..._core.separators import Planner
from ..._core.support import Graph
from ...support.arrays import Floats
from .hierarchy import POLISHING_PASSES, Plan

MOST_POINTS = 20_000
"""Elimination keeps a bit for each pair."""
_BUSHY = (2, 4, 3, 6)
"""Neighbours, in turn. Points with no more hang off the sweep like the twigs of a branch."""
_PLANNING_SHARE = 0.1
"""Of the work on the best hierarchy so far."""


class Tables(NamedTuple):
    """What a hierarchy is for."""

    growth: float
    meets_all_pairs: bool
    """These two are as in csrc/separators/planner.h."""
    widest: int
    """In points. A wider boundary is of no use."""
    work_per_state: float | None
    """That turns the estimate into work. Where a budget prunes, it only ranks the hierarchies."""

    def work_for(self, plan: Plan) -> float:
        """0 if it is not known."""
        return (self.work_per_state or 0) * plan.estimate


BUDGETED = Tables(growth=0.4, meets_all_pairs=True, widest=256, work_per_state=None)
"""A budget leaves few of the states, and so makes a join of two large tables dear beside them."""


def planning_work(points: int, edges: int) -> int:
    """Of one try, on a narrow graph."""
    return points**2 // 2 + 6000 * edges


def plan_from_graph(graph: Graph, uncertainty: Floats, tables: Tables, work: float) -> Plan | None:
    """The best of the least fill and of as many sweeps as pay, within about so much `work`."""
    context, best, began = graph.context, None, graph.context.work
    nowhere = np.zeros((graph.points, 1))
    for tried, bushy in enumerate(itertools.cycle((tables.widest, *_BUSHY))):
        worth = _PLANNING_SHARE * tables.work_for(best) if best else 0
        if tried and context.work - began >= min(work, worth or work):
            break
        planner = Planner(graph, nowhere, uncertainty)
        planner.expect(tables.growth, tables.meets_all_pairs)
        if planner.eliminate(bushy, tables.widest):
            plan = Plan(*planner.finish(POLISHING_PASSES, 0))
            best = plan if best is None or plan.estimate < best.estimate else best
        elif best is None and tried:
            break
    return best
