"""A subproblem's edges and cuts, and the linear program over some of those edges."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.bound import Duals, fine_units
from ..._core.cuts import Cuts
from ..._core.lp import Simplex
from ..._core.support import Context, Graph
from ...support.arrays import Floats, Indices, Integers, Mask, Sparse, States
from ...support.edges import DROPPED, FIXED, FREE
from ..cuts.records import Packed
from ..cuts.stock import Stock
from ..lp.interface import LinearProgram
from ..lp.solver import Solution, Solver
from ..run.proof.log import Trail
from ..run.state import Run
from .duals import DualBound

_FIRST_SOLVES = 5
"""Rough ones, from a mere guess at the duals."""
_STEPS = {1000: 34, 2000: 60}
"""Of first order, after new cuts, by the size. More give no better cuts in the next round."""
_SETTLED_STEPS = {1000: 50, 4000: 75}
"""The same with nested cuts, whose rows are longer and whose search is dearer."""
_FINEST = 0.005
"""In typical edges. Rough duals are not sharpened beyond this."""
_NO_CUTS = np.empty(0, np.int32)


@dataclass(frozen=True)
class LpSettings:
    linear_program: Callable[[Context], LinearProgram] = Simplex
    first_order_work: float = 7e5
    """Once an exact solve has taken this much, the later ones are first-order."""
    fewest_leaps: float = 3
    """For each point, over others in a row. Fewer are not worth forbidding."""
    fewest_guessed: int = 300
    """Points. From here on, the LP starts with first-order steps from a guess at its duals."""
    fewest_priced_by_tree: int = 2000
    """Points. With fewer, pricing all pairs in rows is quicker than finding the close ones."""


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


class Relaxation:
    """Edge arrays are indexed alike. `columns` lists the edges that are in the LP, in its order.

    The LP's rows are the points' degrees, then those of the `stock`.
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
        self.trail = Trail()
        """In a certified run: why the best tour is on these edges."""
        self.objective = 0.0
        """The LP's own opinion of the bound, in costs."""
        self.thoroughness = 1
        """Times the usual first-order steps, once the cuts are settled."""
        self._set_edges(ends, states)
        size = self.size
        self._lp = settings.linear_program(run.context)
        self._solver = Solver(run.context, self._lp, settings.first_order_work)
        self.columns: Indices = np.empty(0, dtype=np.int32)
        self.values: Floats = np.empty(0)
        self._duals: Floats = np.zeros(size)
        self.stock = Stock(run.context, size)
        self.cuts = self.stock.cuts
        nothing = np.empty(0, dtype=np.int32)
        self._lp.add_rows(
            (np.zeros(size + 1, np.int32), nothing, nothing), np.full(size, 2.0), True
        )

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
        """With first-order steps from these, and from the offsets. The duals are in costs."""
        duals = np.concatenate([np.zeros(self.size), cut_duals / self.edge])
        self._solver.turn_rough((values, duals))
        self._duals = duals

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
        if self._offsets is not None:
            self._duals[: self.size] += self._offsets / self.edge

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

    def prices(self) -> Floats:
        """Of all the cuts."""
        return self.stock.by_cut(self._duals[self.size :])

    def edge_values(self) -> Floats:
        values = np.zeros(len(self.ends))
        values[self.columns] = self.values
        return values

    def outside_lp(self) -> Mask:
        outside = np.ones(len(self.ends), dtype=np.bool_)
        outside[self.columns] = False
        return outside

    def add_cuts(self, records: Indices, from_reserve: Indices = _NO_CUTS) -> None:
        """Add rows, and delete those that have long been slack."""
        basic, _ = self._lp.basic()
        new = self.stock.add(records)
        self.run.stats["cuts"] += len(new)
        stays = self.stock.turn_over(basic[self.size :], np.concatenate([from_reserve, new]))
        rows = np.append(np.ones(self.size, np.bool_), stays)
        self._keep(rows, np.ones(len(self.columns), np.bool_))
        self._add_rows(self.stock.rows[stays.sum() :])

    def _add_rows(self, places: Indices) -> None:
        rows, rhs = self.cuts.rows(self.lp_graph, places)
        self._lp.add_rows(rows, rhs.astype(np.float64), False)
        self._duals = np.concatenate([self._duals, np.zeros(len(rhs))])

    def add_columns(self, edges: Integers | Indices) -> None:
        graph = Graph(self.run.context, self.size, self.ends[edges])
        ceiling, _ = self._fine_units
        costs = np.minimum(self.costs[edges], ceiling) / self.edge
        if self._offsets is not None:
            costs -= self._offsets[graph.ends].sum(axis=1) / self.edge
        in_cuts, _ = self.cuts.rows(graph, self.stock.rows)
        self._lp.add_columns(costs, _stacked(graph.incidence(), in_cuts))
        self.values = np.concatenate([self.values, np.zeros(len(edges))])
        self._set_columns(np.concatenate([self.columns, edges.astype(np.int32)]))

    def drop_columns(self, unwanted: Mask) -> None:
        """Take edges out of the LP, unless they are in use there."""
        _, basic = self._lp.basic()
        keep = basic | (self.values > 0) | ~unwanted[self.columns]
        keep |= self.states[self.columns] == FIXED
        self._keep(np.ones(len(self._duals), np.bool_), keep)
        self._set_columns(self.columns[keep])

    def add_edges(self, ends: Indices) -> None:
        """Append free edges, which must be new. They start outside the LP."""
        free = np.full(len(ends), FREE, dtype=np.int8)
        self._set_edges(np.concatenate([self.ends, ends]), np.concatenate([self.states, free]))

    def restrict(self, states: States) -> Mask:
        """Fix edges and forget the dropped ones. Returns which edges remain."""
        remains: Mask = states != DROPPED
        keep = remains[self.columns]
        self._keep(np.ones(len(self._duals), np.bool_), keep)
        numbers = (remains.cumsum() - 1).astype(np.int32)
        self._set_edges(self.ends[remains], states[remains])
        self._set_columns(numbers[self.columns[keep]])
        missing = np.flatnonzero(self.outside_lp() & (self.states == FIXED))
        if len(missing):
            self.add_columns(missing)
        return remains

    def _keep(self, rows: Mask, columns: Mask) -> None:
        self._lp.keep(rows, columns)
        self._duals, self.values = self._duals[rows], self.values[columns]

    def _set_edges(self, ends: Indices, states: States) -> None:
        self.ends = ends
        self.states = states
        self.costs = self.run.instance.costs.of_edges(ends)
        self.graph = Graph(self.run.context, self.size, ends)

    def _set_columns(self, columns: Indices) -> None:
        self.columns = columns
        self.lp_graph = Graph(self.run.context, self.size, self.ends[columns])
        self._solver.set_columns(self.costs[columns] / self.edge, self.states[columns] == FIXED)


def _stacked(upper: Sparse, lower: Sparse) -> Sparse:
    start = np.concatenate([upper[0], lower[0][1:] + upper[0][-1]])
    return start, np.concatenate([upper[1], lower[1]]), np.concatenate([upper[2], lower[2]])
