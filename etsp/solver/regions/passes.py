"""The bound of a large instance. In a *pass*, each region has some rounds of cuts.

The regions' duals are then joined in one LP of all points. First-order steps on that mend the
borders, and move the prices of the cuts that no region holds. One exact pricing of all pairs proves
the bound, and finds the edges that were missing. All of that takes about linear time.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from ..._core.support import spread
from ...support.arrays import Indices
from ...support.edges import FIXED, without
from ...support.log import log
from ..bound.duals import DualBound
from ..bound.pricing import LEAVING, best_edges, price_all_pairs
from ..bound.program import LpSettings
from ..bound.relaxation import Relaxation
from ..bound.root import root_after
from ..cuts.families import FAMILIES, Search
from ..run.chores import Chore
from ..run.proof.log import Trail
from ..run.state import Run
from ..tours.regions import count_regions, divide
from .dealing import Deal
from .program import Findings, RegionLp
from .settings import RegionNotes, RegionSettings
from .shares import Share, joined

_SHORTEST_PASS = 1 / 3
"""Of the usual rounds, before a deadline."""
_FIRST_SOLVES = 4
"""Rough ones, from the guess at the duals that the ascent gives."""
_ROUND_WORK, _JOINING_WORK = 4000, 15_000
"""For each point: first estimates."""
_MARGIN = 1.5
"""On the work of joining, without which a pass proves nothing."""
_EDGES = 8
"""The best at each point are kept from pass to pass."""
_LISTED_PAIRS, _WIDEST_LISTED = 6, 1.0
"""For each point, and in typical edges. Few pairs beyond those turn negative within a pass."""
_PRECISION = 0.02
"""Of the gap: what the joined duals may lose."""
_STALL = 0.03
"""Of the gap. After a pass that closes less, the search for cuts tries harder."""
_MOST_EFFORT = 4


class Passes:
    """Hands out the regions of one pass after another.

    Attributes:
        ends: The edges, best first.
        gap: In typical edges.
        gain: Of the last pass, in costs, for each unit of its work.
        stalls: How many passes in a row have gained too little at the most effort.
    """

    def __init__(
        self,
        run: Run,
        settings: RegionSettings,
        lp: LpSettings,
        notes: RegionNotes,
        keep: Callable[[list[Share]], None],
    ) -> None:
        """`keep` is given the shares of each pass, which change as its regions return."""
        self._run, self._settings, self._lp = run, settings, lp
        self._notes, self._keep = notes, keep
        notes.round_work = notes.round_work or _ROUND_WORK * run.instance.size
        self._joining_work = float(_JOINING_WORK * run.instance.size)
        self._deal: Deal | None = None
        self._waiting: list[int] = []
        self._away = self._returned = self._work = 0
        self._rounds = range(0)
        self._hands = 1
        self.gap, self.gain, self.stalls = math.inf, 0.0, 0

    def begin(self, relaxation: Relaxation, hands: int) -> None:
        """From an LP that has only its first cuts."""
        for _ in range(_FIRST_SOLVES):
            relaxation.solve()
        with self._run.clock.phase("pricing"):
            self._deal_out(relaxation, relaxation.dual_bound(), hands)

    def resume(self, shares: list[Share], short: Indices, hands: int) -> None:
        self.ends = short
        self._deal_out(*self._join(shares), hands)

    @property
    def has_begun(self) -> bool:
        """Whether a pass is under way."""
        return bool(self._rounds)

    @property
    def pass_work(self) -> float:
        return self._settings.regional_rounds * self._notes.round_work + self._joining_work

    @property
    def is_due_to_join(self) -> bool:
        return self.has_begun and not self._waiting and not self._away

    def next_chore(self) -> Chore[Findings] | None:
        """None while the last regions are away, or if there is no time for another."""
        deal, notes = self._deal, self._notes
        assert deal is not None
        if not self.has_begun:
            usual = self._settings.regional_rounds
            rounds = int(min(usual, self._work_left * self._hands / notes.round_work))
            if rounds < _SHORTEST_PASS * usual:
                return None
            self._rounds = range(notes.rounds, notes.rounds + rounds)
        elif self._work_left < len(self._rounds) * notes.round_work / len(deal):
            self._waiting.clear()
        if not self._waiting:
            return None
        region = self._waiting.pop()
        self._away += 1
        with self._run.clock.phase("regions"):
            lp = deal.lp_of(region, self._rounds, notes.effort)
        return Chore("regions", RegionLp.cut, lp, functools.partial(self._take, deal, region))

    @property
    def _work_left(self) -> float:
        """For regions. A saved run leaves those that it cannot join to the next."""
        clock = self._run.clock
        left = clock.work_left - _MARGIN * self._joining_work
        return math.inf if clock.is_saved and not self._notes.bound_work else left

    def _take(self, deal: Deal, region: int, found: Findings, work: int) -> None:
        deal.take(region, found)
        self._away, self._returned = self._away - 1, self._returned + 1
        self._work += work
        self._notes.bound_work += work
        stats = self._run.stats
        stats["regions_cut"] += 1
        stats["cuts"] += found.new_cuts

    def end_pass(self, hands: int) -> None:
        run, notes, deal = self._run, self._notes, self._deal
        assert deal is not None
        notes.rounds = self._rounds.stop
        notes.round_work = self._work * len(deal) / self._returned / len(self._rounds)
        shares, lower, began = deal.shares, run.best.lower, run.context.work
        self._deal = deal = None
        relaxation, dual = self._join(shares)
        self._deal_out(relaxation, dual, hands)
        self._joining_work = run.context.work - began
        notes.bound_work += self._joining_work

        gained, gap = run.best.lower - lower, run.best.target + 1 - lower
        self.gain = gained / (self._work + self._joining_work)
        self.gap = (gap - gained) / relaxation.edge
        if gained > _STALL * gap:
            self.stalls = 0
        elif notes.effort < _MOST_EFFORT:
            notes.effort, notes.round_work = 2 * notes.effort, 2 * notes.round_work
        else:
            self.stalls += 1
        self._rounds, self._returned, self._work = range(0), 0, 0

    def _join(self, shares: list[Share]) -> tuple[Relaxation, DualBound]:
        run = self._run
        with run.clock.phase("lp"):
            hint = joined(shares, run.instance.size)
            relaxation = root_after(run, self._lp, self.ends, hint).relaxation
            del hint
        dual, _ = self._price(relaxation)
        with run.clock.phase("lp"):
            near = relaxation.outside_lp() & (dual.reduced < LEAVING * dual.edge)
            relaxation.add_columns(np.flatnonzero(near))
        relaxation.solve()
        self._cut_subtours(relaxation)
        relaxation.solve()
        relaxation.sharpen(_PRECISION)
        began = run.context.work
        dual, bound = self._price(relaxation)
        if bound > run.best.lower:
            dual.write(run.context.work - began)
            run.enter(Trail(steps=dual.steps), bound)
            run.best.raise_bound(bound)
        log.debug(
            "regions, round %d: a bound of %d, %d on the edges, and %d in the LP; %d cuts",
            self._notes.rounds,
            bound,
            dual.in_costs,
            relaxation.objective,
            len(relaxation.cuts),
        )
        return relaxation, dual

    def _price(self, relaxation: Relaxation) -> tuple[DualBound, int]:
        """Also the bound on all tours."""
        with self._run.clock.phase("pricing"):
            dual = relaxation.dual_bound()
        most = _LISTED_PAIRS * relaxation.size
        overall, _ = price_all_pairs(relaxation, dual, most, _WIDEST_LISTED)
        return dual, dual.whole(overall)

    def _cut_subtours(self, relaxation: Relaxation) -> None:
        """No region sees those that cross its border."""
        run = self._run
        search = Search(FAMILIES[0], relaxation.values, 1, most=0, window=1, has_outside=False)
        with run.clock.phase("cuts"):
            found = search.carry_out(relaxation.lp_graph, relaxation.cuts, run.instance.positions)
            run.stats["cuts"] += relaxation.add_cuts(found.records)

    def _deal_out(self, relaxation: Relaxation, dual: DualBound, hands: int) -> None:
        run, size = self._run, relaxation.size
        with run.clock.phase("regions"):
            order = best_edges(relaxation, dual, len(relaxation.ends))
            kept = spread(size, relaxation.ends[order], _EDGES, True)
            kept |= (relaxation.edge_values() > 0)[order] | (relaxation.states == FIXED)[order]
            kept |= order < size  # The tour's, with which each LP has a solution.
            fixed, edges = run.instance.fixed, order[kept]
            self.ends = np.concatenate([fixed, without(relaxation.ends[edges], fixed)])
            count = count_regions(
                len(run.instance.geometry.positions), self._settings.cut_points, hands
            )
            # A region without an outside could take all points for a set.
            regions = divide(run.instance, max(count, 2), run.random)
            self._deal = Deal(relaxation, dual, np.sort(edges), regions)
        self._waiting, self._hands = list(range(len(regions))), hands
        self._keep(self._deal.shares)
