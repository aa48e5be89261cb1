"""The tour of a large instance: populations on the LP's edges, in rounds that grow.

The first ones are of the whole instance. They settle the tour's coarse shape, which no region can
change, since each keeps the edges that leave it. Each later round breeds all regions once.
"""

import dataclasses

from ...support.arrays import Indices
from ...support.log import log
from ..run.chores import Chore
from ..run.state import Run
from ..tours.evolution import (
    FEWEST_MEMBERS,
    LP_NOISE,
    MOST_MEMBERS,
    Breeder,
    member_work,
    most_members,
)
from ..tours.regions import count_regions, divide
from .settings import RegionNotes, RegionSettings

_FIRST_MEMBERS = 8
"""Enough for nearly every long edge that one founder has by mistake to be missing in another."""
_GROWTH = 3
"""Of the populations. All earlier rounds together then cost half of the last."""
_LP_SAVING = 0.7
"""A member on the LP's edges takes so much of the work of one on the ascent's."""


class Populations:
    """Hands out the regions of one round after another.

    Attributes:
        gain: Of the last round, in costs, for each unit of its work.
        rounds: How many have ended.
    """

    def __init__(self, run: Run, settings: RegionSettings, notes: RegionNotes) -> None:
        self._run, self._settings, self._notes = run, settings, notes
        notes.member_work = notes.member_work or _LP_SAVING * member_work(run) / run.instance.size
        notes.members = notes.members or float(_FIRST_MEMBERS)
        self._waiting: list[Indices] = []
        self._is_last = self._is_whole_away = False
        self._upper, self._work_before = run.best.upper, notes.tour_work
        self.gain, self.rounds = 0.0, 0

    def work_ahead(self, work_left: float) -> float:
        """Of the round that is under way, or else of the next. The tours have `work_left`."""
        notes, size = self._notes, self._run.instance.size
        if self._is_last or (not self._waiting and self._would_be_last(work_left)):
            return work_left
        points = sum(map(len, self._waiting)) or size
        return notes.members * notes.member_work * points

    def _would_be_last(self, work_left: float) -> bool:
        notes = self._notes
        both = notes.members + min(_GROWTH * notes.members, MOST_MEMBERS)
        return work_left < both * notes.member_work * self._run.instance.size

    def next_chore(self, ends: Indices, work_left: float, hands: int) -> Chore[Indices] | None:
        """None while a population of the whole is away. All hands together have `work_left`."""
        run, notes = self._run, self._notes
        if self._is_whole_away:
            return None
        if not self._waiting:
            self._is_last = self._would_be_last(work_left)
            if self._breeds_whole():
                return self._whole_chore(ends, work_left / hands)
            size = len(run.instance.geometry.positions)
            count = count_regions(size, self._settings.bred_points, hands)
            self._waiting = divide(run.instance, count, run.random)
        points = self._waiting.pop()
        turns = len(self._waiting) // hands + 1
        in_time = work_left / hands / turns / (notes.member_work * len(points))
        members = in_time if self._is_last else min(notes.members, in_time)
        members = min(members, most_members(run, len(points), hands))
        breeder = Breeder(run, ends, members, LP_NOISE)
        chore = breeder.on_region(points, run.context.seconds_left / turns)
        return self._watched(chore, members, len(points), ends_round=not self._waiting)

    def _breeds_whole(self) -> bool:
        run, members = self._run, self._notes.members
        size = run.instance.size
        most = min(self._settings.most_bred_whole / size, most_members(run, size, 1))
        return members <= max(most, _FIRST_MEMBERS)

    def _whole_chore(self, ends: Indices, work_left: float) -> Chore[Indices]:
        run, notes, size = self._run, self._notes, self._run.instance.size
        in_time = work_left / (notes.member_work * size)
        members = in_time if self._is_last else min(notes.members, in_time)
        members = min(members, max(most_members(run, size, 1), FEWEST_MEMBERS))
        self._is_whole_away = True
        chore = Breeder(run, ends, members, LP_NOISE).on_the_whole(run.context.seconds_left)
        return self._watched(chore, members, size, ends_round=True)

    def _watched(
        self, chore: Chore[Indices], members: float, points: int, ends_round: bool
    ) -> Chore[Indices]:
        notes = self._notes

        def take(tour: Indices, work: int) -> None:
            chore.take(tour, work)
            self._is_whole_away = False
            notes.tour_work += work
            if members >= _FIRST_MEMBERS:
                notes.member_work = (notes.member_work + work / (members * points)) / 2
            if ends_round:
                self._end_round(members)

        return dataclasses.replace(chore, take=take)

    def _end_round(self, members: float) -> None:
        run, notes = self._run, self._notes
        log.debug("populations of %d leave a tour of cost %d", members, run.best.upper)
        self.gain = (self._upper - run.best.upper) / (notes.tour_work - self._work_before + 1)
        self._upper, self._work_before = run.best.upper, notes.tour_work
        notes.members = float(min(_GROWTH * notes.members, MOST_MEMBERS))
        self.rounds += 1
