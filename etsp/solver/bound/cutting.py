"""The cutting-plane method (Dantzig, Fulkerson and Johnson, 1954), and how hard to press it.

A *round* adds cuts and solves the LP. A *pass* is a few rounds, after which the search takes stock.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...support.arrays import Indices
from ...support.blocks import never
from ...support.log import log
from ..cuts.separation import Separation
from .elimination import WORK_PER_EDGE
from .pace import Pace, PaceNotes
from .passes import ROUNDS_PER_PASS, Pass, Saving, worthwhile_gain
from .pricing import ROUNDS_PER_PRICING, enter_columns, price
from .subproblem import FINE_PRECISION, Subproblem

_LAST_ROUNDS = 3
"""With time for no more, a pass ends at once, since only its end proves a bound."""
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
_FEWEST_PASSES_AHEAD = 4
_MOST_PASSES_AHEAD = 20
"""The gap over a pass's gain, between these, tells how long the cuts will go on. Below the first,
a better tour may end them at once."""
_HARD_SHARE = 0.3
"""Of the work of a long cutting, for passes at more effort. Plain ones mostly gain faster."""
_MOST_ERROR = 0.4
"""Of the gap. If rough duals lose more at a stall, only exact ones can close it, as with ties."""
_THOROUGHNESS_GROWTH = 3
_MOST_THOROUGHNESS = 81
"""Nested cuts make the simplex method very slow, so ever more first-order steps are tried first."""
_PAIRS_GROWTH = 4
"""Of the pairs listed, at each stall, since the root cannot branch before it has all it needs."""
_SLOW_PACE = 0.15
"""Of the gap, in a pass."""
_WIDEST_LISTED_GAP = 6.5
"""In typical edges."""
_PAIRS_PER_GAP = 7
"""For each point, and each typical edge of the gap: enough for most inputs in the plane."""
_MOST_PAIRS = 2**29
"""The core counts the ends of edges in 32 bits."""


@dataclass(frozen=True)
class CuttingSettings:
    most_rounds: int = 10**9
    """With cuts, in one subproblem. Only tests lower it, to leave a gap for the later steps."""
    first_pairs: float = 12
    """For each point: the pairs that the root lists. Most proofs need no more."""
    most_effort: int = 4
    """Of separation at the root, where it doubles at each stall. A branch's cuts serve only it."""
    nested_round: int = 18
    """Rounds before nested cuts begin. Until then the others gain as much, and more cheaply."""
    fewest_nested: int = 128
    """Points. With fewer, nested cuts slow the tables by more than their bound saves."""
    hurried_rounds: int = 40
    """A subproblem that has had no more is likely to close within a pass or two."""


@dataclass
class CuttingNotes(PaceNotes):
    effort: int = 1
    promise: float = _FIRST_PROMISE
    ahead: float = 0.0
    most_pairs: int = 0
    total_work: int = 0
    plain_work: int = 0
    hard_work: int = 0
    """Of all the passes at more than the least effort."""
    pass_rounds: int = 0
    pass_work: int = 0
    pass_objective: float = 0.0
    """Of the pass under way: its rounds and work so far, and the LP's value before it."""

    @classmethod
    def near_the_end(cls, settings: CuttingSettings) -> "CuttingNotes":
        """For an LP that may have all the cuts that it needs. Its first pass is one round, and
        nested cuts need not wait."""
        return cls(pass_rounds=ROUNDS_PER_PASS - 1, rounds=settings.nested_round)


