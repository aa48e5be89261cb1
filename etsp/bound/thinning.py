"""Removing edges for good: by their reduced costs, and by edge elimination."""

from .._core.bound import eliminate_edges, thin
from ..support.edges import DROPPED
from .duals import DualBound
from .relaxation import Relaxation

_LARGEST_ELIMINATION_BUDGET = 2**59
"""In fine units. Beyond this the bound says nothing, and sums of slack could overflow."""
_CENTRING_SWEEPS = 3
"""Over all points. Each move changes the best place of its neighbours, so one is not enough."""


def thin_edges(relaxation: Relaxation, dual: DualBound, depth: int = 0, least: float = -1) -> bool:
    """Drop and fix edges, and update `dual`. Returns False if no tour is left.

    A `depth` above 0 also runs edge elimination that deep, on the edges whose reduced cost is at
    least the share `least` of the budget.
    """
    run = relaxation.run
    with run.phase("thinning"):
        budget = dual.budget
        graph, reduced, states = relaxation.graph, dual.reduced, relaxation.states.copy()
        if not thin(graph, reduced, budget, states):
            return False
        by_slack = int((states == DROPPED).sum())
        run.stats["edges_removed_by_bound"] += by_slack
        if depth and budget < _LARGEST_ELIMINATION_BUDGET:
            costs = run.instance.pruning_costs
            eliminate_edges(costs, graph, reduced, budget, states, depth, int(least * budget))
            run.stats["edges_removed_by_packing"] += int((states == DROPPED).sum()) - by_slack
            if not thin(graph, reduced, budget, states):
                return False
        dual.reduced = reduced[relaxation.restrict(states)]
        dual.bound = dual.duals.bound(dual.reduced, relaxation.states)
    return dual.budget >= 0


def centre(relaxation: Relaxation, dual: DualBound) -> None:
    """Spread the slack more evenly over the edges, which makes every later step prune more."""
    dual.duals.centre(relaxation.graph, relaxation.states, dual.reduced, _CENTRING_SWEEPS)
    dual.bound = dual.duals.bound(dual.reduced, relaxation.states)
