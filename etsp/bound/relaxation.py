"""A subproblem's edges and cuts, and the linear program over some of those edges."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._core.bound import Duals
from .._core.cuts import Cuts
from .._core.lp import Simplex
from .._core.support import Context, Graph
from ..lp.first_order import FirstOrder
from ..lp.highs import Highs
from ..lp.interface import LinearProgram
from ..run.state import Run, log
from ..support.arrays import Floats, Indices, Integers, Mask, Sparse, States
from ..support.edges import DROPPED, FIXED, FREE
from .duals import DualBound

_FINE_BITS = 52
"""The ceiling on costs, in fine units, has this many bits where it can."""
_PIVOTS_PER_ROW = 50
"""A solve takes a few at most. One that takes this many has stalled."""
_MOST_SHARPENINGS = 6
_FINEST = 0.005
_ROW_AGE = 2
"""Rounds for which a cut may be slack before it is deleted. Every row slows every pivot."""


@dataclass(frozen=True)
class LpSettings:
    linear_program: Callable[[Context], LinearProgram] = Simplex
    first_order_work: float = 2e6
    """Once an exact solve has taken this much, the later ones are first-order."""
    fewest_priced_by_tree: int = 2000
    """Points. With fewer, pricing all pairs in rows is quicker than finding the close ones."""


@dataclass(frozen=True)
class Snapshot:
    """A relaxation's edges, LP columns, cuts and basis."""

    ends: Indices
    states: States
    columns: Indices
    records: Indices
    basis: tuple[Mask, Mask]
    edge: float
    point: tuple[Floats, Floats] | None
    """The values and duals, if they come from first-order steps."""

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in (self.ends, self.states, self.columns, self.records))


