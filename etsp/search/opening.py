"""Before the LP: a Held-Karp bound and bred tours, in rounds that grow.

The opening ends once it has taken a share of what the LP is likely to. If the LP could not beat
its bound before the deadline, it never ends.
"""

from dataclasses import dataclass

from ..bound.held_karp import HeldKarp
from ..parallel.workers import Workers
from ..run.state import Run
from ..support.arrays import Indices
from ..tours.evolution import EvolutionSettings, breed, member_work
from ..tours.local_search import round_to_tour

_FIRST_STEPS = 150
"""Of the ascent. They bring the bound to within a few hundredths of a per cent of its limit."""
_FIRST_ASCENT_SHARE = 0.3
"""Of the time left, at most. A bound with fewer steps loses less than a tour with fewer members."""
_ASCENT_SHARES = 1 / 32, 1 / 8, 1
"""Of the work on tours: the least, the first and the most. It follows which of them gains more.
Where an LP is to come, it starts at the least."""
_FIRST_MEMBERS = 12
"""Fewer end little better than kicks do."""
_GROWTH = 3
"""Of the population. All earlier rounds together then cost half of the last."""
_LP_WORK = 50
"""Times the square of the size: about what the LP takes to pass the Held-Karp bound."""
_SHARE_BEFORE_LP = 0.4
"""Of the time left, at most. The LP gains tenths of a per cent, and more members hundredths."""


@dataclass(frozen=True)
class OpeningSettings(EvolutionSettings):
    opening_size: int = 1200
    """The fewest points. With fewer, the LP's own tours are good enough in time."""
    opening_work: float = 150
    """Times the square of the size, for breeding: a tenth or so of an easy proof."""


def open_search(
    run: Run, settings: OpeningSettings, short: Indices, workers: Workers | None
) -> HeldKarp:
    """Improve the tour and the bound."""
    size, context = run.instance.size, run.context
    with_lp = run.work_left * (1 - _SHARE_BEFORE_LP) >= _LP_WORK * size**2
    ascent = _Ascents(run, short, with_lp)
    ascent.begin()
    budget = settings.opening_work * size**2
    budget = min(budget, _SHARE_BEFORE_LP * run.work_left) if with_lp else float("inf")
    members, each, end = float(_FIRST_MEMBERS), member_work(run), context.work + budget
    while not run.finished:
        left = min(end - context.work, run.work_left)
        last = left < (1 + _GROWTH) * members * each
        if last:
            members = left / each
        ascent.resume(members * each)
        if last:
            left = min(end - context.work, run.work_left)
            members = max(left, each) / each
        work, upper = context.work, run.upper
        seconds = context.seconds_left * (_SHARE_BEFORE_LP * 1.25 if with_lp else 1)
        members = breed(run, settings, ascent.held_karp.candidates(), members, seconds, workers)
        ascent.compare((upper - run.upper) / (context.work - work + 1))
        if last and with_lp:
            break
        each = max(each / 2, (context.work - work) / max(members, 1))
        members = max(_GROWTH * members, _FIRST_MEMBERS)
    return ascent.held_karp


class _Ascents:
    """Decides when the ascent runs, and for how long."""

    def __init__(self, run: Run, short: Indices, with_lp: bool) -> None:
        self._run, self.held_karp = run, HeldKarp(run, short)
        self._steps = -1
        self._share: float = _ASCENT_SHARES[0 if with_lp else 1]
        self._credit = 0.0
        self._pace: float | None = None
        """The gain for each unit of work, of an ascent not yet compared with the tours."""

    def begin(self) -> None:
        held_karp, left = self.held_karp, self._run.work_left
        steps = min(held_karp.steps_within(_FIRST_ASCENT_SHARE * left), _FIRST_STEPS)
        # Even the plain 1-tree is worth most of the time, since it also finds exact neighbours.
        if steps >= 0 or held_karp.tree_work < (1 - _FIRST_ASCENT_SHARE) * left:
            self._steps = max(steps, 0)
            held_karp.raise_bound(self._steps)
            with self._run.phase("tours"):
                round_to_tour(self._run, held_karp.candidates(), 0, self._run.lower)

    def resume(self, tour_work: float) -> None:
        """Before so much work on tours. An ascent gains only if it is longer than the last."""
        context = self._run.context
        self._credit += self._share * tour_work
        steps = self.held_karp.steps_within(min(self._credit, self._run.work_left / 2))
        if steps >= max(2 * self._steps, 0) and steps > self._steps:
            work = context.work
            self.held_karp.raise_bound(steps)
            self._steps, self._credit = steps, 0.0
            self._pace = self.held_karp.gain / (context.work - work + 1)

    def compare(self, tour_pace: float) -> None:
        if self._pace is not None:
            least, _, most = _ASCENT_SHARES
            self._share = min(
                max(self._share * (2 if self._pace > tour_pace else 0.5), least), most
            )
            self._pace = None
