"""A table's text, split into cells at one separator.

A cell is an index into arrays, and becomes a string only when that is asked for. So a table of
millions of cells takes little more memory than its text.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.io import cut_cells, parse_cells, split_cells
from ...errors import InputError
from ...support.arrays import Floats, Indices, Mask
from ...support.caching import cached_property
from ...validation import limits

SPACES = " "
"""As a separator: any run of spaces or tabs."""
GAPS = "  "
"""A tab, or at least two spaces, as between columns that are aligned."""
GIVEN = "\x1f"
"""Between cells that came apart already, as those of a spreadsheet do."""

# The sorts of cell, as in csrc/io/cells.h.
EMPTY, WHOLE, SCALED, POINT, COMMA, POINT_OR_GROUP, COMMA_OR_GROUP, TEXT = range(8)

_RUNS = {SPACES: -1, GAPS: -2}
_NEEDS_QUOTES = re.compile(f'["\n{GIVEN}]')
_NO_TEXT = re.compile("[\0\ud800-\udfff]")
_CELLS_PER_BLOCK = 2**16
"""That are strings at one time."""


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Up to the last that is not empty."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that are not empty. The arrays are those of csrc/io/cells.h."""

    text: bytes
    """In UTF-8."""
    separator: str
    lines: Indices
    starts: Indices
    written: Indices
    begins: Indices
    ends: Indices
    sorts: NDArray[np.uint8]

    @classmethod
    def split(cls, text: bytes, separator: str) -> "Grid":
        code = _RUNS.get(separator) or ord(separator)
        arrays = split_cells(text, code, limits.MOST_COORDINATES)
        if arrays is None:
            raise InputError(f"it has more than the limit of {limits.MOST_COORDINATES:,} values")
        return cls(text, separator, *arrays)

    @classmethod
    def of_rows(cls, rows: Iterable[tuple[int, list[str]]], padded: bool = False) -> "Grid":
        """From cells with their line. With `padded`, every row has all the columns."""
        parts, lines, breaks = [], [0], 0
        for line, cells in rows:
            if _NEEDS_QUOTES.search("".join(cells)):
                cells = ['"{}"'.format(cell.replace('"', '""')) for cell in cells]
                breaks = sum(cell.count("\n") for cell in cells)
            parts.append(GIVEN.join(cells))
            lines += [line] * (1 + breaks)
            breaks = 0
        grid = cls.split(_NO_TEXT.sub("\ufffd", "\n".join(parts)).encode(), GIVEN)
        written = np.full_like(grid.written, grid.widths.max(initial=0)) if padded else grid.written
        return replace(grid, lines=np.array(lines, np.int32)[grid.lines], written=written)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def widths(self) -> Indices:
        """By row: its cells up to the last that is not empty."""
        return np.diff(self.starts)

    @property
    def by_spaces(self) -> bool:
        """Then a name may have fallen into several cells, and an empty cell has left no trace."""
        return self.separator == SPACES

    def row(self, row: Any, most: int | None = None) -> Row:
        """With `most`, only so many of its first cells."""
        cells = slice(self.starts[row], self.starts[row + 1])
        texts = cut_cells(self.text, self.begins[cells][:most], self.ends[cells][:most])
        return Row(int(self.lines[row]), texts)

    def at(self, rows: Indices, columns: Any) -> Indices:
        """The cells of those rows in one column, or a table of them for a list of columns."""
        columns = np.asarray(columns, np.int32)
        starts, widths = self.starts[rows], self.widths[rows]
        if columns.ndim:
            starts, widths = starts[:, None], widths[:, None]
        cells: Indices = starts + columns
        if columns.max(initial=0) >= widths.min(initial=len(self.sorts)):
            cells[columns >= widths] = self.nothing
        return cells

    @property
    def nothing(self) -> int:
        """An empty cell that belongs to no row."""
        return len(self.sorts) - 1

    def cells_of(self, rows: Indices) -> Indices:
        """All their cells, one row after the other."""
        widths = self.widths[rows]
        shifts = self.starts[rows] - (np.cumsum(widths, dtype=np.int32) - widths)
        cells: Indices = np.arange(widths.sum(), dtype=np.int32) + np.repeat(shifts, widths)
        return cells

    def rows_of(self, cells: Any) -> Any:
        return np.searchsorted(self.starts, cells, "right") - 1

    def texts(self, cells: Indices) -> list[str]:
        return cut_cells(self.text, self.begins[cells].ravel(), self.ends[cells].ravel())

    def each_text(self, cells: Indices) -> Iterator[str]:
        for begin in range(0, cells.size, _CELLS_PER_BLOCK):
            yield from self.texts(cells.ravel()[begin : begin + _CELLS_PER_BLOCK])

    def values(self, cells: Indices) -> Floats:
        """Of the plain numbers, with either mark as a decimal one, and NaN for other cells."""
        chosen = np.ascontiguousarray(cells, np.int32)
        values = parse_cells(self.text, self.begins, self.ends, self.sorts, chosen)
        return values.reshape(cells.shape)

    def hold(self, cells: Indices, test: Callable[[str], object]) -> Mask:
        """Which of the cells are plain numbers, or are texts that pass the test."""
        sorts = self.sorts[cells]
        found: Mask = sorts != EMPTY
        texts = sorts == TEXT
        found[texts] = [bool(test(text)) for text in self.each_text(cells[texts])]
        return found

    def initials(self, cells: Indices) -> NDArray[np.uint8]:
        """Their first bytes, which may be quotation marks."""
        text, begins = np.frombuffer(self.text or b" ", np.uint8), self.begins[cells]
        before, first = (text.take(begins + shift, mode="clip") for shift in (-1, 0))
        return np.where(before == ord('"'), before, first)

    def has_quotes(self, rows: Indices) -> bool:
        """A program that quotes some cells has quoted all that need it."""
        return b'"' in self.text and bool((self.initials(self.cells_of(rows)) == ord('"')).any())

    def counts_up(self, rows: Indices, column: int) -> bool:
        return bool((np.diff(self.values(self.at(rows, column))) == 1).all())

    def joined(self, glued: Indices) -> "Grid":
        """With each of these cells made part of the one before it. The rows stay the same."""
        kept = np.ones(len(self.sorts), np.bool_)
        kept[glued] = False
        firsts = np.flatnonzero(kept).astype(np.int32)
        lasts = np.append(firsts[1:] - 1, self.nothing)
        starts = np.searchsorted(firsts, self.starts).astype(np.int32)
        return replace(
            self,
            starts=starts,
            written=self.written - (self.widths - np.diff(starts)),
            begins=self.begins[firsts],
            ends=self.ends[lasts],
            sorts=np.where(firsts == lasts, self.sorts[firsts], TEXT).astype(np.uint8),
        )


def spread(rows: Indices, count: int) -> Indices:
    """At most so many of the rows, evenly from the first to the last."""
    if len(rows) <= count:
        return rows
    return rows[np.linspace(0, len(rows) - 1, count).astype(np.intp)]
