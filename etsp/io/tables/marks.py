"""The notation of a table's numbers: whether a point or a comma begins their decimals."""

from functools import lru_cache

import numpy as np

from ...errors import InputError
from ...support.arrays import Floats, Indices, Mask
from ..numbers import marks_of
from .grid import COMMA, COMMA_OR_GROUP, EMPTY, POINT, POINT_OR_GROUP, TEXT, WHOLE, Grid
from .notation import split_unit

_THOUSAND = 1000
_REMEMBERED = 2**16
"""Texts. A matrix repeats them."""


class Numbers:
    """Some cells of a grid, in the one notation that explains them all.

    Raises `InputError` if both notations would, and would give different values.
    """

    def __init__(self, grid: Grid, cells: Indices, least_bare: float) -> None:
        """Among semicolons, a whole number from `least_bare` up shows that 1.500 may be 1500."""
        self.grid, self.cells = grid, cells.ravel()
        self.sorts = grid.sorts[self.cells]
        self.present = {sort for sort in range(TEXT + 1) if (self.sorts == sort).any()}
        self.others = np.flatnonzero(self.sorts == TEXT)
        """The places of the cells that `values` leaves to the caller."""
        self.values: Floats = grid.values(self.cells)
        self.comma = self._uses_commas(least_bare)
        other_mark, group = (POINT, POINT_OR_GROUP) if self.comma else (COMMA, COMMA_OR_GROUP)
        if other_mark in self.present:
            self.others = np.flatnonzero((self.sorts == TEXT) | (self.sorts == other_mark))
        if group in self.present:
            grouped = self.sorts == group
            self.values[grouped] = np.rint(self.values[grouped] * _THOUSAND)
        self.whole = not self.present - {EMPTY, WHOLE, TEXT, group}
        """Whether the plain numbers are all written as whole ones."""

    def place(self, at: int) -> tuple[int, str]:
        """The line and the text of a cell."""
        cell = self.cells[at : at + 1]
        return int(self.grid.lines[self.grid.rows_of(cell[0])]), self.grid.texts(cell)[0]

    def _uses_commas(self, least_bare: float) -> bool:
        if self.present <= {EMPTY, WHOLE}:
            return False
        sorts = self.sorts.copy()
        texts = self.grid.each_text(self.cells[self.others])
        sorts[self.others] = list(map(lru_cache(_REMEMBERED)(_sort_of), texts))
        if (at := _first((sorts == POINT) | (sorts == COMMA))) is not None:
            return bool(sorts[at] == COMMA)
        semicolons = self.grid.separator == ";"
        if (at := _first(sorts == COMMA_OR_GROUP)) is not None:
            # Semicolons go with decimal commas, and where all numbers have a comma, thousands
            # would be a coincidence.
            if not semicolons and ((sorts == WHOLE) | (sorts == POINT_OR_GROUP)).any():
                raise self._unclear(at, "comma", "semicolons")
            return True
        if semicolons and (at := _first(sorts == POINT_OR_GROUP)) is not None:
            bare = np.abs(self.values[sorts == WHOLE])
            if (bare >= least_bare).any() and not (bare >= _THOUSAND).any():
                raise self._unclear(at, "point", "commas")
        return False

    def _unclear(self, at: int, mark: str, separators: str) -> InputError:
        line, text = self.place(at)
        return InputError(
            f"line {line}: {text!r} may have a decimal {mark} or a thousands separator; save the "
            f"numbers without thousands separators, or with {separators} between them"
        )


def _sort_of(text: str) -> int:
    point, comma = marks_of(split_unit(text)[0])
    if point != comma:
        return POINT if point else COMMA
    if not point:
        return TEXT
    if "," in text:
        return COMMA_OR_GROUP
    return POINT_OR_GROUP if "." in text.rstrip(".") else WHOLE


def _first(found: Mask) -> int | None:
    return int(found.argmax()) if found.any() else None
