"""Every way to see a square or a triangle in a table's rows, with the columns that are no part."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...support.arrays import Indices, Mask
from ...validation.headings import is_detail
from ..numbers import INTEGER, parse_number
from .grid import EMPTY, TEXT, Grid, Row
from .notation import is_distance, is_entry, is_gap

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


class Finder:
    """It knows which cells of a grid are words, as opposed to entries."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        texts = np.flatnonzero(grid.sorts == TEXT).astype(np.int32)
        known: dict[str, int] = {}
        for text in grid.each_text(texts):
            if text not in known:
                known[text] = 0 if is_distance(text) else 1 if is_entry(text) else 2
        kinds = np.fromiter(map(known.__getitem__, grid.each_text(texts)), np.int8, len(texts))
        self.words: Indices = texts[kinds == 2]
        self.rows_of_words = grid.rows_of(self.words)
        self.numbers: Mask = grid.sorts != EMPTY
        self.numbers[texts[kinds > 0]] = False
        self.has_numbers: Mask = np.logical_or.reduceat(self.numbers, grid.starts[:-1])

    def bodies(self, rows: Indices) -> Iterator[Indices]:
        """Below them stand only remarks, and an upper triangle may end with a row of one name."""
        filled = np.flatnonzero(self.has_numbers[rows])
        last = int(filled[-1]) + 1 if len(filled) else 0
        tallest = 2 + int(self.grid.written[rows].max(initial=0))
        for start in range(max(0, last - tallest), min(last - 1, MOST_ROWS_ABOVE)):
            for end in sorted({last, min(last + 1, len(rows))}, reverse=True):
                yield rows[start:end]

    def blocks(self, body: Indices, header: Row | None) -> Iterator[Block]:
        """Those with ids come first, since they explain more."""
        grid = self.grid
        width = int(grid.widths[body].max())
        asides = self._text_columns(body)
        if header is not None and asides and not grid.by_spaces:
            names = set(grid.texts(grid.at(body, asides)))
            details = enumerate(header.cells if len(header.cells) >= width else ())
            if len(names.intersection(header.cells)) > 1:
                asides += [k for k, cell in details if cell not in names and is_detail(cell)]
        margin = next((k for k in range(width) if grid.sorts[grid.at(body, k)].any()), 0)
        asides = sorted({*asides, *range(margin)})
        ids = next((k for k in range(width) if k not in asides), None)
        if ids is not None and self.numbers[grid.at(body, ids)].all():
            yield from self._shaped(body, sorted([*asides, ids]), ids)
        yield from self._shaped(body, asides, None)

    def _text_columns(self, body: Indices) -> list[int]:
        inside = (self.rows_of_words >= body[0]) & np.isin(self.rows_of_words, body)
        columns = self.words[inside] - self.grid.starts[self.rows_of_words[inside]]
        counts = np.bincount(columns)
        found = []
        for k in np.flatnonzero(counts).tolist():
            numbers = self.numbers[self.grid.at(body, k)].sum()
            # Some places may be known by a number, but a word among distances is a fault.
            if counts[k] > numbers or (k == 0 and counts[k] > 1):
                found.append(k)
        return found

    def _shaped(self, body: Indices, asides: list[int], ids: int | None) -> Iterator[Block]:
        grid, size = self.grid, len(body)
        widths = grid.widths[body]
        columns = [k for k in range(int(widths.max()) + 1) if k not in asides]
        if not size - 1 <= len(columns) - 1 <= size + 1 and not (
            ids is None and size == len(columns)
        ):
            return
        left = columns[0]
        right = next((k for k in asides if k > left), int(widths.max()))
        firsts, stops = np.full(size, left, np.int32), np.minimum(widths, right)
        self._trim(body, firsts, stops)
        lengths = np.maximum(stops - firsts, 0)
        for shape, ordered in (("lower", lengths), ("upper", lengths[::-1])):
            least = int(ordered[0])
            if size > 2 and least <= 1 and (ordered == np.arange(least, least + size)).all():
                edge = firsts + lengths - 1 if shape == "lower" else firsts
                diagonal = grid.texts((grid.starts[body] + edge)[lengths > 0])
                nulls = sum(map(is_null, diagonal))
                if len(set(diagonal)) == 1 and diagonal[0].startswith(("-1", "999")):
                    nulls = len(diagonal)
                # A title can pose as the row with no entry. Nor is a diagonal null only in part.
                if 2 * nulls <= len(diagonal) or (nulls == len(diagonal) and least):
                    full = size + (least and nulls < len(diagonal))
                    yield Block(grid, body, shape, full, columns, asides, ids, firsts, lengths)
                return
        written = grid.written[body].copy()
        written[-1] += 1  # Its diagonal may be left out.
        if len(columns) not in (size, size + 1) or (len(columns) == size and grid.by_spaces):
            return
        if written.min() > columns[size - 1] and lengths[1:-1].all():
            yield Block(grid, body, "square", size, columns[:size], asides, ids)

    def _trim(self, body: Indices, firsts: Indices, stops: Indices) -> None:
        """Move both inwards, past the empty cells."""
        sorts, starts = self.grid.sorts, self.grid.starts[body]
        inner = np.flatnonzero(firsts < stops)
        ragged = (sorts[(starts + firsts)[inner]] == EMPTY) | (
            sorts[(starts + stops)[inner] - 1] == EMPTY
        )
        for k in inner[ragged].tolist():
            filled = np.flatnonzero(sorts[starts[k] + firsts[k] : starts[k] + stops[k]])
            stops[k] = firsts[k] + (filled[-1] + 1 if len(filled) else 0)
            firsts[k] += filled[0] if len(filled) else 0
