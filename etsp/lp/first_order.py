"""Solving the LP roughly but quickly. csrc/lp/first_order.c has the technique.

Separation needs only rough values, and any duals prove a bound. So precision is bought only
before the bound is taken.
"""

import numpy as np

from .._core.lp import Simplex
from ..support.arrays import Floats, Indices, Mask

_STEPS = 50
"""After new cuts. More give no better cuts in the next round."""
_FIRST_SOLVES = 8
"""So many times those steps, from a mere guess at the duals."""
_BALANCE = 0.5
"""Of the duals' steps against the values', where the edges are of typical length."""
_SHORTEST = 0.1
"""In typical edges. Duals differ as the lengths around them do, but not by less."""
_SCALE_POWER = 0.5
_SHARP_STEPS = 80
_SHARP_BALANCE = 0.2
"""Of the usual one. The bound then gains at the cost of the values' feasibility."""
_SHARP_REACH = 1e9
_PROBE_STEPS = 1.0
"""For each pivot that the simplex method would take."""


class FirstOrder:
    """Works on the rows and columns that a `Simplex` holds, from its last solution."""

    def __init__(self, lp: Simplex) -> None:
        self._lp = lp
        self._scales: Floats = np.empty(0)
        self._fixed: Mask = np.empty(0, np.bool_)
        self.error = 0.0
        """How far the duals' bound is below the estimate of the optimum."""

    def set_columns(self, lengths: Floats, fixed: Mask) -> None:
        self._scales = _BALANCE * np.maximum(np.abs(lengths), _SHORTEST) ** _SCALE_POWER
        self._fixed = fixed

    def solve(self, cold: bool = False) -> float:
        """Returns the estimate of the optimum."""
        for _ in range(_FIRST_SOLVES if cold else 1):
            estimate = self._approach(_STEPS, self._scales, np.inf)
        return estimate

    def sharpen(self) -> float:
        return self._approach(_SHARP_STEPS, _SHARP_BALANCE * self._scales, _SHARP_REACH)

    def _approach(self, steps: int, scales: Floats, reach: float) -> float:
        estimate, bound = self._lp.approach(steps, scales, reach)
        self.error = estimate - bound
        return estimate

    def estimate(self, pivots: int) -> float:
        return self._lp.approach(int(_PROBE_STEPS * pivots), self._scales, np.inf)[0]

    def probe(self, columns: Indices, pivots: int, cutoff: float) -> Floats:
        """As `LinearProgram.probe`."""
        lp, start = self._lp, self._lp.point()
        estimates = np.empty((len(columns), 2))
        for row, column in zip(estimates, columns, strict=True):
            lower, upper = self._fixed.copy(), np.ones_like(self._fixed)
            for value in (0, 1):
                lower[column] = upper[column] = value
                lp.set_bounds(lower, upper)
                row[value] = self.estimate(pivots)
                lp.move_to(*start)
        lp.set_bounds(self._fixed, np.ones_like(self._fixed))
        return np.minimum(estimates, cutoff)
