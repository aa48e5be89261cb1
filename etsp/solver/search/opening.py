"""Before the LP: a Held-Karp bound and bred tours, in rounds that grow.

The opening ends once it has taken a share of what the LP is likely to. If the LP could not beat
its bound before the deadline, it never ends.
"""

import math
import time
from dataclasses import dataclass
from typing import ClassVar

from ...support.arrays import Indices
from ...support.blocks import never
from ..bound.held_karp import HeldKarp
from ..bound.passes import Pause
from ..run.notes import notes_of, recall
from ..run.options import Goals
from ..run.parallel.workers import Workers
from ..run.state import Run
from ..tours.crowds import Crowds
from ..tours.evolution import MOST_MEMBERS, breed, is_bred_whole, member_work
from ..tours.first import FirstTourSettings, first_tour
from ..tours.guided import TourHelp
from ..tours.local_search import round_to_tour
from ..tours.short_edges import is_exact_at_any_work, short_edges
from .bookmark import Bookmark, InOpening

_FIRST_ASCENT_SHARE = 0.3
"""Of the time left, at most. A bound with fewer steps loses less than a tour with fewer members."""
_ASCENT_SHARES = 1 / 32, 1 / 8, 1
"""Of the work on tours: the least, the first and the most. It follows which of them gains more.
Where an LP is to come, it starts at the least."""
_FIRST_MEMBERS = 12
"""Fewer end little better than kicks do."""
_CROWDS_SHARE = 0.25
"""Of the time left, at most. Otherwise the crowds get the work of the first population."""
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
    """The fewest points. With fewer, the LP's own tours are good enough in time."""
    first_steps: int = 150
    """Of the ascent. They bring the bound to within hundredths of a per cent of its limit."""
    opening_work: float = 400
    """Times the square of the size, for breeding. That mostly finds the optimal tour."""


def open_search(
    run: Run,
    settings: OpeningSettings,
    first: FirstTourSettings,
    short: Indices,
    workers: Workers | None,
    helpers: TourHelp | None,
    bookmark: Bookmark | None = None,
) -> HeldKarp:
    """Improve the tour and the bound. With `helpers`, the main population grows beside the LP."""
    place = bookmark.place if bookmark and isinstance(bookmark.place, InOpening) else None
    rounds = _Rounds(run, settings, workers)
    recall(place.notes if place else {}, rounds)
    with_lp = rounds.horizon * (1 - _SHARE_BEFORE_LP) >= _LP_WORK * run.instance.size**2
    if place is None:
        _order_crowds(run, settings, first, short)
    ascent = _Ascents(run, short, with_lp)

    def pause() -> None:
        if bookmark is not None:
            notes = notes_of(rounds, ascent, ascent.held_karp)
            bookmark.place = InOpening(ascent.held_karp.potentials, notes)

    if place is None:
        ascent.begin(settings, first, pause)
    else:
        ascent.take_up(place, pause)
    rounds.work_off(ascent, with_lp, helpers, pause)
    return ascent.held_karp


class _Rounds:
    """Decides how large each population is. The work of earlier runs counts as this one's."""

    NOTED: ClassVar[tuple[str, ...]] = "_members", "_each", "_spent", "_ended"

    def __init__(self, run: Run, settings: OpeningSettings, workers: Workers | None) -> None:
        self._run, self._settings, self._workers = run, settings, workers
        self._members, self._each = float(_FIRST_MEMBERS), float(member_work(run))
        if workers is not None and not is_bred_whole(run):
            self._each /= workers.count
        self._spent, self._ended = 0, False

    @property
    def horizon(self) -> float:
        """The work from the beginning of the rounds to the deadline."""
        return self._spent + self._run.work_left

    def work_off(
        self, ascent: "_Ascents", with_lp: bool, helpers: TourHelp | None, pause: Pause
    ) -> None:
        run, settings, context = self._run, self._settings, self._run.context
        budget = settings.opening_work * run.instance.size**2
        if not with_lp:
            budget = math.inf
        elif run.lifetime is None:  # A saved run leaves the LP to the next one, if it must.
            budget = min(budget, _SHARE_BEFORE_LP * run.work_left)
        began = context.work - self._spent
        end = began + budget
        pause()
        while not run.finished and not self._ended:
            members, each = self._members, self._each
            left = min(end - context.work, run.work_left)
            last = left < (members + min(_GROWTH * members, MOST_MEMBERS)) * each
            if last:
                members = left / each
            ascent.resume(members * each, pause)
            pause()
            if last:
                left = min(end - context.work, run.work_left)
                members = max(left, each) / each
            work, upper, ends = context.work, run.upper, ascent.held_karp.candidates()
            seconds = context.seconds_left * (
                _MOST_BEFORE_LP if with_lp and run.lifetime is None else 1
            )
            members = breed(run, ends, members, seconds, self._workers)
            ascent.compare((upper - run.upper) / (context.work - work + 1))
            self._each = max(each / 2, (context.work - work) / max(members, 1))
            self._members = float(min(max(_GROWTH * members, _FIRST_MEMBERS), MOST_MEMBERS))
            self._spent = context.work - began
            last &= run.lifetime is None or self._spent >= _ENOUGH * budget
            self._ended = with_lp and (last or self._hand_over(helpers, ends, end - context.work))
            pause()

    def _hand_over(self, helpers: TourHelp | None, ends: Indices, work: float) -> bool:
        whole = is_bred_whole(self._run)
        return helpers is not None and whole and helpers.search_tours(ends, work)


