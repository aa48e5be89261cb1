"""One run of the separator tables on a relaxation."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.bound import NO_BOUND, thin
from ..._core.support import Graph
from ..._core.tables import tabulate
from ...support.arrays import Floats
from ...support.edges import DROPPED, FREE
from ..bound.subproblem import Subproblem
from ..run.proof import records
from ..run.proof.log import Steps
from ..run.state import Run
from ..separators.hierarchy import Plan, plan_hierarchy
from ..separators.ordering import BUDGETED, Tables, plan_from_graph
from .settings import TableSettings

EDGES_PER_POINT = 8
"""A run takes no more, least reduced cost first. A denser graph has no narrow separators."""
_SWEPT_EXCESS = 3
"""Times as many edges, where the graph's own width is to decide."""
_TIED_EXCESS = 2
"""Times as many edges. Only ties leave more, and then even the planning is in vain."""
_DECAY_BY_SIZE = {300: 5.0, 1500: 12.0}
"""An edge's uncertainty is exp(-decay * its share of the budget), since few states can afford it.
Between these sizes the decay grows, because ever more of the budget is spent in other regions."""
_PLANNING_SHARE = 0.05
"""Of the most work, for hierarchies from the graph."""


class _Planning(NamedTuple):
    """Both cost the same whatever the tables do, so they pay only where those are large."""

    below_weight: float
    candidates: int
    """For a separator."""
    exchange_depth: int


_PLANNINGS = (
    _Planning(below_weight=1, candidates=2, exchange_depth=0),
    _Planning(below_weight=4, candidates=4, exchange_depth=0),
    _Planning(below_weight=10, candidates=12, exchange_depth=1),
    _Planning(below_weight=math.inf, candidates=12, exchange_depth=2),
)


@dataclass(frozen=True)
class Effort:
    states: int
    """A larger table keeps only the states that could end with the least slack."""
    weight: float
    """The expected work, in runs whose tables stay small. It decides how much planning pays."""
    annealing: int = 0
    """The work for improving the hierarchy at random."""
    most_work: float = math.inf
    """After it the run gives up, and keeps what its finished passes have proved."""
    by_width: Tables | None = None
    """If given, the hierarchy comes from the graph, and the run begins only if that forecasts no
    more than this work."""


@dataclass(frozen=True)
class Attempt:
    searched: int
    """No optimal tour within the target has this much slack or less; -1 if nothing is proved."""
    largest: int = 0
    work: int = 0
    """Without the planning."""
    steps: Steps = ()
    """In a certified run: what proves that, after the duals."""
    too_wide: bool = False
    """Whether the graph gave no hierarchy that is of any use."""

    def record(self, subproblem: Subproblem) -> None:
        dual = subproblem.dual
        subproblem.record(dual.whole(dual.bound + self.searched + 1), dual, self.steps)
        subproblem.run.stats["closed_by_tables"] += subproblem.closed


def run_tables(subproblem: Subproblem, settings: TableSettings, effort: Effort) -> Attempt:
    """Search the tours within the budget, on as many edges as the tables can cope with."""
    run, relaxation, dual = subproblem.run, subproblem.relaxation, subproblem.dual
    if dual.bound <= NO_BOUND:
        return Attempt(-1)
    reach = budget = dual.budget
    most_edges = EDGES_PER_POINT * relaxation.size * (_SWEPT_EXCESS if effort.by_width else 1)
    if len(dual.reduced) > most_edges:
        reach = min(reach, max(0, int(np.partition(dual.reduced, most_edges)[most_edges])))
    states = relaxation.states.copy()
    with run.clock.phase("thinning"):
        if not thin(relaxation.graph, dual.reduced, reach, states):
            return Attempt(reach)
        remains = states != DROPPED
        graph = Graph(run.context, relaxation.size, relaxation.ends[remains])
        reduced, states = dual.reduced[remains], states[remains]
        bound = dual.duals.bound(reduced, states)
    lift = bound - dual.bound
    if lift > budget:
        return Attempt(reach)
    if len(reduced) > _TIED_EXCESS * most_edges:
        return Attempt(-1)
    planning = next(each for each in _PLANNINGS if effort.weight < each.below_weight)
    most_work = settings.work_per_state * max(effort.states, 100) * relaxation.size
    end = run.context.work + run.clock.longest_step
    try:
        with run.clock.phase("separators"):
            decay = np.interp(relaxation.size, list(_DECAY_BY_SIZE), list(_DECAY_BY_SIZE.values()))
            uncertainty = np.exp(np.abs(reduced) * (-decay / (reach + 1)))
            uncertainty *= states == FREE
            plan = _plan(run, settings, graph, uncertainty, planning.candidates, effort)
        if plan is None:
            return Attempt(-1, too_wide=True)
        if effort.by_width and effort.by_width.work_for(plan) > effort.most_work:
            return Attempt(-1)
        children = plan.children
        work = run.context.work
        with run.clock.phase("tables"):
            used, outcome, floors = tabulate(
                run.instance.pruning_costs,
                graph,
                relaxation.costs[remains],
                reduced,
                states,
                dual.duals,
                children,
                bound=bound,
                budget=budget - lift,
                step=run.instance.step(run.best.lower),
                first_states=settings.first_room,
                most_states=effort.states,
                most_work=int(min(most_work, effort.most_work, max(end - work, 1))),
                exchange_depth=planning.exchange_depth if settings.exchange_pruning else -1,
                reduce_ends=settings.reduce_ends,
                hinted=run.proof.certifies,
            )
    except MemoryError:
        run.context.check()  # The caller's progress function may have raised it.
        run.stats["tables_out_of_memory"] += 1
        return Attempt(-1)
    run.count_tables(outcome)
    if run.trace is not None and not run.stats["branches"]:
        run.trace.hierarchy = run.instance.reductions.points_back(graph.ends), children
        if not run.stats["edges_left"]:
            run.trace.edges = run.trace.hierarchy[0]
    if used is not None:
        run.best.offer_cycle(graph.ends[used])
    searched = -1 if outcome["searched"] < 0 else min(reach, outcome["searched"] + lift)
    work = run.context.work - work
    steps = run.proof.step(lambda: records.tables(graph.ends, children, floors, work))
    return Attempt(searched, outcome["largest_table"], work, steps)


def _plan(
    run: Run,
    settings: TableSettings,
    graph: Graph,
    uncertainty: Floats,
    candidates: int,
    effort: Effort,
) -> Plan | None:
    if effort.by_width:
        return plan_from_graph(
            graph, uncertainty, effort.by_width, _PLANNING_SHARE * effort.most_work
        )
    if not settings.geometric_separators:
        return plan_from_graph(graph, uncertainty, BUDGETED, effort.annealing)
    return plan_hierarchy(
        graph,
        run.instance.positions,
        uncertainty,
        run.random,
        leaf_size=settings.leaf_size,
        candidates=candidates,
        annealing=effort.annealing,
    )
