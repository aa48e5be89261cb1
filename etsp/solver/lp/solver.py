"""One LP, solved by the simplex method while that is quick, and then by first-order steps."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._core.lp import Simplex
from ..._core.support import Context
from ...support.arrays import Floats, Indices, Mask, Sparse
from .first_order import FirstOrder
from .interface import LinearProgram

_PIVOTS_PER_ROW = 50
"""A solve takes a few at most. One that takes this many has not recovered from its stalls, and
is taken as it is: any duals prove a bound."""
_MOST_SHARPENINGS = 6
"""In a row. Later ones gain less than new cuts would."""


@dataclass(frozen=True)
class Solution:
    values: Floats
    duals: Floats
    objective: float
    pivots: int = 0


class Solver:
    """Rows and columns are edited in `lp` directly."""

    def __init__(self, context: Context, lp: LinearProgram, first_order_work: float) -> None:
        self.lp, self._context = lp, context
        self._most_work = first_order_work if isinstance(lp, Simplex) else math.inf
        self._steps = FirstOrder(lp) if isinstance(lp, Simplex) else None
        self._rough: FirstOrder | None = None

    @property
    def is_rough(self) -> bool:
        return self._rough is not None

    @property
    def error(self) -> float:
        """How far the duals' bound is below the objective."""
        return 0.0 if self._rough is None else self._rough.error

    def turn_rough(self, point: tuple[Floats, Floats] | None = None) -> None:
        """If the LP allows it. `point` has the values and the duals to start from."""
        if self._steps is not None and self._most_work < math.inf:
            self._rough = self._steps
            if point is not None:
                self._steps.move_to(*point)

    def turn_exact(self) -> None:
        """For good."""
        self._rough, self._most_work = None, math.inf

    def set_columns(self, lengths: Floats, fixed: Mask) -> None:
        self.lp.set_bounds(fixed, np.ones(len(fixed), np.bool_))
        if self._steps is not None:
            self._steps.set_columns(lengths, fixed)

    def solve(self, cutoff: float, rows: int, has_cuts: bool) -> Solution:
        if self._rough is not None:
            objective = self._rough.solve()
            return Solution(*self._rough.point(), objective)
        most_pivots, work = _PIVOTS_PER_ROW * rows, self._context.work
        values, duals, objective, pivots = self.lp.solve(cutoff, most_pivots)
        # The first solve is no sign of the later ones, and one that is cut off leaves wild duals.
        if self._context.work - work >= self._most_work and has_cuts and objective < cutoff:
            self.turn_rough()
        return Solution(values, duals, objective, pivots)

    def sharpen(self, objective: float, tolerance: Callable[[float], float]) -> Solution | None:
        """Improve rough duals until their error is within the tolerance for the objective."""
        if self._rough is None:
            return None
        for _ in range(_MOST_SHARPENINGS):
            if self.error <= tolerance(objective):
                break
            objective = self._rough.sharpen()
        return Solution(*self._rough.point(), objective)

    def probe(self, columns: Indices, pivots: int, cutoff: float) -> Floats:
        return (self._rough or self.lp).probe(columns, pivots, cutoff)

    def probe_row(self, row: Sparse, rhs: Floats, pivots: int, cutoff: float) -> float:
        """An estimate of the objective with one more row. The LP stays as it is."""
        lp, rough = self.lp, self._rough
        rows, columns = lp.basic()
        point = None if rough is None else rough.point()
        lp.add_rows(row, rhs, False)
        objective = lp.solve(cutoff, pivots)[2] if rough is None else rough.estimate(pivots)
        lp.keep(np.arange(len(rows) + 1) < len(rows), np.ones_like(columns))
        lp.start_from(rows, columns)
        if point is not None:
            self.turn_rough(point)
        return min(objective, cutoff)
