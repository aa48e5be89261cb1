"""Before the LP: a Held-Karp bound and bred tours, in rounds that grow.

The opening ends once it has taken a share of what the LP is likely to. If the LP could not beat
its bound before the deadline, it never ends.
"""

import copy
import functools
import math
from dataclasses import dataclass

from ...support.arrays import Floats, Indices
from ...support.blocks import Pause, never
from ..bound.held_karp import AscentNotes, HeldKarp
from ..bound.program import LpSettings
from ..regions.settings import RegionSettings
from ..run.parallel.workers import Workers
from ..run.state import Run
from ..tours.crowds import Crowds, close_crowds, stretches
from ..tours.evolution import MOST_MEMBERS, breed, is_bred_whole, member_work
from ..tours.first import FirstTourSettings, first_tour
from ..tours.guided import TourHelp
from ..tours.local_search import mend_and_cross, round_to_tour
from ..tours.short_edges import is_exact_at_any_work, short_edges
from .by_regions import has_room_for_regions, work_by_regions
from .notes import AscentPlanNotes, BreedingNotes, OpeningNotes
from .warm_start import WarmStart

_FIRST_ASCENT_SHARE = 0.3
"""Of the time left, at most. A bound with fewer steps loses less than a tour with fewer members."""
_USUAL_ASCENT_SHARE = 1 / 8
"""Of the work on tours, at first. It then follows which of them gains more, up to all of it."""
_LEAST_ASCENT_SHARE = 1 / 32
"""Where an LP is to come, it starts at this."""
_FIRST_MEMBERS = 12
"""Fewer end little better than kicks do."""
_CROWDS_SHARE = 0.25
"""Of the time left, at most. Otherwise the crowds get the work of the first population."""
_COARSE_WORK = 0.7
"""In members of the whole instance, for the order of its stretches."""
_GROWTH = 3
"""Of the population. All earlier rounds together then cost half of the last."""
_LP_WORK = 50
"""Times the square of the size: about what the LP takes to pass the Held-Karp bound."""
_SHARE_BEFORE_LP = 0.4
"""Of the time left, at most. The LP gains tenths of a per cent, and more members hundredths."""
_MOST_BEFORE_LP = 0.5
"""Of the time left. A population that is slower than expected is hurried to end by then."""
_ENOUGH = 0.5
"""Of the work for breeding. A saved run that is out of time sooner breeds on when it resumes."""


@dataclass(frozen=True)
class OpeningSettings:
    opening_size: int = 1200
    """The fewest points for breeding. With fewer, the LP's own tours are good enough in time."""
    fewest_ascended: int = 300
    brief_steps: int = 15
    """From so many points on, an opening without breeding has an ascent of so many steps."""
    first_steps: int = 150
    """Of the ascent. They bring the bound to within hundredths of a per cent of its limit."""
    opening_work: float = 100
    """Times the square of the size, for breeding. That mostly finds the optimal tour."""


def needs_opening(run: Run, settings: OpeningSettings, start: WarmStart) -> bool:
    if start.branches is not None or start.lp is not None:
        return False
    if run.instance.size >= settings.opening_size:
        return True
    return run.instance.size >= settings.fewest_ascended and start.cuts is None


def open_search(
    run: Run,
    settings: OpeningSettings,
    first: FirstTourSettings,
    start: WarmStart,
    workers: Workers | None,
    helpers: TourHelp | None,
) -> None:
    """Improve the tour and the bound. With `helpers`, the main population grows beside the LP."""
    assert start.edges is not None
    if run.instance.size < settings.opening_size:
        _open_briefly(run, settings, start, start.edges)
        return
    notes, with_lp = copy.deepcopy(start.opening) or OpeningNotes(), _has_time_for_lp(run, start)
    rounds = _Rounds(run, settings, notes.breeding, workers)
    ascent, pause = _ascend(run, settings, first, start, notes, with_lp)
    rounds.work_off(ascent, with_lp, helpers, pause)
    if not run.best.finished:
        start.edges, start.cuts, _ = ascent.held_karp.edges_and_cuts()


def suits_regions(run: Run, settings: RegionSettings, start: WarmStart) -> bool:
    """Whether work by regions is to take the place of the rounds."""
    is_large = run.instance.size >= settings.fewest_by_regions
    wanted = is_large or start.shares is not None or not _has_time_for_lp(run, start)
    return wanted and has_room_for_regions(run, _horizon(run, start))


