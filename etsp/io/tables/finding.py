"""Every way to see a matrix in a table's rows, with the columns that are no part of it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from ...support.arrays import Indices, Mask
from ...validation import limits
from ...validation.headings import is_detail
from .blocks import MOST_ROWS_ABOVE, Block, count_of, is_null
from .grid import EMPTY, TEXT, Grid, Row
from .matrix_names import Names, names_of
from .names import doubted_name
from .notation import is_distance, is_entry
from .remarks import Content

_MOST_ASIDES = 50
"""Columns of names and remarks."""
_STAND_INS = ("-1", "999")
"""How the numbers begin that programs put on a diagonal in place of 0."""


def find_blocks(content: Content) -> Iterator[tuple[Block, Names]]:
    """Those that leave only a header, a count, titles and remarks around them."""
    grid, rows = content.grid, content.rows
    if len(rows) <= 2 * (grid.written[rows].max() + MOST_ROWS_ABOVE):
        whole = Finder(grid)
        for body in whole.bodies(rows):
            above = [grid.row(row) for row in rows[rows < body[0]]]
            below = [grid.row(row) for row in rows[rows > body[-1]]]
            for finder in _with_whole_names(whole, body):
                for block in finder.blocks(body, above[-1] if above else None):
                    if names := names_of(block, above, below, content.comments):
                        yield block, names
    for start, row in enumerate(rows[:MOST_ROWS_ABOVE]):
        first = grid.row(row, 3)
        size = count_of(first) or 0
        if 2 < size <= limits.MOST_MATRIX_POINTS and (
            wrapped := _wrapped(grid, rows[start + 1 :], size)
        ):
            yield wrapped, Names()
        if first.cells[0][:1].isdigit():
            return


class Finder:
    """It knows which cells of a grid are words, as opposed to entries."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        texts = np.flatnonzero(grid.sorts == TEXT).astype(np.int32)
        self.words: Indices = texts[~grid.hold(texts, cache(is_entry))]
        self.rows_of_words = grid.rows_of(self.words)
        self.numbers: Mask = grid.sorts != EMPTY
        self.numbers[texts] = grid.hold(texts, cache(is_distance))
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
        if width > len(body) + _MOST_ASIDES:
            return
        asides = self._text_columns(body)
        if len(asides) > _MOST_ASIDES:
            return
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
        inside = np.isin(self.rows_of_words, body)
        columns = self.words[inside] - self.grid.starts[self.rows_of_words[inside]]
        counts = np.bincount(columns)
        found = []
        for k in np.flatnonzero(counts)[: 2 * _MOST_ASIDES].tolist():
            numbers = self.numbers[self.grid.at(body, k)].sum()
            # Some places may be known by a number, but a word among distances is a fault.
            if counts[k] > numbers or (k == 0 and counts[k] > 1):
                found.append(k)
        return found

    def _shaped(self, body: Indices, asides: list[int], ids: int | None) -> Iterator[Block]:
        grid, size = self.grid, len(body)
        width = int(grid.widths[body].max())
        # The last column may be empty, if all that it has is on the diagonal.
        columns = [k for k in range(width + 1) if k not in asides]
        if not size <= len(columns) <= size + 2:
            return
        right = next((k for k in asides if k > columns[0]), width)
        firsts, stops = np.full(size, columns[0], np.int32), np.minimum(grid.widths[body], right)
        self._trim(body, firsts, stops)
        lengths = np.maximum(stops - firsts, 0)
        block = Block(grid, body, "square", size, columns[:size], asides, ids)
        for shape, ordered in (("lower", lengths), ("upper", lengths[::-1])):
            if size > 2 and ordered[0] <= 1 and (np.diff(ordered) == 1).all():
                triangle = _sized(replace(block, shape=shape, firsts=firsts, lengths=lengths))
                if triangle is None:
                    return
                yield triangle
        if len(columns) > size + 1 or (len(columns) == size and grid.by_spaces):
            return
        written = grid.written[body].copy()
        written[-1] += 1  # Its diagonal may be left out.
        if written.min() > columns[size - 1] and lengths[1:-1].all():
            yield block

    def _trim(self, body: Indices, firsts: Indices, stops: Indices) -> None:
        """Move both inwards, past the empty cells."""
        sorts, starts = self.grid.sorts, self.grid.starts[body]
        inner = np.flatnonzero(firsts < stops)
        outermost = np.array([starts + firsts, starts + stops - 1])[:, inner]
        ragged = (sorts[outermost] == EMPTY).any(axis=0)
        for k in inner[ragged].tolist():
            filled = np.flatnonzero(sorts[starts[k] + firsts[k] : starts[k] + stops[k]])
            stops[k] = firsts[k] + (filled[-1] + 1 if len(filled) else 0)
            firsts[k] += filled[0] if len(filled) else 0


def _sized(triangle: Block) -> Block | None:
    """With or without its diagonal, as the entries along its long side show."""
    grid, firsts, lengths = triangle.grid, triangle.firsts, triangle.lengths
    assert firsts is not None
    assert lengths is not None
    columns = firsts + lengths - 1 if triangle.shape == "lower" else firsts
    side = grid.texts((grid.starts[triangle.rows] + columns)[lengths > 0])
    nulls = sum(map(is_null, side))
    if nulls == len(side) or (len(set(side)) == 1 and side[0].startswith(_STAND_INS)):
        return triangle if lengths.all() else None  # A title can pose as a row with no entry.
    if 2 * nulls > len(side):
        return None
    return replace(triangle, size=int(lengths.max()) + 1)


def _with_whole_names(finder: Finder, body: Indices) -> Iterator[Finder]:
    """Where spaces part the cells, a name ends with its last word, or where a square begins."""
    grid = finder.grid
    inside = np.isin(finder.rows_of_words, body)
    named = 2 * len(set(finder.rows_of_words[inside].tolist())) > len(body)
    if not grid.by_spaces or not named or grid.has_quotes(body) or grid.counts_up(body, 0):
        yield finder
        return
    starts, widths = grid.starts[body], grid.widths[body]
    words = np.ones(len(body), np.int32)
    rows = np.searchsorted(body, finder.rows_of_words[inside])
    columns = finder.words[inside] - starts[rows]
    np.maximum.at(words, rows, columns + 1)
    for lengths in (widths - len(body), words):
        if (lengths < words).any() or (lengths > words + 1).any() or lengths.max() == 1:
            continue
        glued = [
            start + k for start, end in zip(starts, lengths, strict=True) for k in range(1, end)
        ]
        joined = grid.joined(np.array(glued, np.int32))
        names = joined.texts(joined.at(body, 0))
        if doubted_name(names) is None:
            yield Finder(joined)
    yield finder


def _wrapped(grid: Grid, rows: Indices, size: int) -> Block | None:
    """After a count, the entries may be wrapped at any width."""
    if grid.widths[rows].sum() != size * size or (np.diff(rows) != 1).any():
        return None
    starts = grid.starts[rows[0]] + size * np.arange(size + 1, dtype=np.int32)
    lines = grid.lines[grid.rows_of(starts[:-1])]
    square = replace(grid, starts=starts, lines=lines, written=np.diff(starts))
    return Block(square, np.arange(size, dtype=np.int32), "square", size, list(range(size)))
