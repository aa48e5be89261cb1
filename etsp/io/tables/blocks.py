"""Rows of a table that have the shape of a square or a triangle."""

from dataclasses import dataclass, field

import numpy as np

from ...support.arrays import Indices
from ..numbers import INTEGER, parse_number
from .grid import Grid, Row
from .notation import is_distance, is_gap

MOST_ROWS_ABOVE = 20
"""Titles, a count and a header."""


@dataclass(frozen=True)
class Block:
    """Rows that have the shape of a matrix."""

    grid: Grid
    rows: Indices
    shape: str
    """ "square", "lower" or "upper"."""
    size: int
    """A triangle without its diagonal has one row less."""
    columns: list[int]
    """Of a square's entries. In a triangle, the first of them is where the entries may begin."""
    asides: list[int] = field(default_factory=list)
    """The columns of names, ids and remarks."""
    ids: int | None = None
    """The one among them that holds numbers, and so needs a reason."""
    firsts: Indices | None = None
    """By row of a triangle: the column of its first entry."""
    lengths: Indices | None = None

    def cells(self) -> Indices:
        """The whole square."""
        if self.firsts is None or self.lengths is None:
            return self.grid.at(self.rows, self.columns)
        cells = np.full((self.size, self.size), self.grid.nothing, np.int32)
        absent = self.size - len(self.rows) if self.shape == "lower" else 0
        starts = self.grid.starts[self.rows] + self.firsts
        for k, (start, length) in enumerate(
            zip(starts.tolist(), self.lengths.tolist(), strict=True)
        ):
            begin = 0 if self.shape == "lower" else self.size - length
            cells[absent + k, begin : begin + length] = np.arange(start, start + length)
        return cells

    @property
    def has_diagonal(self) -> bool:
        return self.lengths is None or int(self.lengths.max()) == self.size

    def texts(self, column: int) -> list[str]:
        return self.grid.texts(self.grid.at(self.rows, column))


def count_of(row: Row) -> int | None:
    cells = [cell for cell in row.cells if cell]
    counts = len(cells) <= 2 and len(set(cells)) == 1 and INTEGER.fullmatch(cells[0])
    return int(cells[0]) if counts else None


def counts_up(cells: list[str]) -> bool:
    first = parse_number(cells[0], "," in cells[0]) if cells else 0
    return first in (0, 1) and all(
        parse_number(cell, "," in cell) == first + k for k, cell in enumerate(cells)
    )


def is_null(cell: str) -> bool:
    """What a diagonal has."""
    if is_gap(cell):
        return True
    digits = cell.partition("e")[0] if cell[:1].isdigit() else cell
    return is_distance(cell) and not any(digit in digits for digit in "123456789")