def _order_crowds(
    run: Run, settings: OpeningSettings, first: FirstTourSettings, short: Indices
) -> None:
    with run.phase("tours"):
        crowds = Crowds(run, short)
        if not crowds.matter:
            return
        coarse = Run(run.context, crowds.instance(), 0, Goals(), time.perf_counter())
        coarse.stats.update(run.stats)
        coarse.offer(coarse.guide)
        ascent = _Ascents(coarse, first_tour(coarse, first), with_lp=False)
        if not coarse.finished:
            ascent.begin(settings, first)
            work = min(_FIRST_MEMBERS * member_work(run), _CROWDS_SHARE * run.work_left)
            members = min(work / member_work(coarse), crowds.count)
            breed(coarse, ascent.held_karp.candidates(), members)
        run.offer(crowds.expand(coarse.guide, run.guide))


class _Ascents:
    """Decides when the ascent runs, and for how long."""

    NOTED: ClassVar[tuple[str, ...]] = "_steps", "_share", "_credit"

    def __init__(self, run: Run, short: Indices, with_lp: bool) -> None:
        self._run, self.held_karp = run, HeldKarp(run, short)
        self._steps = -1
        self._share = float(_ASCENT_SHARES[0 if with_lp else 1])
        self._credit = 0.0
        self._pace: float | None = None
        """The gain for each unit of work, of an ascent not yet compared with the tours."""

    def begin(
        self, settings: OpeningSettings, first: FirstTourSettings, pause: Pause = never
    ) -> None:
        run, left = self._run, self._run.work_left
        steps = min(self.held_karp.steps_within(_FIRST_ASCENT_SHARE * left), settings.first_steps)
        # Even the plain 1-tree is worth most of the time, since it also finds exact neighbours.
        if steps >= 0 or self.held_karp.tree_work < (1 - _FIRST_ASCENT_SHARE) * left:
            self._steps = max(steps, 0)
            self.held_karp.raise_bound(self._steps, pause)
        elif not is_exact_at_any_work(run.instance):
            with run.phase("tours"):
                graph, _ = short_edges(run, first.neighbours, left / 2)
            self.held_karp = HeldKarp(run, graph.ends)
        else:
            return
        with run.phase("tours"):
            round_to_tour(run, self.held_karp.candidates(), 0, run.lower)

    def take_up(self, place: InOpening, pause: Pause) -> None:
        """In place of `begin`. One exact 1-tree finds the edges that the potentials favour."""
        recall(place.notes, self)
        self.held_karp.potentials = place.potentials
        if self._steps >= 0:
            self.held_karp.raise_bound(0)
            recall(place.notes, self.held_karp)
            self.held_karp.finish(pause)

    def resume(self, tour_work: float, pause: Pause) -> None:
        """Before so much work on tours. An ascent gains only if it is longer than the last."""
        context = self._run.context
        self._credit += self._share * tour_work
        steps = self.held_karp.steps_within(min(self._credit, self._run.work_left / 2))
        if steps >= max(2 * self._steps, 0) and steps > self._steps:
            work = context.work
            self._steps, self._credit = steps, 0.0
            self.held_karp.raise_bound(steps, pause)
            self._pace = self.held_karp.gain / (context.work - work + 1)

    def compare(self, tour_pace: float) -> None:
        if self._pace is not None:
            least, _, most = _ASCENT_SHARES
            factor = 2 if self._pace > tour_pace else 0.5
            self._share = min(max(factor * self._share, least), most)
            self._pace = None
