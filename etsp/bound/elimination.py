"""When to run edge elimination, and how deep. csrc/bound/elimination.h has the technique.

It removes edges that the LP is using, which cuts cannot do. So the two share the time.
"""

from dataclasses import dataclass

from ..run.state import log
from .passes import Pass, worthwhile_gain
from .subproblem import Subproblem

WORK_PER_EDGE = 100_000
"""The work on cuts that earns one edge a run at the first depth."""
_FIRST_DEPTH = 2
"""In points picked. Thinning by reduced costs has taken most of what a depth of 1 would."""
_WORK_GROWTH = 1.5
"""Of the work for each edge, with each further depth."""
_BRANCH_DEPTH = 3
"""The deepest after a stall below the root, where an edge that goes helps only one branch."""
_LEAST_YIELD = 0.04
"""Of the edges. After a run that removes fewer, another as deep would find next to nothing."""


@dataclass(frozen=True)
class EliminationSettings:
    elimination_depth: int = 8
    """The deepest run, in points picked, and the most that the core takes. 0 turns it off."""


class Elimination:
    def __init__(self, subproblem: Subproblem, settings: EliminationSettings) -> None:
        self._subproblem = subproblem
        self._deepest = settings.elimination_depth
        self._depth = min(_FIRST_DEPTH, self._deepest)
        self._last_run = 0
        """The total work on cuts at that time."""

    def run_if_due(self, last: Pass) -> None:
        edges = len(self._subproblem.relaxation.ends)
        price = WORK_PER_EDGE * edges * _WORK_GROWTH ** (self._depth - _FIRST_DEPTH)
        possible = self._subproblem.has_all_edges and 0 < self._depth <= self._deepest
        if possible and last.total_work - self._last_run >= price:
            self._run(last)

    def try_harder(self, last: Pass) -> bool:
        """After a stall, run ever deeper. Returns whether that moved the bound."""
        subproblem, relaxation = self._subproblem, self._subproblem.relaxation
        deepest = min(self._deepest, _BRANCH_DEPTH) if subproblem.depth else self._deepest
        while self._depth <= deepest:
            before = relaxation.objective
            self._run(last)
            gain = relaxation.objective - before
            if subproblem.closed or gain > worthwhile_gain(subproblem) * relaxation.edge:
                return True
        return False

    def _run(self, last: Pass) -> None:
        subproblem, relaxation = self._subproblem, self._subproblem.relaxation
        edges, self._last_run = len(relaxation.ends), last.total_work
        subproblem.thin(self._depth)
        log.debug("elimination at depth %d leaves %d edges", self._depth, len(relaxation.ends))
        if len(relaxation.ends) >= (1 - _LEAST_YIELD) * edges:
            self._depth += 1
        if not subproblem.closed:
            relaxation.solve()
            subproblem.update_bound()
