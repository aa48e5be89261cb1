"""A linear program whose columns are some of a list of edges, and how it is edited."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._core.lp import Simplex
from ..._core.support import Context, Graph
from ...support.arrays import Floats, Indices, Integers, Mask, Sparse, States
from ...support.edges import FIXED
from ..cuts.stock import Stock
from ..lp.interface import LinearProgram
from ..lp.solver import Solver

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


class Program(ABC):
    """Edge arrays are indexed alike. `columns` lists the edges that are in the LP, in its order.

    The LP's rows are the points' degrees, then those of the `stock`. Its unit is the `edge`, which
    is the cost of a typical one.
    """

    def __init__(
        self, context: Context, settings: LpSettings, size: int, edge: float, has_outside: bool
    ) -> None:
        """It starts with no column and no cut. A last point that stands for the outside of a region
        may have any degree."""
        self.context, self.settings = context, settings
        self.size, self.edge = size, edge
        self._lp = settings.linear_program(context)
        self._solver = Solver(context, self._lp, settings.first_order_work)
        self.columns: Indices = np.empty(0, dtype=np.int32)
        self.values: Floats = np.empty(0)
        self._duals: Floats = np.zeros(size)
        self.stock = Stock(context, size)
        self.cuts = self.stock.cuts
        self._lp.add_rows(_empty_rows(size - has_outside), np.full(size - has_outside, 2.0), True)
        if has_outside:
            self._lp.add_rows(_empty_rows(1), np.zeros(1), False)

    @abstractmethod
    def _lp_costs(self, edges: Integers | Indices) -> Floats: ...

    def start_from(self, values: Floats, cut_duals: Floats) -> None:
        """With first-order steps from these. The duals are in costs, and the points' are 0."""
        duals = np.concatenate([np.zeros(self.size), cut_duals / self.edge])
        self._solver.turn_rough((values, duals))
        self.values, self._duals = values, duals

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

    def add_cuts(self, records: Indices, from_reserve: Indices = _NO_CUTS) -> int:
        """Add rows, and delete those that have long been slack. Returns how many are new."""
        basic, _ = self._lp.basic()
        new = self.stock.add(records)
        stays = self.stock.turn_over(basic[self.size :], np.concatenate([from_reserve, new]))
        rows = np.append(np.ones(self.size, np.bool_), stays)
        self._keep(rows, np.ones(len(self.columns), np.bool_))
        self._add_rows(self.stock.rows[stays.sum() :])
        return len(new)

    def _add_rows(self, places: Indices) -> None:
        rows, rhs = self.cuts.rows(self.lp_graph, places)
        self._lp.add_rows(rows, rhs.astype(np.float64), False)
        self._duals = np.concatenate([self._duals, np.zeros(len(rhs))])

    def add_columns(self, edges: Integers | Indices) -> None:
        graph = Graph(self.context, self.size, self.ends[edges])
        in_cuts, _ = self.cuts.rows(graph, self.stock.rows)
        self._lp.add_columns(self._lp_costs(edges), _stacked(graph.incidence(), in_cuts))
        self.values = np.concatenate([self.values, np.zeros(len(edges))])
        self._set_columns(np.concatenate([self.columns, edges.astype(np.int32)]))

    def drop_columns(self, unwanted: Mask) -> None:
        """Take edges out of the LP, unless they are in use there."""
        _, basic = self._lp.basic()
        keep = basic | (self.values > 0) | ~unwanted[self.columns]
        keep |= self.states[self.columns] == FIXED
        self._keep(np.ones(len(self._duals), np.bool_), keep)
        self._set_columns(self.columns[keep])

    def _keep(self, rows: Mask, columns: Mask) -> None:
        self._lp.keep(rows, columns)
        self._duals, self.values = self._duals[rows], self.values[columns]

    def _set_edges(self, ends: Indices, states: States, costs: Integers) -> None:
        self.ends, self.states, self.costs = ends, states, costs
        self.graph = Graph(self.context, self.size, ends)

    def _set_columns(self, columns: Indices) -> None:
        self.columns = columns
        self.lp_graph = Graph(self.context, self.size, self.ends[columns])
        self._solver.set_columns(self.costs[columns] / self.edge, self.states[columns] == FIXED)


def _stacked(upper: Sparse, lower: Sparse) -> Sparse:
    start = np.concatenate([upper[0], lower[0][1:] + upper[0][-1]])
    return start, np.concatenate([upper[1], lower[1]]), np.concatenate([upper[2], lower[2]])


def _empty_rows(count: int) -> Sparse:
    return np.zeros(count + 1, np.int32), np.empty(0, np.int32), np.empty(0, np.int32)
