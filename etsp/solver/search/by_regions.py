"""Sharing the work on a large instance between its bound and its tour, region by region.

Both sides hand out regions as chores, from one queue. So workers that wait for the last region of a
pass, or for the caller to join them all, breed tours meanwhile.
"""

from typing import Any

from ..._core.instance import tree_prunes
from ..bound.program import LpSettings
from ..bound.root import root_subproblem
from ..regions.passes import Passes
from ..regions.populations import Populations
from ..regions.settings import RegionNotes, RegionSettings
from ..regions.shares import Share, joined
from ..run.chores import Chore, Chores
from ..run.parallel.workers import Workers
from ..run.state import Run
from .warm_start import WarmStart

_LEAST_WORK = 120_000
"""For each point: the ascent, a short pass and a small population. With less time, tours on the
ascent's edges are shorter."""
_LEAST_RUN_WORK = 60_000
"""The same for one run of several, which first joins the regions that it was left."""
_BYTES = 2000
"""For each point: about what the core holds while it joins the regions."""
_LEAST_SHARE, _MOST_SHARE = 0.5, 4.0
"""Of the work on tours, for the bound. Between these, it follows which of them gains more."""
_MOST_STALLS = 20
"""After so many, the ordinary loop takes over at any gap."""


def has_room_for_regions(run: Run, horizon: float) -> bool:
    """`horizon` is the work of this run and the earlier ones."""
    instance = run.instance
    size, dimension = instance.size, instance.positions.shape[1]
    if instance.geometry.rule == "matrix" or not tree_prunes(dimension, size):
        return False  # To price all pairs would take quadratic time.
    if run.best.tour is None:
        return False  # The regions' programs might have no solution.
    has_time = horizon >= _LEAST_WORK * size and run.clock.work_left >= _LEAST_RUN_WORK * size
    return has_time and run.context.bytes_left >= _BYTES * size


def work_by_regions(
    run: Run, settings: RegionSettings, lp: LpSettings, start: WarmStart, workers: Workers | None
) -> None:
    """Returns when the run is finished, or when the ordinary loop is to go on from `start.lp`."""
    assert start.opening is not None
    assert start.edges is not None

    def keep(shares: list[Share]) -> None:
        start.shares = shares

    notes, chores = start.opening.regions, Chores(run, workers)
    passes = Passes(run, settings, lp, notes, keep)
    if start.shares is None:
        root = root_subproblem(run, lp, start.edges, start.cuts, start.potentials, start.cut_prices)
        passes.begin(root.relaxation, chores.hands)
        del root
    else:
        passes.resume(start.shares, start.edges, chores.hands)
    _Schedule(run, settings, notes, passes, chores).work_off()
    assert start.shares is not None
    start.edges, start.lp = passes.ends, joined(start.shares, run.instance.size)


class _Schedule:
    def __init__(
        self, run: Run, settings: RegionSettings, notes: RegionNotes, passes: Passes, chores: Chores
    ) -> None:
        self._run, self._settings, self._notes = run, settings, notes
        self._passes, self._chores = passes, chores
        self._populations = Populations(run, settings, notes)
        notes.share = notes.share or _LEAST_SHARE
        self._compared = 0

    def work_off(self) -> None:
        run, passes, chores = self._run, self._passes, self._chores
        while not run.best.finished and not self._has_stalled:
            is_joining = passes.is_due_to_join
            if chores.has_room(is_joining) and (chore := self._next_chore()) is not None:
                chores.start(chore)
            elif passes.is_due_to_join:
                passes.end_pass(chores.hands)
            else:
                chores.collect()
            self._compare_gains()
            run.context.check()
        while chores.under_way and not run.best.finished:
            chores.collect()

    @property
    def _has_stalled(self) -> bool:
        passes = self._passes
        is_narrow = passes.gap <= self._settings.widest_handed_gap
        return passes.stalls >= (1 if is_narrow else _MOST_STALLS)

    def _next_chore(self) -> Chore[Any] | None:
        passes, hands = self._passes, self._chores.hands
        work_left = hands * self._run.clock.work_left
        owed = self._owed_to_the_bound(work_left)
        is_due = passes.has_begun or not self._notes.rounds or owed > passes.pass_work / 2
        if is_due and (chore := passes.next_chore()) is not None:
            return chore
        if passes.has_begun and (not self._notes.rounds or (passes.is_due_to_join and hands == 1)):
            return None  # The tours wait for the LP's edges, and the only hand has to join.
        for_tours = max(work_left - max(owed, 0), 0) if passes.has_begun else work_left
        return self._populations.next_chore(passes.ends, for_tours, hands) or passes.next_chore()

    def _owed_to_the_bound(self, work_left: float) -> float:
        """It comes before a round of populations, which then has the better edges."""
        notes = self._notes
        everything = work_left + notes.bound_work + notes.tour_work
        for_tours = min(everything / (1 + notes.share) - notes.tour_work, work_left)
        tour_work = notes.tour_work + self._populations.work_ahead(for_tours)
        return notes.share * tour_work - notes.bound_work

    def _compare_gains(self) -> None:
        """After each round of populations but the first, which always gains much."""
        notes, populations = self._notes, self._populations
        if populations.rounds > max(self._compared, 1):
            self._compared = populations.rounds
            factor = 2 if self._passes.gain > populations.gain else 0.5
            notes.share = min(max(factor * notes.share, _LEAST_SHARE), _MOST_SHARE)
