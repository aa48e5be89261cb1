"""The default method from start to end: a small search, the opening, then subproblems."""

import contextlib

from ..bound.root import Start, root_subproblem
from ..instance.rows import without_leaps
from ..parallel.workers import Workers
from ..run.crew import Crew
from ..run.options import COUNTS
from ..run.state import Run
from ..small.direct import Findings
from ..tables.forecast import Forecast
from ..tours.first import first_tour
from .dispatch import Dispatcher
from .frontier import Frontier, work_off
from .loop import solve_subproblem
from .opening import open_search
from .settings import Settings
from .small import search_small, take_findings


def search(
    run: Run,
    settings: Settings = Settings(),  # noqa: B008 - it is immutable
    findings: Findings | None = None,
) -> None:
    """Return only when the run is finished."""
    run.stats.update(dict.fromkeys(COUNTS, 0))
    if run.finished:
        return
    if run.instance.geometry.doubled:
        settings = settings.for_doubled_points()
    start = search_small(run, settings) if findings is None else take_findings(run, findings)
    if start is None and not run.finished:
        start = Start(first_tour(run, settings))
    if start is None or run.finished:
        return
    run.context.check()
    with contextlib.ExitStack() as stack:
        workers = None
        if run.goals.threads > 1 or run.goals.executor is not None:
            workers = stack.enter_context(Workers(run.goals.executor, run.goals.threads))
        dispatcher = None if workers is None else Dispatcher(run, settings, workers)
        held_karp = None
        if run.instance.size >= settings.opening_size:
            held_karp = open_search(run, settings, start.edges, workers, dispatcher)
        if not run.finished:
            start = start if held_karp is None else held_karp.start_for_lp()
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
