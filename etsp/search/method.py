"""The default method from start to end: a first tour, then subproblems, least bound first."""

from ..bound.root import root_subproblem
from ..parallel.workers import Workers
from ..run.state import Run
from ..support.arrays import Indices
from ..tables.forecast import Forecast
from ..tours.first import first_tour
from ..tours.guided import Delegate
from .dispatch import Dispatcher
from .frontier import Frontier, work_off
from .loop import solve_subproblem
from .one_trees import search_one_trees
from .settings import Settings

COUNTS = (
    "edges_left",
    "edges_removed_by_bound",
    "edges_removed_by_packing",
    "cuts",
    "lp_solves",
    "lp_pivots",
    "table_runs",
    "table_states",
    "largest_table",
    "largest_separator",
    "removed_by_reduce",
    "removed_by_packing",
    "closed_by_tables",
    "tables_out_of_memory",
    "branches",
    "branches_lost",
    "one_tree_branches",
)


def search(run: Run, settings: Settings = Settings()) -> None:  # noqa: B008 - it is immutable
    """Return only when the run is finished."""
    run.stats.update(dict.fromkeys(COUNTS, 0))
    if run.finished:
        return
    if run.instance.geometry.doubled:
        settings = settings.for_doubled_points()
    short = first_tour(run, settings)
    if run.instance.size <= settings.one_tree_size and run.trace is None and not run.finished:
        search_one_trees(run, short)
    if run.finished:
        return
    run.context.check()
    if run.goals.threads == 1 and run.goals.executor is None:
        work_off(run, settings, _solve_root(run, settings, short))
    else:
        with Workers(run.goals.executor, run.goals.threads) as workers:
            dispatcher = Dispatcher(run, settings, workers)
            frontier = _solve_root(run, settings, short, dispatcher.search_tours)
            with run.phase("workers"):
                dispatcher.work_off(frontier)
    run.raise_bound(run.upper)


def _solve_root(
    run: Run, settings: Settings, short: Indices, delegate: Delegate | None = None
) -> Frontier:
    root = root_subproblem(run, settings, short)
    forecast = Forecast.prior(run.instance.size, run.instance.positions.shape[1], settings)
    return Frontier(run, solve_subproblem(root, settings, forecast, delegate))
