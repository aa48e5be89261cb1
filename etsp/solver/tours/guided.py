"""Better tours, on the edges that the LP prefers, with a share of the work on the bound."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...support.arrays import Indices
from ...support.edges import without
from ..bound.passes import Pass
from ..bound.pricing import best_edges
from ..bound.subproblem import Subproblem
from ..run.state import Run
from .evolution import MOST_MEMBERS, breed, member_work
from .local_search import blend

_CANDIDATES = 6
"""Edges for each point. Few of those after them are among the best at either end."""
_FADING = 0.7
"""Of the share, after each search in vain, since the tour is then likely to be optimal."""
_LEAST_SHARE = 0.25
"""Of the full share. A poor tour blocks the proof, so the search never ends altogether."""
_GROWTH = 2
"""Of the population, from one to the next."""


class TourHelp(Protocol):
    def search_tours(self, ends: Indices, work: float) -> bool:
        """Have a worker search on these edges. Returns False if none is idle."""


@dataclass(frozen=True)
class GuidedTourSettings:
    tour_share: float = 0.3
    """Of the work on cuts, at the root. The gap closes from both sides, and the bound is slower."""
    delegated_work: int = 10_000_000
    """From here on, handing a search to a worker takes less than doing it."""
    blended_members: float = 30
    """Blending gets the work of so many members, before any is saved up for populations."""
    saved_share: float = 0.3
    """Of all other work from then on. Blending can stay in a local optimum for good."""
    fewest_members: int = 30
    """A smaller population seldom beats the tour that blending has left."""
    last_share: float = 0
    """Of the work that is forecast to be left when the root stalls, for one more population."""


@dataclass
class TourNotes:
    share: float = 0.0
    credit: float = 0.0
    saved: float = 0.0
    """These two are for blending, and for the next population."""
    spent: float = 0.0
    stalled: bool = False
    """Whether the search at the root's stall has been made."""

    @classmethod
    def faded(cls, settings: GuidedTourSettings) -> "TourNotes":
        """For a tour that is likely to be optimal already."""
        return cls(share=_LEAST_SHARE * settings.tour_share)


class GuidedTours:
    def __init__(
        self,
        subproblem: Subproblem,
        settings: GuidedTourSettings,
        notes: TourNotes,
        helpers: TourHelp | None,
    ) -> None:
        self._subproblem, self._settings = subproblem, settings
        self._notes, self._helpers = notes, helpers
        notes.share = notes.share or settings.tour_share / (1 + subproblem.depth)
        self._upper = subproblem.run.best.upper
        self._last_look = subproblem.run.context.work

    def improve(self, last: Pass) -> None:
        run, settings, notes = self._subproblem.run, self._settings, self._notes
        upper = self._upper
        notes.credit += notes.share * last.work
        if self._saves_up():
            notes.saved += settings.saved_share * (run.context.work - self._last_look)
        self._last_look = run.context.work
        if notes.saved > self._population_work():
            notes.saved -= self._search(notes.saved, last)
        elif notes.credit > 0:
            notes.credit -= self._search(min(notes.credit, self._most_blending), last)
        else:
            return
        faded = max(_FADING * notes.share, _LEAST_SHARE * settings.tour_share)
        notes.share = settings.tour_share if run.best.upper < upper else faded
        self._upper = run.best.upper

    def _search(self, work: float, last: Pass) -> float:
        """Returns the work that it took."""
        run, settings, ends = self._subproblem.run, self._settings, self._candidate_edges()
        # Threads share blending out at once, and are then free for the next step.
        in_threads = run.crew is not None and run.crew.shares_memory
        urgent = (in_threads or not last.patient) and work <= self._most_blending
        handed_over = (
            self._helpers is not None
            and not urgent
            and work >= settings.delegated_work
            and self._helpers.search_tours(ends, work)
        )
        if not handed_over:
            began = run.context.work
            bound = max(run.best.lower, self._subproblem.dual.in_costs)
            search_tours(run, settings, ends, work, bound)
            work = run.context.work - began
        self._notes.spent += work
        self._last_look = run.context.work
        return work

    def improve_at_a_stall(self, work_left: float) -> bool:
        """The edges are now ranked better than for any population before. Says if it gained."""
        run, settings, notes = self._subproblem.run, self._settings, self._notes
        each = member_work(run)
        work = min(settings.last_share * work_left, MOST_MEMBERS * each)
        if self._subproblem.depth or notes.stalled or work < settings.fewest_members * each:
            return False
        notes.stalled, upper = True, run.best.upper
        search_tours(run, settings, self._candidate_edges(), work, run.best.lower)
        return run.best.upper < upper

    @property
    def _most_blending(self) -> float:
        """With more work, a search breeds a population."""
        return (self._settings.fewest_members - 1) * member_work(self._subproblem.run)

    def _saves_up(self) -> bool:
        """For populations. That begins once blending has had its share, and only at the root."""
        run = self._subproblem.run
        has_blended = self._notes.spent >= self._settings.blended_members * member_work(run)
        return not self._subproblem.depth and (has_blended or run.stats["largest_population"] > 0)

    def _population_work(self) -> float:
        run = self._subproblem.run
        members = min(_GROWTH * run.stats["largest_population"], MOST_MEMBERS)
        return max(self._settings.fewest_members, members) * member_work(run)

    def _candidate_edges(self) -> Indices:
        relaxation, dual = self._subproblem.relaxation, self._subproblem.dual
        return relaxation.ends[best_edges(relaxation, dual, _CANDIDATES * relaxation.size)]


def search_tours(
    run: Run,
    settings: GuidedTourSettings,
    ends: Indices,
    work: float,
    bound: int,
    seconds: float = math.inf,
) -> None:
    members = work / member_work(run)
    if members >= settings.fewest_members:
        fixed = run.instance.fixed
        breed(run, np.concatenate([fixed, without(ends, fixed)]), members, seconds)
    else:
        with run.clock.phase("tours"):
            blend(run, ends, work, bound)
