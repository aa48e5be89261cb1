"""A subproblem's edges and cuts, and the linear program over the most promising of those edges."""

import copy
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats, Indices, Integers, Mask, Sparse, States
from .._core.bound import Duals
from .._core.context import Graph
from .._core.cuts import Cuts
from .._run import Run
from .edges import DROPPED, FIXED, FREE
from .settings import Settings

_FINE_BITS = 50
"""A tour's cost in fine units stays below this many bits where it can."""
_PIVOTS_PER_ROW = 50
"""A solve that takes more has stalled; its duals still give a valid bound."""


@dataclass
class Certificate:
    """Integer duals, and what they prove for the tours on a relaxation's edges, in fine units."""

    duals: Duals
    reduced: Integers
    bound: int


class Relaxation:
    """Edge arrays are indexed alike. `columns` lists the edges that are in the LP, in its order.

    The LP's rows are the points' degrees, then the cuts in their order.
    """

    def __init__(self, run: Run, settings: Settings, ends: Indices, in_lp: Mask) -> None:
        self.run = run
        self.settings = settings
        self.size = size = run.instance.size
        self.ceiling = run.upper
        self.shift = max(0, _FINE_BITS - run.upper.bit_length())
        self.mean_edge = (run.upper << self.shift) / size
        """In fine units."""
        self.cuts = Cuts(run.context, size)
        self.columns: Indices = np.empty(0, dtype=np.int32)
        self.values: Floats = np.empty(0)
        self.objective = 0.0
        """The LP's own opinion of the bound, in costs."""
        self.rounds = 0
        self._unit = run.upper / size
        self._duals: Floats = np.zeros(size)
        self._ages = np.zeros(size, dtype=np.int32)
        self._lp = settings.linear_program(run.context)
        nothing = np.empty(0, dtype=np.int32)
        self._lp.add_rows((np.zeros(size + 1, np.int32), nothing, nothing), np.full(size, 2.0), True)
        self._set_edges(ends, np.zeros(len(ends), dtype=np.int8))
        self.add_columns(np.flatnonzero(in_lp))

    def copy(self) -> "Relaxation":
        """A relaxation that can be changed by itself. Arrays are never changed in place."""
        other = copy.copy(self)
        other._lp = self._lp.copy()
        other.cuts = Cuts(self.run.context, self.size)
        other.cuts.add(self.cuts.records())
        return other

    def budget(self, bound: int) -> int:
        """The slack, over a bound in fine units, that a tour within the target can have."""
        return min((self.run.target << self.shift) - bound, 2**62)

    def whole(self, bound: int) -> int:
        """A bound in fine units, as one in costs."""
        return -(-bound >> self.shift)

    def solve(self) -> None:
        run = self.run
        with run.phase("lp"):
            self.values, self._duals, objective, pivots = self._lp.solve(
                run.upper / self._unit, _PIVOTS_PER_ROW * len(self._ages)
            )
        self.objective = objective * self._unit
        run.stats["lp_solves"] += 1
        run.stats["lp_pivots"] += pivots

    def probe(self, columns: Indices) -> Floats:
        cutoff = self.run.upper / self._unit
        return self._lp.probe(columns, self.settings.probe_pivots, cutoff) * self._unit

    def round_duals(self) -> Duals:
        unit = self._unit * 2.0**self.shift
        return Duals(self.cuts, self._duals, unit, self.ceiling, self.shift)

    def certify(self) -> Certificate:
        """Recompute the last solve's bound in integers, on all of the edges."""
        duals = self.round_duals()
        reduced = duals.price_edges(self.graph, self.costs)
        return Certificate(duals, reduced, duals.bound(reduced, self.states))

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
        self._keep(self._ages < self.settings.row_patience, np.ones(len(self.columns), np.bool_))
        first = len(self.cuts)
        self.cuts.add(records)
        rows, rhs = self.cuts.rows(self.lp_graph, first)
        self._lp.add_rows(rows, rhs.astype(np.float64), False)
        self._ages = np.concatenate([self._ages, np.zeros(len(rhs), dtype=np.int32)])
        self._duals = np.concatenate([self._duals, np.zeros(len(rhs))])
        self.run.stats["cuts"] += len(rhs)

    def add_columns(self, edges: Integers) -> None:
        graph = Graph(self.run.context, self.size, self.ends[edges])
        costs = np.minimum(self.costs[edges], self.ceiling) / self._unit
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
        remains = states != DROPPED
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
        self._lp.set_bounds(self.states[columns] == FIXED, np.ones(len(columns), np.bool_))


def _stacked(upper: Sparse, lower: Sparse) -> Sparse:
    start = np.concatenate([upper[0], lower[0][1:] + upper[0][-1]])
    return start, np.concatenate([upper[1], lower[1]]), np.concatenate([upper[2], lower[2]])
