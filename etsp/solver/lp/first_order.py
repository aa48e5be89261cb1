"""Solving the LP roughly but quickly. csrc/lp/first_order.c has the technique.

Separation needs only rough values, and any duals prove a bound. So precision is bought only
before the bound is taken.
"""

import contextlib
from collections.abc import Iterator

import numpy as np

from ..._core.lp import Simplex
from ...support.arrays import Floats, Indices, Mask

_BALANCE = 0.5
"""Of the duals' steps against the values', where the edges are of typical length."""
_SHORTEST = 0.1
"""In typical edges. Duals differ as the lengths around them do, but not by less."""
_SHARP_STEPS = 60
"""Between two looks at how precise the duals are."""
_SHARP_BALANCE = 0.2
"""Of the usual one. The bound then gains at the cost of the values' feasibility."""


class FirstOrder:
    """A `Method` on the rows and columns that a `Simplex` holds, from its last solution."""

    def __init__(self, lp: Simplex) -> None:
        self._lp = lp
        self._lengths: Floats = np.empty(0)
        self._fixed: Mask = np.empty(0, np.bool_)
        self.error = 0.0
        """How far the duals' bound is below the estimate of the optimum."""

    def set_columns(self, lengths: Floats, fixed: Mask) -> None:
        self._lengths, self._fixed = lengths, fixed

    @property
    def _scales(self) -> Floats:
        return _BALANCE * np.sqrt(np.maximum(np.abs(self._lengths), _SHORTEST))

    def point(self) -> tuple[Floats, Floats]:
        return self._lp.point()

    def move_to(self, values: Floats, duals: Floats) -> None:
        self._lp.move_to(values, duals)

    @contextlib.contextmanager
    def returning(self) -> Iterator[None]:
        """To the present solution, after the steps that are taken inside."""
        start, error = self.point(), self.error
        yield
        self.move_to(*start)
        self.error = error

    def solve(self, cutoff: float, most_pivots: int) -> tuple[Floats, Floats, float, int]:
        """It takes a step for each pivot that it is allowed. The objective is an estimate."""
        return self._approach(most_pivots, self._scales)

    def sharpen(self) -> tuple[Floats, Floats, float, int]:
        return self._approach(_SHARP_STEPS, _SHARP_BALANCE * self._scales)

    def _approach(self, steps: int, scales: Floats) -> tuple[Floats, Floats, float, int]:
        estimate, bound = self._lp.approach(steps, scales)
        self.error = estimate - bound
        return *self._lp.point(), estimate, 0

    def probe(self, columns: Indices, most_pivots: int, cutoff: float) -> Floats:
        lp = self._lp
        estimates = np.empty((len(columns), 2))
        for row, column in zip(estimates, columns, strict=True):
            lower, upper = self._fixed.copy(), np.ones_like(self._fixed)
            for value in (0, 1):
                lower[column] = upper[column] = value
                lp.set_bounds(lower, upper)
                with self.returning():
                    row[value] = lp.approach(most_pivots, self._scales)[0]
        lp.set_bounds(self._fixed, np.ones_like(self._fixed))
        return np.minimum(estimates, cutoff)
