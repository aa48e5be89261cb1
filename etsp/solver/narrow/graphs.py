"""Narrow graphs: the tables on a hierarchy from the graph itself, whatever the gap.

The graph is either that of all the pairs that are allowed, which needs no LP and no first tour, or
what thinning has left of the root when its cuts stall.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...support.arrays import Indices
from ...support.log import log
from ..bound.relaxation import LpSettings
from ..bound.root import root_subproblem
from ..bound.subproblem import Subproblem
from ..instance.instance import Instance
from ..run.state import Run
from ..separators.ordering import BUDGETED, MOST_POINTS, Tables, planning_work
from ..tables.settings import TableSettings
from ..tables.tabulate import EDGES_PER_POINT, Effort, run_tables

_UNBUDGETED = Tables(growth=2.0, meets_all_pairs=False, widest=24, work_per_state=20)
_THINNED = BUDGETED._replace(widest=48)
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
    yield from _with_ever_more_work(subproblem, tables, _UNBUDGETED, weight=0)


def after_a_stall(
    root: Subproblem, tables: TableSettings, has_stalled: Callable[[], bool]
) -> Iterator[float | None]:
    """With ties the gap says little of the tables' size, so this does not heed their forecast."""
    while not has_stalled():
        yield None
    yield from _with_ever_more_work(root, tables, _THINNED, weight=20)


def _with_ever_more_work(
    subproblem: Subproblem, settings: TableSettings, tables: Tables, weight: float
) -> Iterator[float]:
    relaxation = subproblem.relaxation
    work = float(_FIRST_WORK * planning_work(relaxation.size, len(relaxation.ends)))
    while settings.tables and relaxation.size <= MOST_POINTS and not subproblem.closed:
        yield work
        effort = Effort(settings.most_states, weight, most_work=_OVERRUN * work, by_width=tables)
        attempt = run_tables(subproblem, settings, effort)
        attempt.record(subproblem)
        share = (attempt.searched + 1) / (max(subproblem.dual.budget, 0) + 1)
        log.debug("tables by width take %.2g, and search %.2f of the budget", attempt.work, share)
        if attempt.too_wide and tables is _UNBUDGETED:
            return  # Only the root's graph is still to be thinned.
        growth = min(1 / share**2, _MOST_GROWTH) if share else _MOST_GROWTH
        work *= max(growth, _LEAST_GROWTH) if attempt.work else _LEAST_GROWTH


def _allowed_pairs(instance: Instance) -> Indices:
    if instance.geometry.pairs is not None:
        return np.sort(instance.geometry.pairs, axis=1)
    ends = []
    for point in range(instance.size):
        others = np.flatnonzero(instance.costs.row(point)[:point] < instance.penalty)
        ends.append(np.column_stack([others, np.full(len(others), point)]))
    return np.concatenate(ends).astype(np.int32)
