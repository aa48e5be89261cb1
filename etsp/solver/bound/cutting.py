"""The cutting-plane method (Dantzig, Fulkerson and Johnson, 1954), and how hard to press it.

A *round* adds cuts and solves the LP. A *pass* is a few rounds, after which the search takes stock.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...support.blocks import never
from ..cuts.pool import violated_in_pool
from ..cuts.separation import Separation
from ..run.state import log
from .elimination import WORK_PER_EDGE
from .passes import Pass, Pause, Saving, worthwhile_gain
from .pricing import enter_columns, price
from .subproblem import Subproblem

_ROUNDS_PER_PASS = 6
"""One round's gain is too erratic to judge by, and taking stock costs about as much as a round."""
_LAST_ROUNDS = 3
"""With time for no more, a pass ends at once, since only its end proves a bound."""
_ROUNDS_PER_PRICING = 2
"""New cuts make few edges attractive, so every other round is enough."""
_ROUNDS_PER_POOL = 3
"""Between two looks at the pool of cuts."""
_PYTHON_WORK_PER_PASS = 1_000_000
"""The core does not count it, and on small inputs it is a large part of a pass."""
_EFFORT_WORK = 3
"""Times the work of a pass, at twice the effort."""
_FIRST_PROMISE = 0.05
"""Of the gap: what more effort is expected to gain. It halves each time."""
_AMPLE_GAIN = 3
"""Times a worthwhile gain. After such a pass cuts are easy to find, so the effort halves."""
_PASSES_AHEAD = 4, 20
"""The gap over a pass's gain, between these, tells how long the cuts will go on. Below the first,
a better tour may end them at once."""
_IDLE_PASSES = 12
"""With no better integer bound. Only a faulty LP claims gains for that long, so it is a stall."""
_MOST_ERROR = 0.4
"""Of the gap. If rough duals lose more at a stall, only exact ones can close it, as with ties."""
_PAIRS_GROWTH = 4
"""Of the pairs listed, at each stall, since the root cannot branch before it has all it needs."""
_MOST_PAIRS = 2**29
"""The core counts the ends of edges in 32 bits."""


@dataclass(frozen=True)
class CuttingSettings:
    most_rounds: int = 10**9
    """With cuts, in one subproblem. Only tests lower it, to leave a gap for the later steps."""
    first_pairs: float = 18
    """For each point: the pairs that the root lists. Most proofs need no more."""
    most_effort: int = 4
    """Of separation at the root, where it doubles at each stall. A branch's cuts serve only it."""
    hurried_rounds: int = 40
    """A subproblem that has had no more is likely to close within a pass or two."""


