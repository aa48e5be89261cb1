"""The rows that every kind of table passes over: comments, rules and a mark of the end."""

import re
from dataclasses import dataclass

import numpy as np

from ...support.arrays import Indices
from ..numbers import is_number
from .grid import GIVEN, TEXT, Grid, Row, spread
from .notation import is_figure

_COMMENT = re.compile(r"#+|%+|//|```")
_NUMBERED = re.compile(r"#[0-9]")
"""As the name "#12 Mill Lane" begins."""
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|#NV")
_REMARK = re.compile(r"(?i:totals?)|\(.*\)|\*.*|[^\W\d][\w ]*: .*|[^\W\d]+(?: [a-z]+){2}[^,;|\t]*")
"""Such as "(approximate)", "Source: a survey" and "Made by hand in 2024"."""
_RULE = re.compile(r"[-=_ ]*[-=_]{3}[-=_ ]*")
_END = re.compile(r"(?i)EOF|END|\(([0-9]{1,9}) rows?\)|([0-9]{1,9}) rows? in set\b.*")
"""A mark of the end, or the count that a database prints."""
_SAMPLED_ROWS = 30
_SAMPLED_CELLS = 50
"""Of a row."""


@dataclass(frozen=True)
class Content:
    grid: Grid
    rows: Indices
    """That a reading must explain."""
    comments: list[Row]
    """Those at the top, without their mark. One of them may be the heading."""
    fault: str | None
    """What no reading of this grid can explain."""


def is_remark(text: str) -> bool:
    """Whether a last line shows by its form that it is no row whose numbers were lost."""
    return _REMARK.fullmatch(text) is not None


def content_of(grid: Grid) -> Content:
    rows = np.arange(len(grid), dtype=np.int32)
    firsts = grid.starts[:-1]
    marked = np.isin(grid.initials(firsts), list(b"#%/`-=_")) & (grid.sorts[firsts] == TEXT)
    plain = [grid.row(row, _SAMPLED_CELLS).cells for row in spread(rows[~marked], _SAMPLED_ROWS)]
    plain = [cells for cells in plain if any(map(is_figure, cells))]
    kept = np.ones(len(grid), np.bool_)
    comments, doubted = [], []
    for row in np.flatnonzero(marked):
        line, cells = grid.row(row, _SAMPLED_CELLS)
        mark = _COMMENT.match(cells[0])
        if not mark or _SPREADSHEET_ERROR.fullmatch(cells[0]):
            kept[row] = not _RULE.fullmatch(" ".join(cells)) or cells[0] == "-"
        elif not _may_be_a_place(cells, plain):
            kept[row] = False
            if row < _SAMPLED_ROWS:
                comments.append(_without_mark(grid, grid.row(row), mark.end()))
        elif plain and not _NUMBERED.match(cells[0]) and grid.separator != GIVEN:
            doubted.append(line)
    fault = _swallowed_rows(grid)
    line, cells = grid.row(len(grid) - 1, _SAMPLED_CELLS) if len(grid) > 1 else (0, [])
    if end := _END.fullmatch(" ".join(cells)):
        kept[-1] = False
        # A first row with numbers may be data, or a heading with ids.
        headings = (0, 1) if any(map(is_figure, grid.row(0, _SAMPLED_CELLS).cells)) else (1,)
        if (count := end[1] or end[2]) and kept.sum() - int(count) not in headings:
            fault = f"line {line} counts {count} rows, but {kept.sum() - 1} are above it"
    if doubted and not fault:
        fault = (
            f"line {doubted[0]} may be a comment or a place; remove the line, or put its name in "
            "quotation marks"
        )
    return Content(grid, rows[kept], comments, fault)


def _may_be_a_place(cells: list[str], plain: list[list[str]]) -> bool:
    """Whether a row that begins like a comment is like the others, which begin with names."""
    numbers = sum(map(is_figure, cells))
    if _NUMBERED.match(cells[0]) and not is_figure(cells[0][1:]):
        return True
    if not plain:
        return numbers > 0 and not _COMMENT.fullmatch(cells[0])
    named = [other for other in plain if not is_figure(other[0])]
    if 2 * len(named) < len(plain) or len(cells) < 2:
        return False
    if _NUMBERED.match(cells[0]):
        return True
    return any(sum(map(is_figure, other)) == numbers for other in named)


def _without_mark(grid: Grid, row: Row, length: int) -> Row:
    first = row.cells[0][length:].strip()
    return Row(row.line, [first, *row.cells[1:]] if first or not grid.by_spaces else row.cells[1:])


def _swallowed_rows(grid: Grid) -> str | None:
    """Two stray quotation marks would make one name of all the rows between them."""
    if grid.separator == GIVEN or b'"' not in grid.text:
        return None
    last_line = grid.text.count(b"\n") + 1
    rows = np.flatnonzero(np.diff(grid.lines, append=last_line + 1) > 1).astype(np.int32)
    cells = grid.cells_of(rows)
    cells = cells[grid.sorts[cells] == TEXT]
    for cell, text in zip(cells, grid.each_text(cells), strict=True):
        if "\n" not in text:
            continue
        row = grid.rows_of(cell)
        parts = [line.split(grid.separator.strip(" ") or None) for line in text.split("\n")]
        for written in parts:
            if len(written) >= grid.widths[row] - 1 and len(written) > 1:
                numbers = sum(is_number(part.strip()) for part in written)
                if numbers >= max(1, sum(map(is_number, grid.row(row).cells))):
                    return f"line {grid.lines[row]}: a quotation mark is not closed on its line"
    return None
