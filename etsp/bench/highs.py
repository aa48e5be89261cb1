"""HiGHS behind the LP interface. It is a peer and an oracle of the built-in solvers."""

import threading
from typing import Any

import numpy as np

from .._core.support import Context
from ..support.arrays import Floats, Indices, Mask, Sparse

_SECONDS_BETWEEN_CHECKS = 0.05
"""Of the deadline and Ctrl-C; as often as the core polls."""
_DEVEX = 1
_WORK_PER_PIVOT_AND_ROW = 40
"""HiGHS cannot count work, so this stands in for it in the other techniques' budgets."""


class Highs:
    def __init__(self, context: Context) -> None:
        import highspy

        self._highspy: Any = highspy
        self._context = context
        self._model: Any = highspy.Highs()
        # Devex, because adding rows discards the steepest-edge weights.
        options = {"output_flag": False, "presolve": "off", "solver": "simplex", "threads": 1}
        for name, value in {**options, "simplex_dual_edge_weight_strategy": _DEVEX}.items():
            self._model.setOptionValue(name, value)
        self._cancelled = threading.Event()
        cancelled = self._cancelled
        self._model.cbSimplexInterrupt.subscribe(
            lambda event: cancelled.is_set() and event.interrupt()
        )

    def add_rows(self, rows: Sparse, rhs: Floats, equations: bool) -> None:
        start, index, value = rows
        upper = rhs if equations else np.full(len(rhs), np.inf)
        self._model.addRows(
            len(rhs), rhs, upper, len(index), start[:-1], index, value.astype(np.float64)
        )

    def add_columns(self, costs: Floats, rows: Sparse) -> None:
        start, index, value = rows
        count, order = len(costs), np.argsort(index, kind="stable")
        row_of = np.repeat(np.arange(len(start) - 1, dtype=np.int32), np.diff(start))
        first = np.searchsorted(index[order], np.arange(count)).astype(np.int32)
        entries = len(index), first, row_of[order], value[order].astype(np.float64)
        self._model.addCols(count, costs, np.zeros(count), np.ones(count), *entries)

    def keep(self, rows: Mask, columns: Mask) -> None:
        for mask, delete in ((rows, self._model.deleteRows), (columns, self._model.deleteCols)):
            unwanted = np.flatnonzero(~mask).astype(np.int32)
            if len(unwanted):
                delete(len(unwanted), unwanted)

    def set_bounds(self, lower: Mask, upper: Mask) -> None:
        columns = np.arange(len(lower), dtype=np.int32)
        self._model.changeColsBounds(
            len(lower), columns, lower.astype(np.float64), upper.astype(np.float64)
        )

    def basic(self) -> tuple[Mask, Mask]:
        basis, basic = self._model.getBasis(), self._highspy.HighsBasisStatus.kBasic
        if not basis.valid:
            return np.zeros(self._model.getNumRow(), np.bool_), np.ones(
                self._model.getNumCol(), np.bool_
            )
        rows, columns = (
            [status == basic for status in part] for part in (basis.row_status, basis.col_status)
        )
        return np.array(rows, dtype=np.bool_), np.array(columns, dtype=np.bool_)

    def start_from(self, rows: Mask, columns: Mask) -> None:
        basis, status = self._highspy.HighsBasis(), self._highspy.HighsBasisStatus
        basis.row_status, basis.col_status = (
            [status.kBasic if basic else status.kLower for basic in part]
            for part in (rows, columns)
        )
        self._model.setBasis(basis)

    def solve(self, cutoff: float, most_pivots: int) -> tuple[Floats, Floats, float, int]:
        model = self._model
        ray = self._run(most_pivots)
        solution, info = model.getSolution(), model.getInfo()
        values = np.array(
            solution.col_value if solution.value_valid else np.zeros(model.getNumCol())
        )
        duals = np.array(solution.row_dual if solution.dual_valid else np.zeros(model.getNumRow()))
        pivots = max(0, info.simplex_iteration_count)
        self._context.count_work(_WORK_PER_PIVOT_AND_ROW * (pivots + 10) * len(duals))
        if ray is None:
            return values, duals, info.objective_function_value, pivots
        # The ray proves that some row is short, by a share of an edge that is seldom below this.
        return (
            values,
            duals + ray * (100 * (abs(cutoff - info.objective_function_value) + 1)),
            cutoff + 1,
            pivots,
        )

    def probe(self, columns: Indices, most_pivots: int, cutoff: float) -> Floats:
        basis = self._model.getBasis()
        objectives = np.empty((len(columns), 2))
        for k, column in enumerate(columns.tolist()):
            for value in (0, 1):
                self._model.changeColBounds(column, value, value)
                objectives[k, value] = min(self.solve(cutoff, most_pivots)[2], cutoff)
                self._model.changeColBounds(column, 0, 1)
                self._model.setBasis(basis)
        return objectives

    def _run(self, most_pivots: int) -> Floats | None:
        """Solve, and return a dual ray if there is no solution.

        HiGHS fixes its scheduler for each thread at the first run there, so a run on the caller's
        thread could break the host's own HiGHS, or be broken by it. Waiting here also leaves the
        caller's thread free to notice the deadline and Ctrl-C.
        """
        model = self._model
        outcome: list[Floats | Exception | None] = []
        model.setOptionValue("simplex_iteration_limit", min(most_pivots, 2**31 - 1))

        def work() -> None:
            try:
                model.run()
                if model.getModelStatus() == self._highspy.HighsModelStatus.kInfeasible:
                    _, exists, ray = model.getDualRay()
                    outcome.append(np.array(ray) if exists else None)
            except Exception as error:
                outcome.append(error)
            finally:
                done.set()

        done = threading.Event()
        thread = threading.Thread(target=work, name="etsp-highs")
        thread.start()
        try:
            while not done.wait(_SECONDS_BETWEEN_CHECKS):
                self._context.check()
        except BaseException:
            self._cancelled.set()
            raise
        finally:
            thread.join()
        ray = outcome[0] if outcome else None
        if isinstance(ray, Exception):
            raise ray
        return ray
