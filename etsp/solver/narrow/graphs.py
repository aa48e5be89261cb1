"""Narrow graphs: the tables on all the pairs that are allowed, with a hierarchy from the graph
itself. That needs no LP and no first tour."""

from collections.abc import Iterator

import numpy as np

from ...support.arrays import Indices
from ...support.log import log
from ..bound.program import LpSettings
from ..bound.root import root_subproblem
from ..bound.subproblem import Subproblem
from ..instance.instance import Instance
from ..run.state import Run
from ..separators.ordering import MOST_POINTS, Tables, plan_from_graph, planning_work
from ..tables.filling import Attempt, Edges
from ..tables.settings import TableSettings
from ..tables.tabulate import EDGES_PER_POINT

_UNBUDGETED = Tables(growth=2.0, meets_all_pairs=False, widest=24, work_per_state=20)
_PLANNING_SHARE = 0.05
"""Of the most work of a run."""
_FIRST_WORK = 10
"""Times that of planning once."""
_OVERRUN = 1.5
"""Times the work that a run was to take. It then gives up."""
_LEAST_GROWTH, _MOST_GROWTH = 3, 5
"""Of the work, from one run to the next. It is more, the less of the budget a run has searched."""


def on_a_graph(run: Run, lp: LpSettings, tables: TableSettings) -> Iterator[float]:
    instance, size = run.instance, run.instance.size
    edges = size * (size - 1) // 2 - instance.forbidden_pairs
    if instance.forbidden_pairs <= edges or edges > EDGES_PER_POINT * size:
        return
    yield planning_work(size, edges)
    subproblem = root_subproblem(run, lp, _allowed_pairs(instance))
    subproblem.unlisted_bound = None
    subproblem.take_duals(subproblem.relaxation.dual_bound())
    subproblem.thin()
    work = float(_FIRST_WORK * planning_work(size, len(subproblem.relaxation.ends)))
    while tables.tables and size <= MOST_POINTS and not subproblem.closed:
        yield work
        if (attempt := _attempt(subproblem, tables, _OVERRUN * work)) is None:
            return
        attempt.record(subproblem)
        share = attempt.share_of(subproblem)
        log.debug("tables by width take %.2g, and search %.2f of the budget", attempt.work, share)
        growth = min(1 / share**2, _MOST_GROWTH) if share else _MOST_GROWTH
        work *= max(growth, _LEAST_GROWTH) if attempt.work else _LEAST_GROWTH


def _attempt(subproblem: Subproblem, settings: TableSettings, most_work: float) -> Attempt | None:
    """`None` if the graph is too wide. The tables begin only if its width allows for this work."""
    clock, edges = subproblem.run.clock, Edges.of_least_slack(subproblem, EDGES_PER_POINT)
    if isinstance(edges, Attempt):
        return edges
    with clock.phase("separators"):
        uncertainty = edges.uncertainty(settings.least_decay)
        plan = plan_from_graph(edges.graph, uncertainty, _UNBUDGETED, _PLANNING_SHARE * most_work)
    if plan is None:
        return None
    if _UNBUDGETED.work_for(plan) > most_work:
        return Attempt(-1)
    room, most_work = settings.most_states, min(most_work, clock.longest_step)
    return edges.fill(settings, plan.children, room=room, most_work=most_work, exchange_depth=0)


def _allowed_pairs(instance: Instance) -> Indices:
    if instance.geometry.pairs is not None:
        return np.sort(instance.geometry.pairs, axis=1)
    ends = []
    for point in range(instance.size):
        others = np.flatnonzero(instance.costs.row(point)[:point] < instance.penalty)
        ends.append(np.column_stack([others, np.full(len(others), point)]))
    return np.concatenate(ends).astype(np.int32)
