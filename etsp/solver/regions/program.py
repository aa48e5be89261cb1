"""Cutting planes in one region, while all duals outside it are held still.

The region's LP has its own points' degrees and the cuts that lie within it. One more point stands
for the outside, and may have any degree. An edge costs what the other duals leave of its cost.
Solving that LP is a step of block ascent on the duals of the whole.

Two regions that share an edge each get half of its reduced cost r. If they change it by a and b,
it adds min(0, r + a + b) to the bound, which is at least min(0, r / 2 + a) + min(0, r / 2 + b). So
the bound on the listed edges gains at least the sum of what the regions gain, and all of them can
be solved at once. No proof relies on that: the bound is worked out anew from the joined duals.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.bound import Duals
from ..._core.support import Context
from ...support.arrays import Floats, Indices, Integers, States
from ...support.edges import FIXED
from ..bound.pricing import LEAVING, ROUNDS_PER_PRICING, exchange_columns
from ..bound.program import LpSettings, Program
from ..cuts.families import FAMILIES
from ..cuts.pool import Pool
from ..cuts.separation import Separation, SeparationNotes, SeparationSettings

_SEPARATION = SeparationSettings(
    families=tuple(family for family in FAMILIES if family.regional), has_outside=True
)
_STEPS = 60
"""Of first order, after new cuts."""
_PRECISION = 0.1
"""Of a region's gain: what its rough duals may lose at the end."""
_CEILING = 2**62
"""Costs here are in fine units, and capped already."""


class Findings(NamedTuple):
    """In the numbers of the instance's points. Duals are in fine units."""

    values: Floats
    """Of the region's edges."""
    moves: Floats
    """Of the duals of its points."""
    records: Indices
    prices: Floats
    gain: int
    """Of the bound."""
    new_cuts: int


@dataclass(frozen=True)
class RegionLp:
    """Plain data that any thread or process can take. Its points are numbered as a tour meets them,
    and the outside comes last. Costs and duals are in fine units."""

    points: Indices
    """Their numbers in the instance."""
    ends: Indices
    states: States
    lengths: Integers
    reduced: Integers
    """The region's share of each edge's reduced cost."""
    values: Floats
    records: Indices
    prices: Floats
    edge: float
    """The cost of a typical edge."""
    rounds: range
    """Counted over all passes, since some families of cuts begin late."""
    effort: int

    def cut(self, context: Context) -> Findings:
        program = _RegionProgram(context, self)
        before, new_cuts = program.bound, 0
        notes = SeparationNotes(rounds=self.rounds.start)
        no_positions = np.empty((program.size, 0))
        separation = Separation(no_positions, None, _SEPARATION, Pool(), notes, root=True)
        for number in self.rounds:
            records = separation.find(program.lp_graph, program.values, program.cuts, self.effort)
            if (number + 1) % ROUNDS_PER_PRICING == 0:
                exchange_columns(program, program.price() / program.edge)
            new_cuts += program.add_cuts(records)
            program.solve()
        program.sharpen(before)
        program.price()
        return program.findings(self.points, program.bound - before, new_cuts)


class _RegionProgram(Program):
    """The duals of its points start at 0, and those of its cuts at their prices.

    Attributes:
        bound: What the duals proved at the last pricing.
    """

    def __init__(self, context: Context, given: RegionLp) -> None:
        super().__init__(context, LpSettings(), len(given.points) + 1, given.edge, has_outside=True)
        self._set_edges(given.ends, given.states, given.lengths)
        self._objective = 0.0
        self._set_columns(self.columns)
        self.add_cuts(given.records)
        duals = self._rounded(np.concatenate([np.zeros(self.size), given.prices]), 1)
        less_the_prices = duals.price_edges(self.graph, np.zeros_like(given.reduced))
        self._left = given.reduced - less_the_prices
        """Of each edge's cost, by the duals that are held still."""
        self.bound = duals.bound(given.reduced, self.states)
        wanted = (given.values > 0) | (given.reduced < LEAVING * self.edge) | (self.states == FIXED)
        self.add_columns(np.flatnonzero(wanted))
        self.start_from(given.values[wanted], given.prices)

    def _lp_costs(self, edges: Integers | Indices) -> Floats:
        return self._left[edges] / self.edge

    def _rounded(self, numbers: Floats, unit: float) -> Duals:
        order = np.arange(self.size, dtype=np.int32)
        return Duals(self.cuts, numbers, unit, _CEILING, 0, order)

    def solve(self) -> None:
        solution = self._solver.solve(np.inf, len(self._duals), True, _STEPS)
        self.values, self._duals, self._objective, _ = solution

    def sharpen(self, before: int) -> None:
        solution = self._solver.sharpen(
            self._objective, lambda objective: _PRECISION * (objective - before / self.edge)
        )
        assert solution is not None
        self.values, self._duals, self._objective, _ = solution

    def price(self) -> Integers:
        """The reduced costs."""
        duals = self._rounded(self._duals, self.edge)
        reduced = duals.price_edges(self.graph, self._left)
        self.bound = duals.bound(reduced, self.states)
        return reduced

    def findings(self, points: Indices, gain: int, new_cuts: int) -> Findings:
        moves, prices = np.split(self._duals * self.edge, [self.size])
        priced = np.flatnonzero(prices > 0).astype(np.int32)
        records = self.cuts.renumbered(priced, np.append(points, np.int32(-1)))
        return Findings(self.edge_values(), moves[:-1], records, prices[priced], gain, new_cuts)
