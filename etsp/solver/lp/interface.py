"""The narrow interface to a linear programming solver. No proof relies on what one answers."""

from typing import Protocol

from ...support.arrays import Floats, Indices, Mask, Sparse


class Method(Protocol):
    """A way to solve a program as it stands."""

    def solve(self, cutoff: float, most_pivots: int) -> tuple[Floats, Floats, float, int]:
        """The columns' values, the rows' duals, the objective, and the pivots taken.

        Where there is no solution, the duals should prove a bound above `cutoff`.
        """

    def probe(self, columns: Indices, most_pivots: int, cutoff: float) -> Floats:
        """Estimates of the objective with each column fixed at 0, and at 1."""


class LinearProgram(Method, Protocol):
    """Minimise cost.x over 0 <= x <= 1, subject to rows A x = rhs or A x >= rhs."""

    def add_rows(self, rows: Sparse, rhs: Floats, equations: bool) -> None: ...

    def add_columns(self, costs: Floats, rows: Sparse) -> None:
        """`rows` has a line for every row, with the new columns numbered from 0."""

    def keep(self, rows: Mask, columns: Mask) -> None:
        """Delete the others."""

    def set_bounds(self, lower: Mask, upper: Mask) -> None: ...

    def basic(self) -> tuple[Mask, Mask]:
        """Which rows and which columns are in the basis."""

    def start_from(self, rows: Mask, columns: Mask) -> None:
        """A hint at the basis for the next solve."""
