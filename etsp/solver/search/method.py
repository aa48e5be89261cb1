"""The default method from start to end: a small search, the opening, then subproblems."""

import contextlib
from collections.abc import Callable, Collection

from ..bound.root import Start, root_subproblem
from ..instance.fingerprints import pruning_fingerprint
from ..instance.rows import without_leaps
from ..run.crew import Crew
from ..run.options import COUNTS
from ..run.parallel.workers import Workers
from ..run.state import Run, log
from ..small.direct import Findings
from ..tables.forecast import Forecast
from ..tours.first import first_edges, first_tour
from .bookmark import Bookmark, InProof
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
    if run.ledger is not None:
        settings = settings.for_a_certificate()
    start = None
    if bookmark is None or not _take_up(run, settings, bookmark):
        start = _start(run, settings, findings, bookmark is not None and bookmark.place is not None)
        if start is None or run.finished:
            return
    run.context.check()
    with contextlib.ExitStack() as stack:
        workers = None
        if run.goals.threads > 1 or run.goals.executor is not None:
            workers = stack.enter_context(Workers(run.goals.executor, run.goals.threads))
        dispatcher = None if workers is None else Dispatcher(run, settings, workers)
        if start is not None:
            if run.instance.size >= settings.opening.opening_size:
                held_karp = open_search(
                    run,
                    settings.opening,
                    settings.first_tour,
                    start.edges,
                    workers,
                    dispatcher,
                    bookmark,
                )
                if run.finished:
                    return
                start = held_karp.start_for_lp()
            _forbid_leaps(run, settings)
        if workers is not None:
            run.crew = Crew(run.instance, workers, run.random)
        _prove(run, settings, start, dispatcher, bookmark)


def _forbid_leaps(run: Run, settings: Settings) -> None:
    instance = without_leaps(run.instance, settings.lp.fewest_leaps)
    if run.ledger is not None and instance is not run.instance:
        run.ledger.without_leaps = True
    run.instance = instance


def _take_up(run: Run, settings: Settings, bookmark: Bookmark) -> bool:
    """Returns whether it has branches to go on with."""
    bookmark.taken_up = True
    if not isinstance(bookmark.place, InProof):
        return False
    instance = without_leaps(run.instance, settings.lp.fewest_leaps)
    if pruning_fingerprint(instance) != bookmark.place.pruning:
        log.warning("the checkpoint's branches were pruned by other rules, and are not used")
        bookmark.place = None
        return False
    run.instance = instance
    return True


def _start(run: Run, settings: Settings, findings: Findings | None, resumed: bool) -> Start | None:
    if resumed:
        return Start(first_edges(run, settings.first_tour))
    start = (
        search_small(run, settings.small, settings.tables)
        if findings is None
        else take_findings(run, findings)
    )
    return (
        Start(first_tour(run, settings.first_tour)) if start is None and not run.finished else start
    )


def _prove(
    run: Run,
    settings: Settings,
    start: Start | None,
    dispatcher: Dispatcher | None,
    bookmark: Bookmark | None,
) -> None:
    """Without a `start`, from the bookmark's branches."""
    pruning = pruning_fingerprint(run.instance) if bookmark else ""

    def mark(branches: Collection[Branch]) -> None:
        if bookmark is not None:
            bookmark.place = InProof(branches, pruning)

    def first_branches() -> list[Branch]:
        """Nothing else keeps them or the root, so their memory is free once they are closed."""
        begin: Start | Branch | None = start
        if begin is None:
            place = bookmark and bookmark.place
            assert isinstance(place, InProof)
            saved = list(place.branches)
            if not saved or saved[0].depth:
                return saved
            begin = saved[0]
        solve = _root(run, settings, begin, (lambda root: mark([root])) if bookmark else None)
        return solve(None) if dispatcher is None else dispatcher.solve_root(solve)

    frontier = Frontier(run, first_branches())
    mark(frontier.branches)
    if dispatcher is None:
        work_off(run, settings, frontier)
    else:
        with run.phase("workers"):
            dispatcher.work_off(frontier)
    run.raise_bound(run.upper)


def _root(
    run: Run, settings: Settings, begin: Start | Branch, keep: Keep | None
) -> Callable[[Help | None], list[Branch]]:
    if isinstance(begin, Branch):
        root = begin.restore(run, settings.lp)
        forecast, gain, notes = begin.forecast, begin.gain, begin.notes
    else:
        root, gain, notes = root_subproblem(run, settings.lp, begin), None, {}
        forecast = Forecast.prior(
            run.instance.size, run.instance.positions.shape[1], settings.tables
        )
    return lambda helpers: Loop(root, settings, forecast, helpers, gain, notes, keep).solve()
