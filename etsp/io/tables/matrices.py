"""Finding a matrix of distances in a table: with or without labels, whole or as a triangle."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...problem import Problem
from ...validation.columns import names_axes
from ...validation.headings import as_unit, role_of, unit_of
from ...validation.matrices import check_matrix_size
from ..numbers import INTEGER, is_number, parse_number
from ..request import Request, unclear, warn
from .cells import Grid, Row
from .squares import (
    BLANKS,
    are_entries,
    distances_of,
    hint_at_stand_ins,
    is_entry,
    is_matrix,
    parse_entries,
    square_of,
)

_MOST_ROWS_ABOVE = 20
"""Titles, a count and a header."""


@dataclass(frozen=True)
class Block:
    """Rows that have the shape of a matrix."""

    rows: list[Row]
    """The entries alone."""
    shape: str
    """ "square", "lower" or "upper"."""
    size: int
    names: list[str] | None
    """Of the rows."""
    header: list[str] | None = None
    """With the corner, if it has one."""
    count: Row | None = None

    @property
    def columns(self) -> list[str] | None:
        fits = self.header is not None and len(self.header) - self.size in (0, 1)
        return self.header[-self.size :] if self.header and fits else None

    @property
    def named_both_ways(self) -> bool:
        names = self.names or []
        same = len(set(names)) == self.size > 1 and set(names) == set(self.columns or ())
        return same and not all(map(is_number, names))


def read_matrix(grid: Grid, request: Request) -> Problem | None:
    """`None` if the table is not a matrix."""
    forced = request.format == "matrix"
    rows = [row for row in grid.rows if not _is_comment(row[1])]
    widest = max((len(cells) for _, cells in rows), default=0)
    if len(rows) > 2 * (widest + _MOST_ROWS_ABOVE) and not _count(rows[0]) and not forced:
        return None
    rows = _with_labels_first(rows)
    above = [cells for _, cells in grid.rows[:_MOST_ROWS_ABOVE]]
    axes = any(names_axes(cells) for cells in above if not is_number(cells[-1]))
    for block in _blocks(grid, rows):
        clear = forced or block.named_both_ways or (block.shape != "square" and not axes)
        if not clear and (axes or not all(are_entries(cells) for _, cells in block.rows)):
            continue
        check_matrix_size(block.size)
        square = square_of(_filled(block, parse_entries(block.rows, grid.delimiter)))
        if not clear and not is_matrix(square, hint=not any(map(role_of, block.header or ()))):
            return None
        if block.count and (count := _count(block.count)) != block.size:
            raise InputError(
                f"line {block.count[0]} announces {count} points, but the matrix has {block.size}"
            )
        distances = distances_of(square)
        hint_at_stand_ins(distances)
        source = (
            "a matrix" if block.shape == "square" else f"the {block.shape} triangle of a matrix"
        )
        corner = block.header[0] if block.header and block.header != block.columns else ""
        return request.matrix(
            distances, source, labels=_labels(block), unit=as_unit(corner) or unit_of(corner)
        )
    if forced:
        raise InputError(f"it is not a square matrix or a triangle of one: {_shape_of(rows)}")
    if not axes and _is_damaged_matrix(rows):
        message = f"it looks like a matrix of distances, but {_shape_of(rows)}; mend it, or"
        raise unclear(f"{message} it may be points", "points")
    return None


def _is_comment(cells: list[str]) -> bool:
    """A label may start with "#" too, and so may the corner."""
    return cells[0].startswith(("#", "```", "%")) and (
        len(cells[0]) == 1 or not is_entry(cells[-1])
    )


def _with_labels_first(rows: list[Row]) -> list[Row]:
    """If they are in the last column, which shows in that they head the other columns too."""
    names = {cells[-1] for _, cells in rows if is_entry(cells[0]) and not is_entry(cells[-1])}
    for k, (line, header) in enumerate(rows[:_MOST_ROWS_ABOVE] if len(names) > 1 else ()):
        if set(header[: len(names)]) == names:
            body = [(at, [cells[-1], *cells[:-1]]) for at, cells in rows[k + 1 :]]
            return [*rows[:k], (line, header[: len(names)]), *body]
    return rows


def _count(row: Row) -> int | None:
    cells = [cell for cell in row[1] if cell]
    counts = len(cells) <= 2 and len(set(cells)) == 1 and INTEGER.fullmatch(cells[0])
    return int(cells[0]) if counts else None


def _counts_up(cells: list[str]) -> bool:
    first = parse_number(cells[0], "," in cells[0]) if cells else 0
    return first in (0, 1) and all(
        parse_number(cell, "," in cell) == first + k for k, cell in enumerate(cells)
    )


def _is_null(cell: str) -> bool:
    """What a diagonal has."""
    number = parse_number(cell, "," in cell)
    return is_entry(cell) if number is None else not 0 < abs(number) < float("inf")


def _blocks(grid: Grid, rows: list[Row]) -> Iterator[Block]:
    """Every way to see a matrix in the rows. Those with labels come first, which explain more."""
    last = len(rows)
    while last and not any(map(is_number, rows[last - 1][1])):
        last -= 1
    tallest = 1 + max((grid.widths.get(line, len(cells)) for line, cells in rows), default=0)
    # An upper triangle may end with a row that has only a label.
    for labelled in (True, False):
        for start in range(max(0, last - tallest), min(last, _MOST_ROWS_ABOVE)):
            for end in sorted({last, min(last + 1, len(rows))}, reverse=True):
                block = _shaped(grid, rows[start:end], labelled)
                if block and (block := _with_preamble(block, rows[:start], grid.delimiter)):
                    yield block
    # After a count, the entries may be wrapped at any width.
    for start, row in enumerate(rows[: min(last, _MOST_ROWS_ABOVE)]):
        size = _count(row) or 0
        if size > 2 and sum(len(cells) for _, cells in rows[start + 1 : last]) == size * size:
            flat = [(line, cell) for line, cells in rows[start + 1 : last] for cell in cells]
            parts = [flat[k : k + size] for k in range(0, len(flat), size)]
            yield Block(
                [(part[0][0], [c for _, c in part]) for part in parts], "square", size, None
            )


def _shaped(grid: Grid, body: list[Row], labelled: bool) -> Block | None:
    margin = min(_blanks(cells) for _, cells in body)
    longest = max((cells for _, cells in body), key=len)[margin:]
    if len(longest) - (_words(longest) if grid.delimiter is None else 1) > len(body) + 1:
        return None
    rows, names = [(line, cells[margin:]) for line, cells in body], None
    if labelled:
        # Where spaces part the cells, a name may have several words.
        ends = [_words(cells) if grid.delimiter is None else 1 for _, cells in rows]
        names = [" ".join(cells[:end]) for (_, cells), end in zip(rows, ends, strict=True)]
        rows = [(line, cells[end:]) for (line, cells), end in zip(rows, ends, strict=True)]
        if not all(names) or BLANKS.issuperset(names):
            return None
    elif not all(is_entry(cells[0]) for _, cells in rows):
        return None
    if not all(map(is_entry, rows[0][1][-1:] + rows[-1][1][-1:])):
        return None
    size = len(rows)
    cores = [(line, cells[_blanks(cells) :]) for line, cells in rows]
    lengths = [len(cells) for _, cells in cores]
    numbered = not labelled and lengths[0] > 3 and _counts_up(cores[0][1])
    for shape, ordered, side in (("lower", lengths, -1), ("upper", lengths[::-1], 0)):
        least = ordered[0]
        if size < 3 or least > 1 or ordered != list(range(least, least + size)):
            continue
        diagonal = all(_is_null(cells[side]) for _, cells in cores if cells)
        # A title can pose as the row with no entry, and a header as the longest.
        if (diagonal and not least) or (not diagonal and numbered):
            return None
        return Block(cores, shape, size + (least and not diagonal), names)
    widths = [
        grid.widths.get(line, len(cells)) - (len(cells) - len(row))
        for (line, cells), (_, row) in zip(body, rows, strict=True)
    ]
    widths[-1] += 1  # Its diagonal may be left out.
    if max(len(cells) for _, cells in rows) != size or min(widths) < size or not all(lengths):
        return None
    return Block(
        [(line, cells + [""] * (size - len(cells))) for line, cells in rows], "square", size, names
    )


def _blanks(cells: list[str]) -> int:
    return next((k for k, cell in enumerate(cells) if cell), len(cells))


def _words(cells: list[str]) -> int:
    return next((k for k, cell in enumerate(cells) if k and is_entry(cell)), len(cells))


def _with_preamble(block: Block, above: list[Row], delimiter: str | None) -> Block | None:
    """`None` unless all that is above the block is a header, a count or a title."""
    header = count = None
    header_row = above[-1] if above else (0, [])
    names, size = block.names or [], block.size
    if above and _count(above[-1]) is None:
        cells = above[-1][1][_blanks(above[-1][1]) :]
        columns = cells[-size:]
        texts = 2 * sum(map(is_number, cells)) < len(cells)
        cornered = len(cells) == size + 1 and not is_number(cells[0])
        numbered = (len(cells) == size or cornered) and (
            _counts_up(columns) or set(columns) == set(names)
        )
        if numbered or (texts and abs(len(cells) - size) <= 1 and len(cells) > 1):
            header, above = cells, above[:-1]
        elif texts and delimiter is not None and len(cells) > 2:
            return None
    for row in above:
        cells = row[1][_blanks(row[1]) :]
        if _count(row) is not None and count is None:
            count = row
        elif is_number(cells[0]) or sum(map(is_number, cells)) >= max(2, size - 2):
            return None
    numbers = bool(names) and all(map(is_number, names))
    if numbers and not _counts_up(names) and not set(names) <= set(header or ()):
        return None
    if numbers and not _counts_up(names) and not _has_ids(block, header_row, above):
        return None
    if numbers and header is None and block.shape == "upper" and len(names) < size:
        return None
    return Block(block.rows, block.shape, size, block.names, header, count)


def _has_ids(block: Block, header: Row, above: list[Row]) -> bool:
    """A symmetric matrix whose first cell is no number looks like a smaller one with ids."""
    names, (line, cells) = block.names or [], header
    if block.shape != "square" or len(cells) <= block.size:
        return True
    corner = cells[-block.size - 1]
    if any(len(row) > block.size for _, row in above) or not all(map(INTEGER.fullmatch, names)):
        return False
    if not is_entry(corner):
        return not re.search("[#\\d]", corner)
    ascending = names == sorted(names, key=int)
    if all(row[k] == corner for k, (_, row) in enumerate(block.rows)):
        if corner or not ascending:
            return False
        raise InputError(
            f"line {line} may hold distances, or the ids of the places; put 0 in its first cell "
            "for distances, or a word for ids"
        )
    if not corner and not ascending:
        warn(f"line {line} is read as ids; if it holds distances, put 0 in its first cell")
    return not corner


def _filled(block: Block, rows: list[list[Any]]) -> list[list[Any]]:
    """The whole square, with the columns in the order of the rows."""
    size = block.size
    absent: list[list[Any]] = [[]] * (size - len(rows))
    if block.shape == "lower":
        return [row + [None] * (size - len(row)) for row in absent + rows]
    if block.shape == "upper":
        return [[None] * (size - len(row)) + row for row in rows + absent]
    names, columns = block.names or [], block.columns or []
    if names != columns and len(set(names)) == size and set(names) == set(columns):
        order = [columns.index(name) for name in names]
        return [[row[k] for k in order] for row in rows]
    return rows


def _labels(block: Block) -> list[str] | None:
    names, header = block.names, block.header or []
    if names is None or len(names) == block.size:
        return names or block.columns
    # A triangle without its diagonal has no row for one point, which only the header names.
    if block.shape == "upper":
        return [*names, header[-1]] if header and header[-1] not in names else None
    place = header.index(names[0]) if names[0] in header else 0
    return [header[place - 1], *names] if place else None


def _entry_rows(rows: list[Row]) -> list[Row]:
    entries = [(line, cells[not is_entry(cells[0]) :]) for line, cells in rows]
    return [row for row in entries if 2 * sum(map(is_number, row[1])) >= len(row[1]) > 1]


def _shape_of(rows: list[Row]) -> str:
    rows = _entry_rows(rows)
    if not rows:
        return "it has no rows of numbers"
    lengths = sorted(len(cells) for _, cells in rows)
    usual = lengths[len(lengths) // 2]
    for line, cells in rows:
        if len(cells) != usual:
            return f"line {line} has {len(cells)} values where most have {usual}"
        for cell in cells:
            if not is_entry(cell):
                return f"line {line} has {cell!r:.40}"
    return f"it has {len(rows)} rows of {usual} values"


def _is_damaged_matrix(rows: list[Row]) -> bool:
    """Whether the labels of the rows head the columns too, or zeros run down a diagonal."""
    labels = {cells[0] for _, cells in rows if cells[0] and not is_entry(cells[0])}
    if any(len(labels.intersection(cells[1:])) > 2 for _, cells in rows[:_MOST_ROWS_ABOVE]):
        return True
    entries = [cells for _, cells in _entry_rows(rows)]
    for down, across in ((0, 0), (1, 0), (0, 1), (1, 1)):
        body = [cells[across:] for cells in entries[down:]]
        # A missing or repeated line moves the zeros after it by one place.
        found = [
            [k for k in range(max(0, i - 1), min(i + 2, len(cells))) if _is_null(cells[k])]
            for i, cells in enumerate(body)
        ]
        width = max(map(len, body), default=0)
        if min(len(body), width) > 3 and abs(len(body) - width) <= 2 and all(found[: width - 1]):
            zeros = sum(_is_null(cell) for cells in body[:_MOST_ROWS_ABOVE] for cell in cells)
            if zeros <= 1.3 * min(len(body), _MOST_ROWS_ABOVE):
                return True
    return False
