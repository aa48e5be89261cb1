"""A subproblem's edges and cuts, and the linear program over some of those edges."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.bound import Duals, fine_units
from ..._core.cuts import Cuts
from ...support.arrays import Floats, Indices, Integers, Mask, States
from ...support.edges import DROPPED, FIXED, FREE
from ..cuts.records import Packed
from ..lp.solver import Solution
from ..run.proof.log import Trail
from ..run.state import Run
from .duals import DualBound
from .program import LpSettings, Program

_FIRST_SOLVES = 5
"""Rough ones, from a mere guess at the duals."""
_STEPS = {1000: 34, 2000: 60}
"""Of first order, after new cuts, by the size. More give no better cuts in the next round."""
_SETTLED_STEPS = {1000: 50, 4000: 75}
"""The same with nested cuts, whose rows are longer and whose search is dearer."""
_FINEST = 0.005
"""In typical edges. Rough duals are not sharpened beyond this."""


@dataclass(frozen=True)
class Snapshot:
    """A relaxation's edges, LP columns, cuts and basis."""

    ends: Indices
    states: States
    columns: Indices
    records: Indices | Packed
    basis: tuple[Mask, Mask]
    edge: float
    point: tuple[Floats, Floats] | None
    """The values and duals, if they come from first-order steps."""
    trail: Trail
    rows: Indices | None = None
    """As in a `Stock`, if that is settled. Otherwise all the cuts are in the LP, in their order."""

    @property
    def bytes(self) -> int:
        arrays = self.ends, self.states, self.columns, self.records
        return sum(a.nbytes for a in arrays) + sum(a.nbytes for a in self.point or ())


class LpHint(NamedTuple):
    """Where an LP stood, for one that is much like it to start from. It proves nothing."""

    ends: Indices
    """Of its columns."""
    values: Floats
    records: Indices
    point_duals: Floats
    cut_duals: Floats
    """Both are in costs."""


