"""Removing edges for good: by their reduced costs, and by edge elimination."""

import functools

import numpy as np

from ..._core.bound import eliminate_edges, thin
from ..._core.support import Context, Graph
from ...support.arrays import Indices, Integers, Mask, States
from ...support.edges import DROPPED
from ..instance.instance import Instance
from ..run.proof import records
from ..run.proof.log import Steps
from ..run.proof.records import Record
from .duals import DualBound
from .relaxation import Relaxation

Band = tuple[int, int]
"""The least and the most reduced cost of some edges, in fine units."""
ALL_EDGES: Band = -(2**62), 2**62

_LARGEST_ELIMINATION_BUDGET = 2**59
"""In fine units. Beyond this the bound says nothing, and sums of slack could overflow."""
_LEAST_WORK_PER_EDGE = 30_000
"""Of edge elimination, for deciding whether to share it out."""
_CENTRING_SWEEPS = 2
"""Over all points. Each move changes the best place of its neighbours, so one is not enough."""


def thin_edges(
    relaxation: Relaxation,
    dual: DualBound,
    depth: int = 0,
    band: Band = ALL_EDGES,
    known: States | None = None,
) -> bool:
    """Drop and fix edges, and update `dual`. Returns False if no tour is left.

    A `depth` above 0 also runs edge elimination that deep, on the edges in the `band`. It starts
    from the `known` states, if there are any.
    """
    run = relaxation.run
    with run.clock.phase("thinning"):
        budget = dual.budget
        graph, reduced = relaxation.graph, dual.reduced
        states = (relaxation.states if known is None else known).copy()
        before = int((states == DROPPED).sum())
        if not thin(graph, reduced, budget, states):
            return False
        by_slack, possible = int((states == DROPPED).sum()), True
        hints: Steps = ()
        run.stats["edges_removed_by_bound"] += by_slack - before
        if depth and budget < _LARGEST_ELIMINATION_BUDGET:
            _ = run.instance.pruning_costs  # Before any thread wants them.
            hands = run.crew.hands(_LEAST_WORK_PER_EDGE * len(states)) if run.crew else 1
            effort = depth, band, run.patience // hands
            given = relaxation.ends, reduced, budget, states, *effort, hands
            hinted = run.proof.certifies
            parts = [functools.partial(_eliminate, *given, part, hinted) for part in range(hands)]
            found = run.crew.do(parts) if run.crew else [parts[0](run.context, run.instance)]
            states = np.where(np.any([gone for gone, _ in found], axis=0), np.int8(DROPPED), states)
            hints = tuple(record for _, record in found if record is not None)
            run.stats["edges_removed_by_packing"] += int((states == DROPPED).sum()) - by_slack
            possible = thin(graph, reduced, budget, states)
        if (states != relaxation.states).any():
            relaxation.trail = relaxation.trail.then(dual.steps, hints)
        if not possible:
            return False
        dual.reduced = reduced[relaxation.restrict(states)]
        dual.bound = dual.duals.bound(dual.reduced, relaxation.states)
    return dual.budget >= 0


def _eliminate(
    ends: Indices,
    reduced: Integers,
    budget: int,
    states: States,
    depth: int,
    band: Band,
    most_work: int,
    parts: int,
    part: int,
    hinted: bool,
    context: Context,
    instance: Instance,
) -> tuple[Mask, Record | None]:
    """The dropped edges, and any hints. No part drops an edge of the best tour, so neither do all
    together."""
    graph, states, work = Graph(context, instance.size, ends), states.copy(), context.work
    edges = instance.pruning_costs, graph, reduced, budget, states
    hints = eliminate_edges(*edges, depth, band, part, parts, hinted, most_work, instance.stops)
    record = records.eliminations(hints, context.work - work) if len(hints) else None
    return states == DROPPED, record


def centre(relaxation: Relaxation, dual: DualBound) -> None:
    """Spread the slack more evenly over the edges, which makes every later step prune more."""
    dual.duals.centre(relaxation.graph, relaxation.states, dual.reduced, _CENTRING_SWEEPS)
    dual.bound = dual.duals.bound(dual.reduced, relaxation.states)
