"""One LP, solved by the simplex method while that is quick, and then by first-order steps."""

import contextlib
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._core.lp import Simplex
from ..._core.support import Context
from ...support.arrays import Floats, Mask, Sparse
from .first_order import FirstOrder
from .interface import LinearProgram, Method

_PIVOTS_PER_ROW = 50
"""A solve takes a few at most. One that takes this many has not recovered from its stalls, and
is taken as it is: any duals prove a bound."""
_MOST_SHARPENINGS = 6
"""In a row. Later ones gain less than new cuts would."""


class Solution(NamedTuple):
    values: Floats
    duals: Floats
    objective: float
    pivots: int


class Solver:
    """It chooses the method. Rows and columns are edited in `lp` directly."""

    def __init__(self, context: Context, lp: LinearProgram, first_order_work: float) -> None:
        self.lp, self._context, self._most_work = lp, context, first_order_work
        self._steps = FirstOrder(lp) if isinstance(lp, Simplex) else None
        self.method: Method = lp

    @property
    def is_rough(self) -> bool:
        return self.method is self._steps

    @property
    def error(self) -> float:
        """How far the duals' bound is below the objective."""
        return self.method.error if isinstance(self.method, FirstOrder) else 0.0

    def turn_rough(self, point: tuple[Floats, Floats] | None = None) -> None:
        """If the LP allows it. `point` has the values and the duals to start from."""
        if self._steps is not None and self._most_work < math.inf:
            self.method = self._steps
            if point is not None:
                self._steps.move_to(*point)

    def turn_exact(self) -> None:
        """For good."""
        self.method, self._most_work = self.lp, math.inf

    def set_columns(self, lengths: Floats, fixed: Mask) -> None:
        self.lp.set_bounds(fixed, np.ones(len(fixed), np.bool_))
        if self._steps is not None:
            self._steps.set_columns(lengths, fixed)

    def solve(self, cutoff: float, rows: int, has_cuts: bool, steps: int) -> Solution:
        work, most_pivots = self._context.work, steps if self.is_rough else _PIVOTS_PER_ROW * rows
        solution = Solution(*self.method.solve(cutoff, most_pivots))
        # The first solve is no sign of the later ones, and one that is cut off leaves wild duals.
        if (
            self._context.work - work >= self._most_work
            and has_cuts
            and solution.objective < cutoff
        ):
            self.turn_rough()
        return solution

    def sharpen(self, objective: float, tolerance: Callable[[float], float]) -> Solution | None:
        """Improve rough duals until their error is within the tolerance for the objective."""
        if not isinstance(self.method, FirstOrder):
            return None
        solution = Solution(*self.method.point(), objective, 0)
        for _ in range(_MOST_SHARPENINGS):
            if self.error <= tolerance(solution.objective):
                break
            solution = Solution(*self.method.sharpen())
        return solution

    def probe_row(self, row: Sparse, rhs: Floats, pivots: int, cutoff: float) -> float:
        """An estimate of the objective with one more row. The LP stays as it is."""
        lp = self.lp
        rows, columns = lp.basic()
        with self._steps.returning() if self._steps and self.is_rough else contextlib.nullcontext():
            lp.add_rows(row, rhs, False)
            objective = Solution(*self.method.solve(cutoff, pivots)).objective
            lp.keep(np.arange(len(rows) + 1) < len(rows), np.ones_like(columns))
            lp.start_from(rows, columns)
        return min(objective, cutoff)