def open_by_regions(
    run: Run,
    settings: OpeningSettings,
    first: FirstTourSettings,
    regions: RegionSettings,
    lp: LpSettings,
    start: WarmStart,
    workers: Workers | None,
) -> None:
    """The ascent gives the LP its start. This returns when the ordinary loop is to take over."""
    assert start.edges is not None
    notes = copy.deepcopy(start.opening) or OpeningNotes()
    if start.shares is None:
        ascent, _ = _ascend(run, settings, first, start, notes, with_lp=True)
        if run.best.finished:
            return
        start.edges, start.cuts, start.cut_prices = ascent.held_karp.edges_and_cuts()
        del ascent, _
        _take_coarse_shape(run, settings, first, start.edges)
    start.opening = notes
    work_by_regions(run, regions, lp, start, workers)


def _horizon(run: Run, start: WarmStart) -> float:
    """The work from the beginning of the rounds to the deadline."""
    notes = start.opening or OpeningNotes()
    by_regions = notes.regions.bound_work + notes.regions.tour_work
    return notes.breeding.spent + by_regions + run.clock.work_left


def _has_time_for_lp(run: Run, start: WarmStart) -> bool:
    return _horizon(run, start) * (1 - _SHARE_BEFORE_LP) >= _LP_WORK * run.instance.size**2


def _ascend(
    run: Run,
    settings: OpeningSettings,
    first: FirstTourSettings,
    start: WarmStart,
    notes: OpeningNotes,
    with_lp: bool,
) -> tuple["_Ascents", Pause]:
    """The first ascent, or the rest of a saved one. The pause keeps `start` up to date."""
    assert start.edges is not None
    saved = start.opening
    if saved is None:
        _order_crowds(run, settings, first, start.edges)
    ascent = _Ascents(run, start.edges, notes.ascents, with_lp)

    pause = functools.partial(_leave, start, notes, ascent.held_karp)
    if saved is None or start.potentials is None:
        ascent.begin(settings, first, pause)
    else:
        ascent.take_up(start.potentials, notes.held_karp, pause)
    pause()
    return ascent, pause


def _open_briefly(run: Run, settings: OpeningSettings, start: WarmStart, short: Indices) -> None:
    """The clusters and the edges between them save the LP its slowest rounds."""
    held_karp = HeldKarp(run, short)
    held_karp.raise_bound(settings.brief_steps)
    if not run.best.finished:
        start.edges, start.cuts, _ = held_karp.edges_and_cuts()
        start.potentials = held_karp.potentials


def _leave(start: WarmStart, notes: OpeningNotes, held_karp: HeldKarp) -> None:
    """Where the opening stands, for the LP or the next run."""
    notes.held_karp = held_karp.notes
    start.potentials = held_karp.potentials
    start.opening = copy.deepcopy(notes)


class _Rounds:
    """Decides how large each population is. The work of earlier runs counts as this one's."""

    def __init__(
        self, run: Run, settings: OpeningSettings, notes: BreedingNotes, workers: Workers | None
    ) -> None:
        self._run, self._settings, self._notes, self._workers = run, settings, notes, workers
        if not notes.each:
            sharing = 1 if workers is None or is_bred_whole(run) else workers.count
            notes.members, notes.each = _FIRST_MEMBERS, member_work(run) / sharing

    def work_off(
        self, ascent: "_Ascents", with_lp: bool, helpers: TourHelp | None, pause: Pause
    ) -> None:
        run, settings, context, notes = self._run, self._settings, self._run.context, self._notes
        budget = settings.opening_work * run.instance.size**2
        if not with_lp:
            budget = math.inf
        elif not run.clock.is_saved:  # A saved run leaves the LP to the next one, if it must.
            budget = min(budget, _SHARE_BEFORE_LP * run.clock.work_left)
        began = context.work - notes.spent
        end = began + budget
        while not run.best.finished and not notes.ended:
            members, each = notes.members, notes.each
            left = min(end - context.work, run.clock.work_left)
            last = left < (members + min(_GROWTH * members, MOST_MEMBERS)) * each
            if last:
                members = left / each
            ascent.resume(members * each, pause)
            pause()
            if last:
                left = min(end - context.work, run.clock.work_left)
                members = max(left, each) / each
            work, upper, ends = context.work, run.best.upper, ascent.held_karp.candidates()
            seconds = context.seconds_left * (
                _MOST_BEFORE_LP if with_lp and not run.clock.is_saved else 1
            )
            members = breed(run, ends, members, seconds, self._workers)
            ascent.compare((upper - run.best.upper) / (context.work - work + 1))
            notes.each = max(each / 2, (context.work - work) / max(members, 1))
            notes.members = float(min(max(_GROWTH * members, _FIRST_MEMBERS), MOST_MEMBERS))
            notes.spent = context.work - began
            last &= not run.clock.is_saved or notes.spent >= _ENOUGH * budget
            notes.ended = with_lp and (last or self._hand_over(helpers, ends, end - context.work))
            pause()

    def _hand_over(self, helpers: TourHelp | None, ends: Indices, work: float) -> bool:
        whole = is_bred_whole(self._run)
        return helpers is not None and whole and helpers.search_tours(ends, work)


