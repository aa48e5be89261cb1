"""The default method from start to end: a first tour, the opening, then subproblems."""

import contextlib

from ..bound.root import Start, root_subproblem
from ..instance.rows import without_leaps
from ..parallel.workers import Workers
from ..run.crew import Crew
from ..run.state import Run
from ..tables.forecast import Forecast
from ..tours.first import first_tour
from .dispatch import Dispatcher
from .frontier import Frontier, work_off
from .loop import solve_subproblem
from .one_trees import search_one_trees
from .opening import open_search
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
    "branches_on_sets",
    "branches_lost",
    "one_tree_branches",
    "ascent_steps",
    "populations",
    "largest_population",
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
    with contextlib.ExitStack() as stack:
        workers = None
        if run.goals.threads > 1 or run.goals.executor is not None:
            workers = stack.enter_context(Workers(run.goals.executor, run.goals.threads))
        dispatcher = None if workers is None else Dispatcher(run, settings, workers)
        held_karp = None
        if run.instance.size >= settings.opening_size:
            held_karp = open_search(run, settings, short, workers, dispatcher)
        if not run.finished:
            start = Start(short) if held_karp is None else held_karp.start_for_lp()
            run.instance = without_leaps(run.instance, settings.fewest_leaps)
            if workers is not None:
                run.crew = Crew(run.instance, workers, run.random)
            _prove(run, settings, start, dispatcher)


def _prove(run: Run, settings: Settings, start: Start, dispatcher: Dispatcher | None) -> None:
    root = root_subproblem(run, settings, start)
    forecast = Forecast.prior(run.instance.size, run.instance.positions.shape[1], settings)
    if dispatcher is None:
        work_off(run, settings, Frontier(run, solve_subproblem(root, settings, forecast)))
    else:
        branches = dispatcher.solve_root(root, forecast)
        with run.phase("workers"):
            dispatcher.work_off(Frontier(run, branches))
    run.raise_bound(run.upper)
