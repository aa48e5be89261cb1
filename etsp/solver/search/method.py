"""The default method from start to end: a small search, the opening, then subproblems."""

import contextlib
import functools
from dataclasses import replace

from ...support.log import log
from ..bound.root import root_subproblem
from ..cuts.pool import Pool
from ..instance.fingerprints import pruning_fingerprint
from ..instance.instance import Instance
from ..instance.rows import without_leaps
from ..run.crew import Crew
from ..run.options import COUNTS
from ..run.parallel.workers import Workers
from ..run.state import Run
from ..tables.forecast import Forecast
from ..tours.first import first_edges, first_tour
from .branching import Branch
from .dispatch import Dispatcher
from .frontier import Frontier, work_off
from .loop import Help, Loop
from .opening import open_search
from .resuming import solve_and_keep, solve_branch
from .settings import Settings
from .small import search_small
from .warm_start import WarmStart


def search(run: Run, start: WarmStart, settings: Settings) -> None:
    """Return only when the run is finished. It goes on from `start`, and keeps that up to date."""
    run.stats.update({name: start.counts.get(name, 0) for name in COUNTS})
    if run.best.finished:
        return
    if run.instance.geometry.doubled:
        settings = settings.for_doubled_points()
    if run.proof.certifies:
        settings = settings.for_a_certificate()
    narrowed = functools.cache(lambda: without_leaps(run.instance, settings.lp.fewest_leaps))
    start.target = None
    if start.branches is not None and pruning_fingerprint(narrowed()) != start.pruning:
        log.warning("the checkpoint's branches were pruned by other rules, and are not used")
        start.branches = None
    if start.branches is None and start.edges is None:
        _find_first_edges(run, settings, start)
    if run.best.finished:
        return
    run.context.check()
    with contextlib.ExitStack() as stack:
        workers = None
        if run.goals.threads > 1 or run.goals.executor is not None:
            workers = stack.enter_context(Workers(run.goals.executor, run.goals.threads))
        if start.branches is None and run.instance.size >= settings.opening.opening_size:
            helpers = None if workers is None else Dispatcher(run, settings, workers)
            open_search(run, settings.opening, settings.first_tour, start, workers, helpers)
        if not run.best.finished:
            _prove(_with_instance(run, narrowed(), workers), settings, start, workers)


def _find_first_edges(run: Run, settings: Settings, start: WarmStart) -> None:
    if start.opening is not None:
        start.edges = first_edges(run, settings.first_tour)
        return
    search_small(run, settings.small, settings.tables, start)
    if start.edges is None and not run.best.finished:
        start.edges = first_tour(run, settings.first_tour)


def _with_instance(run: Run, instance: Instance, workers: Workers | None) -> Run:
    """For the subproblems."""
    if instance is not run.instance:
        run.proof.rely_on_leaps()
    crew = None if workers is None else Crew(instance, workers, run.random)
    return replace(run, instance=instance, crew=crew)


def _prove(run: Run, settings: Settings, start: WarmStart, workers: Workers | None) -> None:
    if run.clock.is_saved:
        start.pruning = pruning_fingerprint(run.instance)
    dispatcher = None if workers is None else Dispatcher(run, settings, workers)
    frontier = Frontier(run, _first_branches(run, settings, start, dispatcher))
    start.branches = frontier.branches
    if dispatcher is None:
        work_off(run, settings, frontier)
    else:
        with run.clock.phase("workers"):
            dispatcher.work_off(frontier)
    run.best.raise_bound(run.best.upper)


def _first_branches(
    run: Run, settings: Settings, start: WarmStart, dispatcher: Dispatcher | None
) -> list[Branch]:
    if start.branches is not None and all(branch.depth for branch in start.branches):
        return list(start.branches)
    if dispatcher is None:
        return _solve_root(run, settings, start, None)
    return dispatcher.solve_root(lambda helpers: _solve_root(run, settings, start, helpers))


def _solve_root(
    run: Run, settings: Settings, start: WarmStart, helpers: Help | None
) -> list[Branch]:
    def keep_root(root: Branch) -> None:
        start.branches = [root]

    keep = keep_root if run.clock.is_saved else None
    if start.branches is not None:
        [root] = start.branches
        return solve_branch(run, settings, root, Pool(), keep, helpers)
    assert start.edges is not None
    subproblem = root_subproblem(run, settings.lp, start.edges, start.cuts, start.potentials)
    if start.has_all_edges:
        subproblem.unlisted_bound = None
    forecast = Forecast.prior(run.instance.size, run.instance.positions.shape[1], settings.tables)
    return solve_and_keep(Loop(subproblem, settings, Pool(), forecast, helpers=helpers), keep)