class Relaxation(Program):
    """The program of all the points, in the instance's costs."""

    def __init__(
        self,
        run: Run,
        settings: LpSettings,
        ends: Indices,
        states: States,
        edge: float,
        offsets: Floats | None = None,
    ) -> None:
        """`offsets` are a guess at the duals of the points. The LP gets its costs less those, so
        that it starts from there."""
        super().__init__(run.context, settings, run.instance.size, edge, has_outside=False)
        self.run = run
        self._offsets, self._offset = offsets, 0.0 if offsets is None else 2 * float(offsets.sum())
        self.trail = Trail()
        """In a certified run: why the best tour is on these edges."""
        self.objective = 0.0
        """The LP's own opinion of the bound, in costs."""
        self.thoroughness = 1
        """Times the usual first-order steps, once the cuts are settled."""
        self._list_edges(ends, states)

    def snapshot(self) -> Snapshot:
        """Arrays are never changed in place, so the snapshot can share them."""
        point = (self.values, self._duals) if self._solver.is_rough else None
        records, basis = self.cuts.records(), self._lp.basic()
        rows = self.stock.rows if self.stock.is_settled else None
        return Snapshot(
            self.ends, self.states, self.columns, records, basis, self.edge, point, self.trail, rows
        )

    @classmethod
    def restore(cls, run: Run, settings: LpSettings, snapshot: Snapshot) -> "Relaxation":
        relaxation = cls(run, settings, snapshot.ends, snapshot.states, snapshot.edge)
        relaxation.trail = snapshot.trail
        relaxation.add_columns(snapshot.columns)
        stock = relaxation.stock
        if snapshot.rows is not None:
            stock.settle(relaxation.graph)
        records = snapshot.records
        places = stock.add(records.unpacked() if isinstance(records, Packed) else records)
        stock.rows = places if snapshot.rows is None else snapshot.rows
        relaxation._add_rows(stock.rows)
        relaxation._lp.start_from(*snapshot.basis)
        if snapshot.point is not None:
            relaxation._solver.turn_rough(snapshot.point)
        return relaxation

    def hint(self) -> LpHint:
        point_duals, cut_duals = np.split(self._duals * self.edge, [self.size])
        records, chosen = self.stock.general(self.stock.in_lp())
        cut_duals = self.stock.by_cut(cut_duals)[chosen]
        return LpHint(self.lp_graph.ends, self.values, records, point_duals, cut_duals)

    def start_from(self, values: Floats, cut_duals: Floats) -> None:
        super().start_from(values, cut_duals)
        self._add_offsets()

    def _add_offsets(self) -> None:
        if self._offsets is not None:
            self._duals[: self.size] += self._offsets / self.edge

    @property
    def _fine_units(self) -> tuple[int, int]:
        instance = self.run.instance
        return fine_units(self.run.best.target, instance.geometry.lowest * instance.edges)

    def solve(self) -> None:
        run, solver = self.run, self._solver
        run.stats["lp_solves"] += 1
        cold = self._offsets is not None and not self._duals.any()
        if cold and self.size >= self.settings.fewest_guessed:
            solver.turn_rough()
        with run.clock.phase("lp"):
            steps = self._steps
            for _ in range(_FIRST_SOLVES if cold and solver.is_rough else 1):
                solution = solver.solve(self._cutoff(), len(self._duals), len(self.cuts) > 0, steps)
        self._take(solution)

    @property
    def _steps(self) -> int:
        by_size = _SETTLED_STEPS if self.stock.is_settled else _STEPS
        sizes, steps = zip(*by_size.items(), strict=True)
        return self.thoroughness * int(np.interp(self.size, sizes, steps))

    def sharpen(self, precision: float) -> None:
        """Improve rough duals until they lose only this share of the gap."""
        target = (self.run.best.target - self._offset) / self.edge
        with self.run.clock.phase("lp"):
            solution = self._solver.sharpen(
                (self.objective - self._offset) / self.edge,
                lambda objective: max(_FINEST, precision * abs(target - objective)),
            )
        if solution is not None:
            self._take(solution)

    @property
    def error(self) -> float:
        """In typical edges: what rough duals may be losing."""
        return max(self._solver.error, _FINEST) if self._solver.is_rough else 0.0

    def turn_exact(self) -> None:
        self._solver.turn_exact()
        self.solve()

    def _take(self, solution: Solution) -> None:
        self.values, self._duals = solution.values, solution.duals
        self.objective = solution.objective * self.edge + self._offset
        self.run.stats["lp_pivots"] += solution.pivots
        self._add_offsets()

    def _cutoff(self) -> float:
        return (self.run.best.target + 1 - self._offset) / self.edge + 1e-3

    def probe(self, columns: Indices, pivots: int) -> Floats:
        return self._solver.method.probe(columns, pivots, self._cutoff()) * self.edge + self._offset

    def probe_decision(self, record: Indices, pivots: int) -> float:
        cuts = Cuts(self.run.context, self.size)
        cuts.add(record)
        row, rhs = cuts.rows(self.lp_graph)
        objective = self._solver.probe_row(row, rhs.astype(np.float64), pivots, self._cutoff())
        return objective * self.edge + self._offset

    def dual_bound(self) -> DualBound:
        """Recompute the last solve's bound in integers, on all of the edges."""
        ceiling, shift = self._fine_units
        edge = self.edge * 2.0**shift
        numbers = np.concatenate([self._duals[: self.size], self.prices()])
        duals = Duals(self.cuts, numbers, edge, ceiling, shift, self.run.best.guide)
        reduced = duals.price_edges(self.graph, self.costs)
        return DualBound(self.run, duals, shift, edge, reduced, duals.bound(reduced, self.states))

    def add_edges(self, ends: Indices) -> None:
        """Append free edges, which must be new. They start outside the LP."""
        free = np.full(len(ends), FREE, dtype=np.int8)
        self._list_edges(np.concatenate([self.ends, ends]), np.concatenate([self.states, free]))

    def restrict(self, states: States) -> Mask:
        """Fix edges and forget the dropped ones. Returns which edges remain."""
        remains: Mask = states != DROPPED
        keep = remains[self.columns]
        self._keep(np.ones(len(self._duals), np.bool_), keep)
        numbers = (remains.cumsum() - 1).astype(np.int32)
        self._list_edges(self.ends[remains], states[remains])
        self._set_columns(numbers[self.columns[keep]])
        missing = np.flatnonzero(self.outside_lp() & (self.states == FIXED))
        if len(missing):
            self.add_columns(missing)
        return remains

    def _list_edges(self, ends: Indices, states: States) -> None:
        self._set_edges(ends, states, self.run.instance.costs.of_edges(ends))

    def _lp_costs(self, edges: Integers | Indices) -> Floats:
        ceiling, _ = self._fine_units
        costs: Floats = np.minimum(self.costs[edges], ceiling) / self.edge
        if self._offsets is not None:
            costs -= self._offsets[self.ends[edges]].sum(axis=1) / self.edge
        return costs
