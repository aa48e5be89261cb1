"""Where the data of a table of points or pairs begins, and which row is its header."""

import re
from dataclasses import replace

from ...validation.columns import names_axes
from ...validation.headings import end_of_pair
from ..numbers import INTEGER
from ..request import Request
from .grid import Row
from .layout import Table
from .notation import is_figure
from .preamble import (
    MOST_HEADINGS,
    Pattern,
    is_count,
    is_known_word,
    is_pandas_header,
    is_preamble,
    is_setting,
    is_units,
    may_be_header,
    note_on_title,
)
from .remarks import Content

_MOST_ROWS_ABOVE = 60
"""Titles, a count, a header and its units."""


def names_ends(headings: list[str]) -> bool:
    return {0, 1} <= set(map(end_of_pair, headings[:MOST_HEADINGS]))


def find_table(content: Content, request: Request) -> Table:
    """A row that is not known to be a header, a count or a title is data, and must then fit."""
    whole = Table(content.grid, content.rows)
    pattern = Pattern.of(whole)
    top = [whole.grid.row(row, MOST_HEADINGS) for row in whole.rows[:_MOST_ROWS_ABOVE]]
    first = next((k for k, row in enumerate(top) if pattern.fits(row.cells)), len(top))
    if first < len(top) and is_pandas_header(top[first].cells):
        first += 1
    if table := _below_known_header(whole, top, first, pattern, request):
        return table
    table = _below_titles(whole, top, first, pattern)
    above = table.header.line if table.header else 0
    for line, cells in reversed(content.comments if len(table.rows) else []):
        if above < line < table.line(0) and _is_known(cells, request):
            return replace(table, header=Row(line, cells), known=True, borrowed=True)
    return table


def _is_known(cells: list[str], request: Request) -> bool:
    if request.columns and not all(map(INTEGER.fullmatch, request.columns)):
        folded = {cell.casefold() for cell in cells}
        if all(column.casefold() in folded for column in request.columns):
            return True
    return names_axes(cells) or (names_ends(cells) and not any(map(is_figure, cells)))


def _below_known_header(
    table: Table, top: list[Row], first: int, pattern: Pattern, request: Request
) -> Table | None:
    # A title may look like data, but two rows do not.
    alike = [k for k, row in enumerate(top) if pattern.numbers and pattern.fits(row.cells)]
    end = alike[1] if len(alike) > 1 else max(len(top) - 1, 1)
    found = []
    for k, (_, cells) in enumerate(top[: end if pattern.numbers else first + 1]):
        own = len(cells) > 1 or _is_known(cells, request)
        headings = cells if own else _parted_otherwise(cells[0])
        if k in alike or is_setting(headings[:2]) or not _is_known(headings, request):
            continue
        # A title such as "Route from A to B" has the words of a pair's ends, among too many others.
        sentence = (pattern.by_spaces or not own) and len(headings) > pattern.width + 1
        if names_axes(headings) or not (sentence or pattern.names_a_pair(headings)):
            found.append((k <= first, own, sum(map(is_known_word, headings)), k, headings))
    if not found:
        return None
    _, own, _, at, headings = max(found)
    header = table.grid.row(table.rows[at]) if own else Row(top[at].line, headings)
    table = replace(table, header=header, known=True, borrowed=not own)
    if alike and alike[0] < at:
        note = f"line {top[alike[0]].line} is above the header, and is left out"
        table = replace(table, note=note)
    return _from_below(table, top, at, first)


def _parted_otherwise(line: str) -> list[str]:
    """The headings of a header that has another separator than its rows."""
    headings = re.split(r"\s*[,;|\t]\s*" if re.search("[,;|\t]", line) else r"\s+", line)
    return [] if any(map(is_figure, headings)) else headings


def _from_below(table: Table, top: list[Row], at: int, first: int) -> Table:
    """The data follows the header at that place, and perhaps its units and a count."""
    counts, units, start = [row for row in top[:at] if is_count(row.cells)], [], at + 1
    while start < max(first, at + 2) and start + 1 < len(top):
        if is_units(top[start].cells):
            units = top[start].cells
        elif len(top[start].cells) == 1 and is_count(top[start].cells) and start < first:
            counts.append(top[start])
        else:
            break
        start += 1
    counts = [row for row in counts if len(row.cells) == 1 or row.line == top[0].line]
    return replace(table, rows=table.rows[start:], units=units, counts=counts)


def _below_titles(table: Table, top: list[Row], first: int, pattern: Pattern) -> Table:
    grid = table.grid
    if first == len(top):
        first = 0
    start = next((k for k in range(first) if not is_preamble(top, k, pattern)), first)
    for at in reversed(range(start)):
        if may_be_header(top[at].cells, pattern) and not (at and is_units(top[at].cells)):
            headed = replace(table, header=grid.row(table.rows[at]))
            return _from_below(headed, top, at, start)
    note = note_on_title(top, start - 1) if start and pattern.most_words else None
    counts = [row for row in top[:start] if is_count(row.cells)]
    return replace(table, rows=table.rows[start:], counts=counts, note=note)
