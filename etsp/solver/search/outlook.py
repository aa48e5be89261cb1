"""What is left to do in a subproblem, and so what a gain of the bound is worth."""

from dataclasses import replace

from ..bound.passes import Pass
from ..bound.subproblem import Subproblem
from ..tables.schedule import Tables
from .choosing import ChoosingSettings, choose

_PROBED_FROM = 8
"""Passes. With tables that take less, it does not matter what branching would."""
_BETTER_CHOICE = 1.2
"""Times the gain of the best of a few candidates: that of the best of all."""
_MOST_LEFT = 20
"""Times the work on cuts so far. A forecast of more is likely to be the tour's fault."""


class Outlook:
    def __init__(
        self, subproblem: Subproblem, settings: ChoosingSettings, tables: Tables, gain: float | None
    ) -> None:
        """`gain` is what a branching is expected to gain, if that is known."""
        self._subproblem, self._settings, self._tables = subproblem, settings, tables
        self.gain = gain

    def work_left(self, last: Pass) -> float:
        return _believed(self._work_at(last, self._subproblem.dual.gap), last)

    def saving(self, last: Pass, gain: float) -> float:
        """The work that the tables and branches are spared if the gap shrinks by so much."""
        subproblem, tables = self._subproblem, self._tables
        gap = subproblem.dual.gap
        unknown = self.gain is None and subproblem.has_free_edge
        if unknown and tables.work_to_close(last, gap, 0) > _PROBED_FROM * last.work:
            few = replace(self._settings, probed_edges=1, probed_sets=1)
            self.gain = _BETTER_CHOICE * choose(subproblem.relaxation, few).gain
        now, then = self._work_at(last, gap), self._work_at(last, gap - gain)
        return _believed(now, last) * (1 - then / now)

    def _work_at(self, last: Pass, gap: float) -> float:
        return self._tables.work_to_close(last, gap, self.gain or 0)


def _believed(work: float, last: Pass) -> float:
    return min(work, _MOST_LEFT * last.total_work)
