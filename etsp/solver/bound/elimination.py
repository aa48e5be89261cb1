"""When to run edge elimination, and how deep. csrc/bound/elimination.h has the technique.

It removes edges that the LP is using, which cuts cannot do. So the two share the time.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...support.log import log
from .passes import Pass, Saving, worthwhile_gain
from .subproblem import Subproblem
from .thinning import ALL_EDGES, Band

WORK_PER_EDGE = 130_000
"""The work on cuts that earns one edge a run at the first depth."""
_LEAST_WORK_PER_EDGE = 15_000
"""About what a run at the first depth takes."""
_FIRST_DEPTH = 2
"""In points picked. Thinning by reduced costs has taken most of what a depth of 1 would."""
_WORK_GROWTH = 1.5
"""Of the work for each edge, with each further depth."""
_LEAST_YIELD = 0.04
"""Of the edges. After a run that removes fewer, another as deep would find next to nothing."""
_MOST_SHARE = 0.1
"""Of the edges: what the next run may remove, however many the last one did."""
_LEAST_PROMISE = 0.01
"""Of the gap, at the root. A deeper run can gain where the last one did not. That matters only
where the gap is several per cent."""
_MOST_SLICES = 32
"""Of a run that would be too long for one step between checkpoints. Each reads all the edges."""
_SLICE_MARGIN = 3
"""Times the forecast of a run's work. The slices of low reduced costs take the longest."""


@dataclass(frozen=True)
class EliminationSettings:
    elimination_depth: int = 8
    """The deepest run, in points picked, and the most that the core takes. 0 turns it off."""
    most_edges: float = math.inf
    """For each point. With more, it does not run."""
    edge_gain: float = 0.4
    """Removing a share of the edges helps the tables as if the gap lost this much of that share."""


@dataclass
class EliminationNotes:
    depth: int = _FIRST_DEPTH
    last_run: int = 0
    """The total work on cuts at that time."""
    work: int = 0
    gain: float = 0.0
    """These two are of the last run."""
    slices_done: int = 0
    """Of the run under way."""


class Elimination:
    def __init__(
        self, subproblem: Subproblem, settings: EliminationSettings, notes: EliminationNotes
    ) -> None:
        self._subproblem, self._notes = subproblem, notes
        self._deepest, self._edge_gain = settings.elimination_depth, settings.edge_gain
        self._most_edges = settings.most_edges * subproblem.relaxation.size
        if not notes.work:
            notes.depth = min(notes.depth, self._deepest)

    @property
    def has_run(self) -> bool:
        return self._notes.work > 0 or not self._deepest

    def run_if_due(self, last: Pass) -> None:
        edges, notes = len(self._subproblem.relaxation.ends), self._notes
        price = WORK_PER_EDGE * edges * _WORK_GROWTH ** (notes.depth - _FIRST_DEPTH)
        possible = self._subproblem.has_all_edges and 0 < notes.depth <= self._deepest
        earned = last.total_work - notes.last_run + (0 if notes.work else last.ahead)
        if possible and (earned >= price or notes.slices_done) and self._fits:
            self._run(last)

    def try_harder(self, last: Pass, saving: Saving) -> bool:
        """After a stall, run ever deeper while that pays. Returns whether it moved the bound."""
        subproblem, relaxation, notes = self._subproblem, self._subproblem.relaxation, self._notes
        while 0 < notes.depth <= self._deepest and self._fits:
            least = 0 if subproblem.depth else _LEAST_PROMISE * subproblem.dual.gap
            if notes.work and saving(max(notes.gain, least)) < _WORK_GROWTH * notes.work:
                break
            before = relaxation.objective
            self._run(last)
            subproblem.pause()
            gain = relaxation.objective - before
            if subproblem.closed or gain > worthwhile_gain(subproblem) * relaxation.edge:
                return True
        return False

    @property
    def _fits(self) -> bool:
        edges = len(self._subproblem.relaxation.ends)
        return edges <= self._most_edges and self._steps_of_a_run <= _MOST_SLICES

    @property
    def _steps_of_a_run(self) -> float:
        """Of the longest kind that a checkpoint allows."""
        edges = len(self._subproblem.relaxation.ends)
        work = max(self._notes.work, _LEAST_WORK_PER_EDGE * edges)
        return work / self._subproblem.run.clock.longest_step

    def _slices(self) -> list[Band]:
        """They have equally many edges. The worst come first, since those fall most easily."""
        count = min(math.ceil(_SLICE_MARGIN * self._steps_of_a_run), _MOST_SLICES)
        if count <= 1:
            return [ALL_EDGES]
        reduced = np.sort(self._subproblem.dual.reduced)
        borders = np.unique(reduced[np.arange(1, count) * len(reduced) // count]).tolist()
        lows, highs = [ALL_EDGES[0], *borders], [*(border - 1 for border in borders), ALL_EDGES[1]]
        return list(zip(lows, highs, strict=True))[::-1]

    def _run(self, last: Pass) -> None:
        subproblem, relaxation, notes = self._subproblem, self._subproblem.relaxation, self._notes
        edges, notes.last_run = len(relaxation.ends), last.total_work
        context, objective = subproblem.run.context, relaxation.objective
        work, most_work = context.work, subproblem.run.patience
        *early, final = self._slices()
        for band in early[notes.slices_done :]:
            subproblem.thin(notes.depth, band)
            if subproblem.closed or context.work - work > most_work:
                break
            notes.slices_done += 1
            subproblem.pause()
        else:
            subproblem.thin(notes.depth, final)
        notes.slices_done = 0
        log.debug("elimination at depth %d leaves %d edges", notes.depth, len(relaxation.ends))
        share = 1 - len(relaxation.ends) / edges
        if share <= _LEAST_YIELD:
            # A deeper run would not even get as far as one that ran out of work.
            notes.depth = self._deepest + 1 if context.work - work > most_work else notes.depth + 1
        if not subproblem.closed:
            relaxation.solve()
            subproblem.update_bound()
        gain = max(relaxation.objective - objective, 0) / relaxation.edge
        notes.gain = gain + self._edge_gain * min(share, _MOST_SHARE) * subproblem.dual.gap
        notes.work = context.work - work