class Cutting:
    """Raises the bound of one subproblem, a pass at a time."""

    def __init__(
        self,
        subproblem: Subproblem,
        settings: CuttingSettings,
        separation: Separation,
        notes: CuttingNotes,
    ) -> None:
        self._subproblem, self._settings = subproblem, settings
        self._separation, self._notes = separation, notes
        self.pace = Pace(subproblem, notes)
        notes.most_pairs = notes.most_pairs or int(
            settings.first_pairs * subproblem.relaxation.size
        )

    def raise_bound(self) -> Pass:
        subproblem, notes = self._subproblem, self._notes
        relaxation, context = subproblem.relaxation, subproblem.run.context
        if subproblem.depth:
            price(relaxation)
        if subproblem.has_all_edges and self._is_ready_to_nest:
            self._settle()
        if not notes.pass_rounds:
            notes.pass_work, notes.pass_objective = 0, float(relaxation.objective)
        work, objective = context.work - notes.pass_work, notes.pass_objective
        bound = subproblem.bound
        found = self._cut()
        notes.pass_rounds = 0
        priced_out = self._take_bound()

        work = context.work - work + _PYTHON_WORK_PER_PASS
        notes.total_work += work
        if notes.effort == 1:
            notes.plain_work = work
        else:
            notes.hard_work += work
        rise = (relaxation.objective - objective) / relaxation.edge
        gain = abs(rise)
        self.pace.take_pass(rise, bound, is_first=notes.total_work <= work)
        worthwhile = worthwhile_gain(subproblem)
        if gain > worthwhile:
            notes.promise = _FIRST_PROMISE
        if gain > _AMPLE_GAIN * worthwhile:
            notes.effort = max(1, notes.effort // 2)
        alive = found and not self.pace.is_idle
        gaining, pace = alive and gain > worthwhile, max(notes.pace, 0.0) * alive
        passes = min(subproblem.dual.gap / (gain + 1e-9), _MOST_PASSES_AHEAD)
        notes.ahead = notes.plain_work * max(0.0, passes - _FEWEST_PASSES_AHEAD) * alive
        log.debug(
            "depth %d round %d: gap %.3f, gain %.3f, %d edges, %d columns, %d cuts, %d in reserve",
            subproblem.depth,
            notes.rounds,
            subproblem.dual.gap,
            gain,
            len(relaxation.ends),
            len(relaxation.columns),
            len(relaxation.stock.rows),
            len(relaxation.cuts) - len(relaxation.stock.rows),
        )
        return Pass(
            work=work,
            plain_work=notes.plain_work,
            total_work=notes.total_work,
            ahead=notes.ahead,
            gain=gain,
            pace=pace,
            stalled=priced_out and not gaining,
            patient=notes.rounds > self._settings.hurried_rounds,
        )

    def try_harder(self, last: Pass, saving: Saving) -> bool:
        """After a stall, plan a pass that is needed or likely to pay. Says if there is one."""
        subproblem, notes = self._subproblem, self._notes
        relaxation, gap = subproblem.relaxation, subproblem.dual.gap
        most_effort = 1 if subproblem.depth else self._settings.most_effort
        # A gap of more than a whole tour comes from penalties, which small steps never reach.
        if relaxation.error and not relaxation.error / _MOST_ERROR <= gap <= relaxation.size:
            self._lessen_error()
        elif not subproblem.has_all_edges:
            notes.most_pairs = min(_PAIRS_GROWTH * notes.most_pairs, _MOST_PAIRS)
            notes.effort = min(2 * notes.effort, most_effort)
        elif self.pace.is_long and notes.hard_work > _HARD_SHARE * notes.total_work:
            notes.effort = 1
            return saving(last.pace) > last.plain_work
        elif notes.effort < most_effort and (
            saving(max(notes.promise * gap, last.pace)) > _EFFORT_WORK * last.work
        ):
            notes.effort, notes.promise = 2 * notes.effort, notes.promise / 2
        elif saving(last.pace) <= last.work:
            notes.effort = max(1, notes.effort // 2)
            return False
        return True

    @property
    def _is_ready_to_nest(self) -> bool:
        is_large = self._subproblem.relaxation.size >= self._settings.fewest_nested
        return is_large and self._notes.rounds >= self._settings.nested_round

    def _settle(self) -> None:
        """From now on there are nested cuts, and at first they are easy to find."""
        relaxation = self._subproblem.relaxation
        if not relaxation.stock.is_settled:
            self._notes.effort = 1
        with relaxation.run.clock.phase("cuts"):
            relaxation.stock.settle(relaxation.graph)

    def _lessen_error(self) -> None:
        relaxation = self._subproblem.relaxation
        if relaxation.stock.is_settled and relaxation.thoroughness < _MOST_THOROUGHNESS:
            relaxation.thoroughness *= _THOROUGHNESS_GROWTH
        else:
            log.debug("the simplex method takes over")
            relaxation.turn_exact()

    def _pairs_to_list(self) -> int:
        """In a long run, as many as edge elimination could afford to examine. Once the cuts slow
        down, all within a moderate gap, since nested cuts need that."""
        notes = self._notes
        affordable = int(notes.total_work + notes.ahead) // WORK_PER_EDGE
        relaxation = self._subproblem.relaxation
        gap = (relaxation.run.best.target - relaxation.objective) / relaxation.edge
        slow = self._is_ready_to_nest and notes.pace < _SLOW_PACE * gap
        if slow and gap <= _WIDEST_LISTED_GAP:
            # It must not shrink with the gap, or it could stay just short of all that are needed.
            notes.most_pairs = max(notes.most_pairs, int(_PAIRS_PER_GAP * gap * relaxation.size))
        return min(max(notes.most_pairs, affordable), _MOST_PAIRS)

    def _take_bound(self) -> bool:
        """Returns whether pricing all pairs has brought the LP nothing."""
        subproblem = self._subproblem
        if not subproblem.has_all_edges:
            return subproblem.list_pairs(self._pairs_to_list())
        if self.pace.is_long and not self.pace.is_between_sharp_bounds:
            subproblem.update_bound(FINE_PRECISION)
        else:
            subproblem.update_bound()
        return True

    def _cut(self) -> bool:
        """Returns whether the last round found anything. A deadline must not cost the pass."""
        run, notes, bound_taken = self._subproblem.run, self._notes, False
        while notes.pass_rounds < ROUNDS_PER_PASS:
            work = run.context.work
            if not self._round():
                return False
            notes.pass_rounds += 1
            notes.pass_work += run.context.work - work
            self._subproblem.pause()
            if run.clock.work_left < _LAST_ROUNDS * (run.context.work - work) and not bound_taken:
                if not run.clock.is_saved:
                    break
                # The next run ends this pass. Cut short, it would be taken for a stall.
                self._take_bound()
                bound_taken = True
        return True

    def _round(self) -> bool:
        """Add violated cuts and edges of negative reduced cost. Returns whether there were any."""
        relaxation, run, notes = self._subproblem.relaxation, self._subproblem.run, self._notes
        notes.rounds += 1
        enter_once = functools.cache(self._enter_columns)
        # Pricing changes no cut, so the caller can do it while workers search for those.
        is_pricing_due = notes.rounds % ROUNDS_PER_PRICING == 0
        records, revived = self._find_cuts(enter_once if is_pricing_due else never)
        if len(records) or len(revived):
            with run.clock.phase("cuts"):
                run.stats["cuts"] += relaxation.add_cuts(records, revived)
        elif not enter_once():
            return False
        relaxation.solve()
        return True

    def _enter_columns(self) -> bool:
        relaxation = self._subproblem.relaxation
        with relaxation.run.clock.phase("pricing"):
            return enter_columns(relaxation, relaxation.dual_bound())

    def _find_cuts(self, meanwhile: Callable[[], object]) -> tuple[Indices, Indices]:
        """The records of new ones, and the places of those in reserve that are violated."""
        relaxation, run, notes = self._subproblem.relaxation, self._subproblem.run, self._notes
        if notes.rounds > self._settings.most_rounds or relaxation.objective > run.best.target:
            return np.empty(0, np.int32), np.empty(0, np.int32)
        with run.clock.phase("cuts"):
            graph, values = relaxation.lp_graph, relaxation.values
            records = self._separation.find(graph, values, relaxation.cuts, notes.effort, meanwhile)
            if notes.rounds % _ROUNDS_PER_POOL == 1:
                pooled = self._separation.pool.violated(run, graph, values)
                records = np.concatenate([records, pooled])
            return records, relaxation.stock.violated_in_reserve(graph, values)
