"""The default method from start to end: a small search, the opening, then subproblems."""

import contextlib
from collections.abc import Callable, Collection

from ..bound.root import Start, root_subproblem
from ..instance.fingerprints import pruning_fingerprint
from ..instance.rows import without_leaps
from ..parallel.workers import Workers
from ..run.crew import Crew
from ..run.options import COUNTS
from ..run.state import Run, log
from ..small.direct import Findings
from ..tables.forecast import Forecast
from ..tours.first import first_edges, first_tour
from .bookmark import Bookmark, InOpening, InProof
from .branching import Branch
from .dispatch import Dispatcher
from .frontier import Frontier, work_off
from .loop import Help, Keep, Loop
from .opening import open_search
from .settings import Settings
from .small import search_small, take_findings


def search(
    run: Run,
    settings: Settings = Settings(),  # noqa: B008 - it is immutable
    findings: Findings | None = None,
    bookmark: Bookmark | None = None,
) -> None:
    """Return only when the run is finished. It goes on from the `bookmark`, and moves it."""
    earlier = bookmark.counts if bookmark else {}
    run.stats.update({name: earlier.get(name, 0) for name in COUNTS})
    if run.finished:
        return
    if run.instance.geometry.doubled:
        settings = settings.for_doubled_points()
    place = None if bookmark is None else _take_up(run, settings, bookmark)
    begin = place if isinstance(place, InProof) else _start(run, settings, findings, place)
    if begin is None or run.finished:
        return
    run.context.check()
    with contextlib.ExitStack() as stack:
        workers = None
        if run.goals.threads > 1 or run.goals.executor is not None:
            workers = stack.enter_context(Workers(run.goals.executor, run.goals.threads))
        dispatcher = None if workers is None else Dispatcher(run, settings, workers)
        if isinstance(begin, Start):
            if run.instance.size >= settings.opening_size:
                held_karp = open_search(run, settings, begin.edges, workers, dispatcher, bookmark)
                if run.finished:
                    return
                begin = held_karp.start_for_lp()
            run.instance = without_leaps(run.instance, settings.fewest_leaps)
        if workers is not None:
            run.crew = Crew(run.instance, workers, run.random)
        _prove(run, settings, begin, dispatcher, bookmark)


def _take_up(run: Run, settings: Settings, bookmark: Bookmark) -> InOpening | InProof | None:
    bookmark.taken_up = True
    if isinstance(bookmark.place, InProof):
        instance = without_leaps(run.instance, settings.fewest_leaps)
        if pruning_fingerprint(instance) == bookmark.place.pruning:
            run.instance = instance
        else:
            log.warning("the checkpoint's branches were pruned by other rules, and are not used")
            bookmark.place = None
    return bookmark.place


def _start(
    run: Run, settings: Settings, findings: Findings | None, place: InOpening | None
) -> Start | None:
    if place is not None:
        return Start(first_edges(run, settings))
    start = search_small(run, settings) if findings is None else take_findings(run, findings)
    return Start(first_tour(run, settings)) if start is None and not run.finished else start


def _prove(
    run: Run,
    settings: Settings,
    begin: Start | InProof,
    dispatcher: Dispatcher | None,
    bookmark: Bookmark | None,
) -> None:
    pruning = pruning_fingerprint(run.instance) if bookmark else ""

    def mark(branches: Collection[Branch]) -> None:
        if bookmark is not None:
            bookmark.place = InProof(branches, pruning)

    keep = None if bookmark is None else lambda root: mark([root])
    branches = [] if isinstance(begin, Start) else list(begin.branches)
    if isinstance(begin, Start) or (branches and not branches[0].depth):
        solve = _root(run, settings, begin if isinstance(begin, Start) else branches[0], keep)
        branches = solve(None) if dispatcher is None else dispatcher.solve_root(solve)
    frontier = Frontier(run, branches)
    mark(frontier.branches)
    if dispatcher is None:
        work_off(run, settings, frontier, bookmark is not None)
    else:
        with run.phase("workers"):
            dispatcher.work_off(frontier)
    run.raise_bound(run.upper)


def _root(
    run: Run, settings: Settings, begin: Start | Branch, keep: Keep | None
) -> Callable[[Help | None], list[Branch]]:
    if isinstance(begin, Branch):
        root = begin.restore(run, settings)
        forecast, gain, notes = begin.forecast, begin.gain, begin.notes
    else:
        root, gain, notes = root_subproblem(run, settings, begin), None, {}
        forecast = Forecast.prior(run.instance.size, run.instance.positions.shape[1], settings)
    return lambda helpers: Loop(root, settings, forecast, helpers, gain, notes, keep).solve()