def _order_crowds(
    run: Run, settings: OpeningSettings, first: FirstTourSettings, short: Indices
) -> None:
    with run.clock.phase("tours"):
        crowds = close_crowds(run, short)
        if crowds.matter:
            work = _FIRST_MEMBERS * member_work(run)
            run.best.offer(_tour_by_crowds(run, settings, first, crowds, work))


def _take_coarse_shape(
    run: Run, settings: OpeningSettings, first: FirstTourSettings, ends: Indices
) -> None:
    """Local search and small populations seldom find the order of clusters that lie far apart."""
    with run.clock.phase("tours"):
        crowds = stretches(run.instance)
        if crowds.matter:
            work = _COARSE_WORK * member_work(run)
            mend_and_cross(run, ends, _tour_by_crowds(run, settings, first, crowds, work))


def _tour_by_crowds(
    run: Run, settings: OpeningSettings, first: FirstTourSettings, crowds: Crowds, work: float
) -> Indices:
    coarse = Run.begin(crowds.instance())
    coarse.stats.update(run.stats)
    coarse.best.offer(coarse.best.guide)
    ascent = _Ascents(coarse, first_tour(coarse, first), AscentPlanNotes(), with_lp=False)
    if not coarse.best.finished:
        ascent.begin(settings, first)
        work = min(work, _CROWDS_SHARE * run.clock.work_left)
        breed(coarse, ascent.held_karp.candidates(), min(work / member_work(coarse), crowds.count))
    return crowds.expand(coarse.best.guide, run.best.guide)


class _Ascents:
    """Decides when the ascent runs, and for how long."""

    def __init__(self, run: Run, short: Indices, notes: AscentPlanNotes, with_lp: bool) -> None:
        self._run, self.held_karp, self._notes = run, HeldKarp(run, short), notes
        notes.share = notes.share or (_LEAST_ASCENT_SHARE if with_lp else _USUAL_ASCENT_SHARE)
        self._pace: float | None = None
        """The gain for each unit of work, of an ascent not yet compared with the tours."""

    def begin(
        self, settings: OpeningSettings, first: FirstTourSettings, pause: Pause = never
    ) -> None:
        run, left = self._run, self._run.clock.work_left
        steps = min(self.held_karp.steps_within(_FIRST_ASCENT_SHARE * left), settings.first_steps)
        # Even the plain 1-tree is worth most of the time, since it also finds exact neighbours.
        if steps >= 0 or self.held_karp.tree_work < (1 - _FIRST_ASCENT_SHARE) * left:
            self._notes.steps = max(steps, 0)
            self.held_karp.raise_bound(self._notes.steps, pause)
        elif not is_exact_at_any_work(run.instance):
            with run.clock.phase("tours"):
                graph, _ = short_edges(run, first.neighbours, left / 2)
            self.held_karp = HeldKarp(run, graph.ends)
        else:
            return
        with run.clock.phase("tours"):
            round_to_tour(run, self.held_karp.candidates(), run.best.lower)

    def take_up(self, potentials: Floats, under_way: AscentNotes, pause: Pause) -> None:
        """In place of `begin`. One exact 1-tree finds the edges that the potentials favour."""
        self.held_karp.potentials = potentials
        if self._notes.steps >= 0:
            self.held_karp.raise_bound(0)
            self.held_karp.notes = under_way
            self.held_karp.finish(pause)

    def resume(self, tour_work: float, pause: Pause) -> None:
        """Before so much work on tours. An ascent gains only if it is longer than the last."""
        context = self._run.context
        self._notes.credit += self._notes.share * tour_work
        steps = self.held_karp.steps_within(min(self._notes.credit, self._run.clock.work_left / 2))
        if steps >= max(2 * self._notes.steps, 0) and steps > self._notes.steps:
            work = context.work
            self._notes.steps, self._notes.credit = steps, 0.0
            self.held_karp.raise_bound(steps, pause)
            self._pace = self.held_karp.gain / (context.work - work + 1)

    def compare(self, tour_pace: float) -> None:
        if self._pace is not None:
            factor = 2 if self._pace > tour_pace else 0.5
            self._notes.share = min(max(factor * self._notes.share, _LEAST_ASCENT_SHARE), 1)
            self._pace = None