class Cutting:
    """Raises the bound of one subproblem, a pass at a time."""

    NOTED: ClassVar[tuple[str, ...]] = (
        "_effort",
        "_pace",
        "_promise",
        "_ahead",
        "_most_pairs",
        "_rounds",
        "_total_work",
        "_plain_work",
        "_pass_rounds",
        "_pass_work",
        "_pass_objective",
    )

    def __init__(
        self, subproblem: Subproblem, settings: CuttingSettings, separation: Separation
    ) -> None:
        self._subproblem, self._settings = subproblem, settings
        self._effort, self._pace, self._promise = 1, 0.0, _FIRST_PROMISE
        self._ahead = 0.0
        self.separation = separation
        self._most_pairs = int(settings.first_pairs * subproblem.relaxation.size)
        self._rounds = self._idle_passes = self._total_work = self._plain_work = 0
        self._pass_rounds, self._pass_work, self._pass_objective = 0, 0, 0.0
        """Of the pass under way: its rounds and work so far, and the LP's value before it."""

    def raise_bound(self, pause: Pause = never) -> Pass:
        subproblem = self._subproblem
        relaxation, context = subproblem.relaxation, subproblem.run.context
        if subproblem.depth:
            price(relaxation)
        if not self._pass_rounds:
            self._pass_work, self._pass_objective = 0, float(relaxation.objective)
        work, objective = context.work - self._pass_work, self._pass_objective
        bound = subproblem.bound
        found = self._cut(pause)
        self._pass_rounds = 0
        priced_out = self._take_bound()

        work = context.work - work + _PYTHON_WORK_PER_PASS
        self._total_work += work
        if self._effort == 1:
            self._plain_work = work
        self._idle_passes = 0 if subproblem.bound > bound else self._idle_passes + 1
        rise = (relaxation.objective - objective) / relaxation.edge
        gain = abs(rise)
        # Rough values of the LP are noisy, so a small gain is averaged with those before it.
        self._pace = min((self._pace + rise) / 2, 2 * gain) if self._total_work > work else rise
        worthwhile = worthwhile_gain(subproblem)
        if gain > worthwhile:
            self._promise = _FIRST_PROMISE
        if gain > _AMPLE_GAIN * worthwhile:
            self._effort = max(1, self._effort // 2)
        alive = found and self._idle_passes < _IDLE_PASSES
        gaining, pace = alive and gain > worthwhile, max(self._pace, 0.0) * alive
        fewest, most = _PASSES_AHEAD
        passes = min(subproblem.dual.gap / (gain + 1e-9), most)
        self._ahead = self._plain_work * max(0.0, passes - fewest) * alive
        log.debug(
            "depth %d round %d: gap %.3f, gain %.3f, %d edges, %d columns, %d cuts",
            subproblem.depth,
            self._rounds,
            subproblem.dual.gap,
            gain,
            len(relaxation.ends),
            len(relaxation.columns),
            len(relaxation.cuts),
        )
        return Pass(
            work,
            self._plain_work,
            self._total_work,
            self._ahead,
            gain,
            pace,
            priced_out and not gaining,
            self._rounds > self._settings.hurried_rounds,
        )

    def try_harder(self, last: Pass, saving: Saving) -> bool:
        """After a stall, plan a pass that is needed or likely to pay. Says if there is one."""
        subproblem = self._subproblem
        relaxation, gap = subproblem.relaxation, subproblem.dual.gap
        most_effort = 1 if subproblem.depth else self._settings.most_effort
        # A gap of more than a whole tour comes from penalties, which small steps never reach.
        if relaxation.error and not relaxation.error / _MOST_ERROR <= gap <= relaxation.size:
            log.debug("the simplex method takes over")
            relaxation.turn_exact()
        elif not subproblem.has_all_edges:
            self._most_pairs = min(_PAIRS_GROWTH * self._most_pairs, _MOST_PAIRS)
            self._effort = min(2 * self._effort, most_effort)
        elif self._effort < most_effort and (
            saving(max(self._promise * gap, last.pace)) > _EFFORT_WORK * last.work
        ):
            self._effort, self._promise = 2 * self._effort, self._promise / 2
        elif saving(last.pace) <= last.work:
            self._effort = max(1, self._effort // 2)
            return False
        return True

    def _pairs_to_list(self) -> int:
        """In a long run, as many as edge elimination could afford to examine."""
        return min(
            max(self._most_pairs, int(self._total_work + self._ahead) // WORK_PER_EDGE), _MOST_PAIRS
        )

    def _take_bound(self) -> bool:
        """Returns whether no pair had a negative reduced cost."""
        subproblem = self._subproblem
        priced_out = subproblem.has_all_edges or subproblem.list_pairs(self._pairs_to_list())
        subproblem.update_bound()
        return priced_out

    def _cut(self, pause: Pause) -> bool:
        """Returns whether the last round found anything. A deadline must not cost the pass."""
        run, bound_taken = self._subproblem.run, False
        while self._pass_rounds < _ROUNDS_PER_PASS:
            work = run.context.work
            if not self._round():
                return False
            self._pass_rounds += 1
            self._pass_work += run.context.work - work
            pause()
            if run.work_left < _LAST_ROUNDS * (run.context.work - work) and not bound_taken:
                if run.lifetime is None:
                    break
                # The next run ends this pass. Cut short, it would be taken for a stall.
                self._take_bound()
                bound_taken = True
        return True

    def _round(self) -> bool:
        """Add violated cuts and edges of negative reduced cost. Returns whether there were any."""
        relaxation, run = self._subproblem.relaxation, self._subproblem.run
        self._rounds += 1
        records = np.empty(0, dtype=np.int32)
        if self._rounds <= self._settings.most_rounds and relaxation.objective <= run.target:
            with run.phase("cuts"):
                graph, values = relaxation.lp_graph, relaxation.values
                records = self.separation.find(graph, values, relaxation.cuts, self._effort)
                if run.pool and self._rounds % _ROUNDS_PER_POOL == 1:
                    records = np.concatenate([records, violated_in_pool(run, graph, values)])
        entered = False
        if self._rounds % _ROUNDS_PER_PRICING == 0 or not len(records):
            with run.phase("pricing"):
                entered = enter_columns(relaxation, relaxation.dual_bound())
        if len(records):
            with run.phase("cuts"):
                relaxation.add_cuts(records)
        elif not entered:
            return False
        relaxation.solve()
        return True
