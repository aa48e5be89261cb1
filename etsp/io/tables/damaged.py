"""Telling that a table was meant as a matrix, although it has the shape of none."""

from ..readings import Evidence
from .blocks import MOST_ROWS_ABOVE, is_null
from .grid import Row
from .layout import usual
from .notation import is_distance, is_entry
from .remarks import Content

_SAMPLED = 40
"""Rows from the top, and cells from the left."""
_MOST_STRAY_ZEROS = 1.3
"""For each row."""


def _top(content: Content) -> list[Row]:
    return [content.grid.row(row, _SAMPLED) for row in content.rows[:_SAMPLED]]


def names_both_ways(content: Content) -> bool:
    rows = _top(content)
    names = {cells[0] for _, cells in rows if cells[0] and not is_entry(cells[0])}
    return any(
        len(names.intersection(cells[1:])) > 2 and not any(map(is_distance, cells))
        for _, cells in rows[:MOST_ROWS_ABOVE]
    )


def looks_like_a_matrix(content: Content) -> Evidence:
    """If the names of the rows head the columns too, or if zeros run down a diagonal."""
    if names_both_ways(content):
        return Evidence.PATTERN
    grid, rows = content.grid, _top(content)
    entries = [cells for _, cells in _entry_rows(rows)]
    for down, across in ((0, 0), (1, 0), (0, 1), (1, 1)):
        body = [cells[across:] for cells in entries[down:]]
        width = usual([len(cells) for cells in body])
        if min(len(body), width) < 4:
            continue
        # A missing or repeated line moves the zeros after it by one place. In a table that is far
        # from square, such as two matrices one above the other, only the very diagonal counts.
        nearly_square = abs(len(content.rows) - usual(grid.widths[content.rows].tolist())) <= 4
        slack = int(nearly_square)
        if nearly_square and _has_null_triangle(body[:width]):
            return Evidence.PATTERN
        body = body[: width - slack]
        if all(
            any(map(is_null, cells[max(0, k - slack) : k + slack + 1]))
            for k, cells in enumerate(body)
        ):
            zeros = sum(is_null(cell) for cells in body for cell in cells)
            if zeros <= (_MOST_STRAY_ZEROS if nearly_square else 1) * len(body):
                return Evidence.PATTERN
    return Evidence.NONE


def _has_null_triangle(body: list[list[str]]) -> bool:
    below = (cell for k, cells in enumerate(body) for cell in cells[: k + 1])
    return all(map(is_null, below)) and not any(map(is_null, body[0][1:]))


def _entry_rows(rows: list[Row]) -> list[Row]:
    """Without the names at their start."""
    found = []
    for line, cells in rows:
        words = next((k for k, cell in enumerate(cells) if is_entry(cell)), len(cells))
        entries = cells[words:]
        if 2 * sum(map(is_distance, entries)) >= len(entries) > 1:
            found.append(Row(line, entries))
    return found


def damage_of(content: Content) -> str:
    """The first thing that keeps it from being a matrix."""
    grid, rows = content.grid, content.rows
    sample = [grid.row(row) for row in rows[:_SAMPLED]]
    top = _entry_rows(sample)
    if not top:
        return "it has no rows of numbers"
    width = usual([len(cells) for _, cells in top])
    whole = usual([len(row.cells) for row in sample if row.line >= top[0].line])
    later = rows[_SAMPLED:]
    odd = [grid.row(row) for row in later[grid.widths[later] != whole][:1]]
    for line, cells in top + _entry_rows(odd):
        if len(cells) != width:
            return f"line {line} has {len(cells)} values where most have {width}"
        for cell in cells:
            if not is_entry(cell):
                return f"line {line} has {cell!r:.40}"
    count = len(top) + len(later)
    if count == width:
        return f"line {sample[0].line} does not fit the rows below it"
    return f"it has {count} rows of {width} values"
