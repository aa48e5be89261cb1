"""The default method from start to end: a small search, the narrow methods, the opening, then
subproblems."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import replace

from ...support.log import log
from ..bound.cutting import CuttingNotes
from ..bound.relaxation import Relaxation
from ..bound.root import root_after, root_subproblem
from ..cuts.pool import Pool
from ..instance.fingerprints import pruning_fingerprint
from ..instance.instance import Instance
from ..instance.rows import without_leaps
from ..narrow.graphs import on_a_graph
from ..narrow.lines import without_leaps_in_lines
from ..narrow.standby import Standby
from ..narrow.strip import along_a_strip
from ..narrow.sweeps import by_sweeps
from ..narrow.walks import by_walks
from ..recall.recollection import Recollection
from ..run.crew import Crew
from ..run.options import COUNTS
from ..run.parallel.workers import Workers
from ..run.state import Run
from ..tables.forecast import Forecast
from ..tours.first import first_edges, first_tour
from ..tours.guided import TourNotes
from .branching import Branch
from .dispatch import Dispatcher
from .frontier import Frontier, work_off
from .loop import Help, Loop
from .notes import LoopNotes
from .opening import needs_opening, open_by_regions, open_search, suits_regions
from .resuming import loop_of, solve_and_keep
from .settings import Settings
from .small import search_small
from .warm_start import WarmStart


def search(run: Run, start: WarmStart, settings: Settings) -> None:
    """Return only when the run is finished. It goes on from `start`, and keeps that up to date."""
    run.stats.update({name: start.counts.get(name, 0) for name in COUNTS})
    if run.best.finished:
        return
    if run.instance.geometry.doubled:
        settings = settings.for_doubled_points(run.instance.stops > 0 and not run.proof.certifies)
    if run.proof.certifies:
        settings = settings.for_a_certificate()
    start.target, narrowed = None, None
    if start.branches is not None:
        saved = (
            each for each in _narrowed(run, settings) if pruning_fingerprint(each) == start.pruning
        )
        if (narrowed := next(saved, None)) is None:
            log.warning("the checkpoint's branches were pruned by other rules, and are not used")
            start.branches = None
    if start.branches is None:
        _find_first_edges(run, settings, start)
    if run.best.finished:
        return
    run.context.check()
    with contextlib.ExitStack() as stack:
        standby = stack.enter_context(contextlib.closing(_narrow_methods(run, settings)))
        standby.run_what_is_due()
        if run.best.finished:
            return
        workers = None
        if run.goals.threads > 1 or run.goals.executor is not None:
            workers = stack.enter_context(Workers(run.goals.executor, run.goals.threads))
        if needs_opening(run, settings.opening, start):
            _open(run, settings, start, workers)
        if not run.best.finished:
            narrowed = narrowed or next(_narrowed(run, settings))
            _prove(_with_instance(run, narrowed, workers), settings, start, workers, standby)


def _open(run: Run, settings: Settings, start: WarmStart, workers: Workers | None) -> None:
    opening, first = settings.opening, settings.first_tour
    if run.instance.size >= opening.opening_size and suits_regions(run, settings.regions, start):
        open_by_regions(run, opening, first, settings.regions, settings.lp, start, workers)
    else:
        helpers = None if workers is None else Dispatcher(run, settings, workers)
        open_search(run, opening, first, start, workers, helpers)


def _find_first_edges(run: Run, settings: Settings, start: WarmStart) -> None:
    if start.opening is not None:
        if start.edges is None:
            start.edges = first_edges(run, settings.first_tour)
        return
    if start.edges is None:
        search_small(run, settings.small, settings.tables, start)
    if start.earlier is not None and not run.best.finished:
        _recall(Recollection(run, start.earlier), run, settings, start)
    if start.edges is None and not run.best.finished:
        start.edges = first_tour(run, settings.first_tour)


def _recall(recollection: Recollection, run: Run, settings: Settings, start: WarmStart) -> None:
    if not recollection.is_useful:
        return
    if start.edges is None:
        start.edges = first_tour(run, settings.first_tour, improved=False)
    if not run.best.finished:
        recollection.offer_tour(start.edges, settings.first_tour)
        start.lp = recollection.lp_hint(start.edges)
        start.is_nearly_solved = start.lp is not None and recollection.is_close


def _narrowed(run: Run, settings: Settings) -> Iterator[Instance]:
    """The instance without its leaps, by each rule that the run may use. The first forbids most."""
    along_axes = without_leaps(run.instance, settings.lp.fewest_leaps)
    if not run.proof.certifies:
        in_lines = without_leaps_in_lines(run.instance, settings.lp.fewest_leaps)
        if in_lines.forbidden_pairs > along_axes.forbidden_pairs:
            yield in_lines
    yield along_axes


def _narrow_methods(run: Run, settings: Settings) -> Standby:
    standby = Standby(run, settings.narrow.narrow_share)
    standby.add(on_a_graph(run, settings.lp, settings.tables))
    if run.instance.problem.symmetric:
        standby.add(along_a_strip(run, settings.narrow), by_walks(run, settings.narrow))
    return standby


def _with_instance(run: Run, instance: Instance, workers: Workers | None) -> Run:
    """For the subproblems."""
    if instance is not run.instance:
        run.proof.rely_on_leaps()
    crew = None if workers is None else Crew(instance, workers, run.random)
    return replace(run, instance=instance, crew=crew)


def _prove(
    run: Run, settings: Settings, start: WarmStart, workers: Workers | None, standby: Standby
) -> None:
    if run.clock.is_saved:
        start.pruning = pruning_fingerprint(run.instance)
    dispatcher = None if workers is None else Dispatcher(run, settings, workers)
    solve_root = functools.partial(_solve_root, run, settings, start, standby)
    if start.branches is not None and all(branch.depth for branch in start.branches):
        branches = list(start.branches)
    else:
        branches = solve_root(None) if dispatcher is None else dispatcher.solve_root(solve_root)
    frontier = Frontier(run, branches)
    start.branches = frontier.branches
    if dispatcher is None:
        work_off(run, settings, frontier, standby.run_what_is_due)
    else:
        with run.clock.phase("workers"):
            dispatcher.work_off(frontier, standby.run_what_is_due)
    run.best.raise_bound(run.best.upper)


def _solve_root(
    run: Run, settings: Settings, start: WarmStart, standby: Standby, helpers: Help | None
) -> list[Branch]:
    def keep_root(root: Branch) -> None:
        start.branches = [root]

    def keep_lp(relaxation: Relaxation) -> None:
        start.last_lp = relaxation.hint()

    if start.branches is not None:
        [root] = start.branches
        loop = loop_of(run, settings, root, Pool(), helpers)
    else:
        loop = _new_root(run, settings, start, helpers)
    loop.meanwhile = standby.run_what_is_due
    if start.keeps_lp:
        loop.after_cuts = keep_lp
    standby.add(by_sweeps(loop.subproblem, settings.narrow, settings.tables, loop.has_stalled))
    return solve_and_keep(loop, keep_root if run.clock.is_saved else None)


def _new_root(run: Run, settings: Settings, start: WarmStart, helpers: Help | None) -> Loop:
    assert start.edges is not None
    if start.lp is None:
        subproblem = root_subproblem(run, settings.lp, start.edges, start.cuts, start.potentials)
    else:
        subproblem = root_after(run, settings.lp, start.edges, start.lp)
    notes = None
    if start.is_nearly_solved:
        notes = LoopNotes(
            cutting=CuttingNotes.near_the_end(settings.cutting),
            tours=TourNotes.faded(settings.tours),
        )
    if start.has_all_edges:
        subproblem.unlisted_bound = None
    dimension = run.instance.positions.shape[1]
    forecast = Forecast.prior(run.instance.size, dimension, settings.tables)
    return Loop(subproblem, settings, Pool(), forecast, notes=notes, helpers=helpers)
