"""A table with a row for each point or pair: its data, its header and its columns."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ...errors import InputError
from ...support.arrays import Indices, Mask
from ...support.caching import cached_property
from .grid import EMPTY, TEXT, Grid, Row, spread
from .notation import is_entry, is_figure

MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "?"}
"""Cells, in lower case, that stand for nothing."""

_SAMPLED_ROWS = 200
_SAMPLED_CELLS = 20_000
"""Enough to tell what each column holds."""
_COMPARED_COLUMNS = 200
"""Of a row whose length is odd."""


@dataclass(frozen=True)
class Table:
    grid: Grid
    rows: Indices
    """The data."""
    header: Row | None = None
    known: bool = False
    """Whether the header names axes, the ends of pairs, or the columns that the caller chose."""
    borrowed: bool = False
    """Whether the header was a comment, or had another separator. It counts only if it fits."""
    units: list[str] = field(default_factory=list)
    """The row of them below the header, if there is one."""
    counts: list[Row] = field(default_factory=list)
    """Rows of one or two whole numbers above the data, which must be right."""
    note: str | None = None
    """About a row that was passed over, and might have been meant as data."""

    @cached_property
    def sample(self) -> Indices:
        widest = int(self.grid.widths[self.rows].max(initial=1))
        return spread(self.rows, max(3, min(_SAMPLED_ROWS, _SAMPLED_CELLS // widest)))

    @cached_property
    def width(self) -> int:
        """That most rows have, without the empty cells at their end."""
        return usual(self.grid.widths[self.sample].tolist())

    @cached_property
    def columns(self) -> int:
        """A column may be empty in most rows, if the header or the separators show it."""
        if self.header is not None:
            return max(self.width, len(self.header.cells))
        written = usual(self.grid.written[self.sample].tolist())
        return max(self.width, min(written, int(self.grid.widths[self.rows].max(initial=0))))

    @cached_property
    def numeric(self) -> list[bool]:
        """For each column: whether most of its cells hold numbers, or all that are filled do."""
        cells = self.grid.at(self.sample, range(self.columns))
        figures = self.grid.hold(cells, is_figure).sum(axis=0)
        filled = self.grid.hold(cells, lambda text: text.lower() not in MISSING).sum(axis=0)
        numeric: Mask = (figures > 0) & (2 * figures >= filled)
        return list(numeric.tolist())

    @property
    def headings(self) -> list[str]:
        return self.header.cells if self.header else []

    def heading(self, column: int) -> str:
        """Empty if the column has none."""
        cells = self.headings
        return cells[column] if column < len(cells) and cells[column] != "?" else ""

    def texts(self, column: int) -> list[str]:
        """Of the sample."""
        return self.grid.texts(self.grid.at(self.sample, column))

    def is_filled(self, column: int) -> bool:
        if (self.grid.sorts[self.grid.at(self.rows, column)] == EMPTY).all():
            return False
        texts = {text.lower() for text in self.texts(column)}
        return texts == {""} or not texts <= MISSING

    def line(self, at: int) -> int:
        """Of a row of the data."""
        return int(self.grid.lines[self.rows[at]])

    def headed(self, cells: list[str]) -> "Table":
        return replace(self, header=Row(self.header.line if self.header else 0, cells))

    def check_widths(self, needed: int) -> None:
        """A row may lack only texts at its end, and have only empty cells beyond it."""
        grid, width = self.grid, self.columns
        widths, written = grid.widths[self.rows], grid.written[self.rows]
        numbers = [k for k in range(self.width) if self.numeric[k]]
        needed = max(needed, numbers[-1] + 1 if numbers else 0)
        wrong = (written < needed) | (widths > width)
        # In a row of another length, a text among numbers or a number among texts has moved.
        odd = np.flatnonzero(written != usual(grid.written[self.sample].tolist()))
        for k in range(min(width, _COMPARED_COLUMNS) if len(odd) else 0):
            cells = grid.at(self.rows[odd], k)
            if self.numeric[k]:
                moved = grid.hold(cells, _is_a_word) & (grid.sorts[cells] == TEXT)
            else:
                moved = grid.hold(cells, is_figure)
            wrong[odd[moved]] = True
        if wrong.any():
            at = int(wrong.argmax())
            found = widths[at] if widths[at] > width else written[at]
            raise InputError(
                f"line {self.line(at)} has {found} values, but the table has {width} columns"
            )


def _is_a_word(text: str) -> bool:
    return not (is_entry(text) or is_figure(text) or text.lower() in MISSING)


def usual(counts: list[int]) -> int:
    """The commonest, and the larger of two that are as common."""
    tally = Counter(counts)
    return max(tally, key=lambda count: (tally[count], count), default=0)