class Relaxation:
    """Edge arrays are indexed alike. `columns` lists the edges that are in the LP, in its order.

    The LP's rows are the points' degrees, then the cuts in their order.
    """

    def __init__(
        self,
        run: Run,
        settings: LpSettings,
        ends: Indices,
        states: States,
        edge: float,
        offsets: Floats | None = None,
    ) -> None:
        """The LP starts with no column and no cut. `edge` is the cost of a typical edge.

        `offsets` are a guess at the duals of the points. The LP gets its costs less those, so that
        it starts from there.
        """
        self.run, self.settings = run, settings
        self.size = run.instance.size
        self.edge = edge
        self._offsets, self._offset = offsets, 0.0 if offsets is None else 2 * float(offsets.sum())
        self.objective = 0.0
        """The LP's own opinion of the bound, in costs."""
        self._set_edges(ends, states)
        self._start(settings.linear_program(run.context))

    def _start(self, lp: LinearProgram) -> None:
        """Begin again with an LP that has only the degree rows."""
        size = self.size
        self._lp = lp
        self._rough: FirstOrder | None = None
        self._sharp = True
        self.columns: Indices = np.empty(0, dtype=np.int32)
        self.values: Floats = np.empty(0)
        self._duals: Floats = np.zeros(size)
        self._ages = np.zeros(size, dtype=np.int32)
        self.cuts = Cuts(self.run.context, size)
        nothing = np.empty(0, dtype=np.int32)
        self._lp.add_rows(
            (np.zeros(size + 1, np.int32), nothing, nothing), np.full(size, 2.0), True
        )

    def snapshot(self) -> Snapshot:
        """Arrays are never changed in place, so the snapshot can share them."""
        point = None if self._rough is None else (self.values, self._duals)
        records, basis = self.cuts.records(), self._lp.basic()
        return Snapshot(self.ends, self.states, self.columns, records, basis, self.edge, point)

    @classmethod
    def restore(cls, run: Run, settings: LpSettings, snapshot: Snapshot) -> "Relaxation":
        relaxation = cls(run, settings, snapshot.ends, snapshot.states, snapshot.edge)
        relaxation.add_columns(snapshot.columns)
        relaxation._add_rows(snapshot.records)
        relaxation._lp.start_from(*snapshot.basis)
        if snapshot.point is not None:
            relaxation._go_first_order()
            relaxation._lp.move_to(*snapshot.point)
        return relaxation

    @property
    def _ceiling(self) -> int:
        """A tour with an edge of this cost is far beyond the target, so costs are capped here."""
        instance = self.run.instance
        return 4 * (abs(self.run.target) - instance.geometry.lowest * instance.edges + 1)

    def solve(self) -> None:
        run = self.run
        run.stats["lp_solves"] += 1
        cold = self._offsets is not None and not self._duals.any() and self._go_first_order()
        if self._rough is not None:
            with run.phase("lp"):
                estimate = self._rough.solve(cold)
            self._take(*self._lp.point(), estimate)
            self._sharp = False
            return
        most_pivots, work = _PIVOTS_PER_ROW * len(self._ages), run.context.work
        with run.phase("lp"):
            values, duals, objective, pivots = self._lp.solve(self._cutoff(), most_pivots)
        self._take(values, duals, objective)
        run.stats["lp_pivots"] += pivots
        if pivots >= most_pivots and not isinstance(self._lp, Highs):
            log.debug("the simplex method has stalled; HiGHS takes over")
            columns, records = self.columns, self.cuts.records()
            self._start(Highs(run.context))
            self.add_columns(columns)
            self._add_rows(records)
            self.solve()
        elif (
            run.context.work - work >= self.settings.first_order_work
            and len(self.cuts)
            and self.objective <= run.target
        ):
            self._go_first_order()

    def _go_first_order(self) -> bool:
        if isinstance(self._lp, Simplex) and self.settings.first_order_work < math.inf:
            self._rough = FirstOrder(self._lp)
            self._set_columns(self.columns)
        return self._rough is not None

    def sharpen(self, precision: float) -> None:
        """Improve the duals until they lose only this share of the gap."""
        rough = self._rough
        if rough is None:
            return
        with self.run.phase("lp"):
            for _ in range(_MOST_SHARPENINGS):
                gap = abs(self.run.target - self.objective) / self.edge
                if rough.error <= max(precision * gap, _FINEST):
                    break
                self.objective = rough.sharpen() * self.edge + self._offset
        self._take(*self._lp.point(), (self.objective - self._offset) / self.edge)

    def _take(self, values: Floats, duals: Floats, objective: float) -> None:
        self.values, self._duals = values, duals
        self.objective = objective * self.edge + self._offset
        if self._offsets is not None:
            duals[: self.size] += self._offsets / self.edge

    def _cutoff(self) -> float:
        return (self.run.target + 1 - self._offset) / self.edge + 1e-3

    def probe(self, columns: Indices, pivots: int) -> Floats:
        return (self._rough or self._lp).probe(columns, pivots, self._cutoff()) * self.edge + self._offset

    def probe_decision(self, record: Indices, pivots: int) -> float:
        """An estimate of the objective with one more row. The LP stays as it is."""
        cuts, lp = Cuts(self.run.context, self.size), self._lp
        cuts.add(record)
        rows, rhs = cuts.rows(self.lp_graph)
        start = lp.basic() if self._rough is None else lp.point()
        lp.add_rows(rows, rhs.astype(np.float64), False)
        if self._rough is None:
            value = lp.solve(self._cutoff(), pivots)[2]
        else:
            value = self._rough.estimate(pivots)
        lp.keep(np.arange(len(self._ages) + 1) < len(self._ages), np.ones(len(self.columns), np.bool_))
        (lp.start_from if self._rough is None else lp.move_to)(*start)
        return min(value, self._cutoff()) * self.edge + self._offset

    def dual_bound(self) -> DualBound:
        """Recompute the last solve's bound in integers, on all of the edges."""
        ceiling = self._ceiling
        shift = max(0, _FINE_BITS - ceiling.bit_length())
        edge = self.edge * 2.0**shift
        duals = Duals(self.cuts, self._duals, edge, ceiling, shift, self.run.guide)
        reduced = duals.price_edges(self.graph, self.costs)
        return DualBound(self.run, duals, shift, edge, reduced, duals.bound(reduced, self.states))

    def edge_values(self) -> Floats:
        values = np.zeros(len(self.ends))
        values[self.columns] = self.values
        return values

    def outside_lp(self) -> Mask:
        outside = np.ones(len(self.ends), dtype=np.bool_)
        outside[self.columns] = False
        return outside

    def add_cuts(self, records: Indices) -> None:
        """Add rows, and delete those that have long been slack."""
        basic, _ = self._lp.basic()
        self._ages = (self._ages + 1) * basic
        self._ages[: self.size] = 0
        self._ages[self.size :][self.cuts.decisions()] = 0
        self._keep(self._ages < _ROW_AGE, np.ones(len(self.columns), np.bool_))
        before = len(self.cuts)
        self._add_rows(records)
        self.run.stats["cuts"] += len(self.cuts) - before

    def _add_rows(self, records: Indices) -> None:
        first = len(self.cuts)
        self.cuts.add(records)
        rows, rhs = self.cuts.rows(self.lp_graph, first)
        self._lp.add_rows(rows, rhs.astype(np.float64), False)
        self._ages = np.concatenate([self._ages, np.zeros(len(rhs), dtype=np.int32)])
        self._duals = np.concatenate([self._duals, np.zeros(len(rhs))])

    def add_columns(self, edges: Integers | Indices) -> None:
        graph = Graph(self.run.context, self.size, self.ends[edges])
        costs = np.minimum(self.costs[edges], self._ceiling) / self.edge
        if self._offsets is not None:
            costs -= self._offsets[graph.ends].sum(axis=1) / self.edge
        self._lp.add_columns(costs, _stacked(graph.incidence(), self.cuts.rows(graph)[0]))
        self.values = np.concatenate([self.values, np.zeros(len(edges))])
        self._set_columns(np.concatenate([self.columns, edges.astype(np.int32)]))

    def drop_columns(self, unwanted: Mask) -> None:
        """Take edges out of the LP, unless they are in use there."""
        _, basic = self._lp.basic()
        keep = basic | (self.values > 0) | ~unwanted[self.columns]
        keep |= self.states[self.columns] == FIXED
        self._keep(np.ones(len(self._ages), np.bool_), keep)
        self._set_columns(self.columns[keep])

    def add_edges(self, ends: Indices) -> None:
        """Append free edges, which must be new. They start outside the LP."""
        free = np.full(len(ends), FREE, dtype=np.int8)
        self._set_edges(np.concatenate([self.ends, ends]), np.concatenate([self.states, free]))

    def restrict(self, states: States) -> Mask:
        """Fix edges and forget the dropped ones. Returns which edges remain."""
        remains: Mask = states != DROPPED
        keep = remains[self.columns]
        self._keep(np.ones(len(self._ages), np.bool_), keep)
        numbers = (remains.cumsum() - 1).astype(np.int32)
        self._set_edges(self.ends[remains], states[remains])
        self._set_columns(numbers[self.columns[keep]])
        missing = np.flatnonzero(self.outside_lp() & (self.states == FIXED))
        if len(missing):
            self.add_columns(missing)
        return remains

    def _keep(self, rows: Mask, columns: Mask) -> None:
        self._lp.keep(rows, columns)
        self.cuts.keep(rows[self.size :])
        self._ages, self._duals = self._ages[rows], self._duals[rows]
        self.values = self.values[columns]

    def _set_edges(self, ends: Indices, states: States) -> None:
        self.ends = ends
        self.states = states
        self.costs = self.run.instance.costs.of_edges(ends)
        self.graph = Graph(self.run.context, self.size, ends)

    def _set_columns(self, columns: Indices) -> None:
        self.columns = columns
        self.lp_graph = Graph(self.run.context, self.size, self.ends[columns])
        fixed = self.states[columns] == FIXED
        self._lp.set_bounds(fixed, np.ones(len(columns), np.bool_))
        if self._rough is not None:
            self._rough.set_columns(self.costs[columns] / self.edge, fixed)


def _stacked(upper: Sparse, lower: Sparse) -> Sparse:
    start = np.concatenate([upper[0], lower[0][1:] + upper[0][-1]])
    return start, np.concatenate([upper[1], lower[1]]), np.concatenate([upper[2], lower[2]])
