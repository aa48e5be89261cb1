"""Which rows of a table are data, and which of its columns are coordinates."""

import re
import warnings
from collections import Counter
from dataclasses import dataclass

from ..errors import InputError, InputWarning
from ..validation.columns import Layout, label_columns, layout_from_headings, role_of
from .cells import Row
from .numbers import is_number

_REMEDY = "choose the coordinates with --columns (columns= in Python)"
_SAMPLED_ROWS = 500
"""Enough to tell what each column holds."""
_FEWEST_ROWS_FOR_IDS = 4
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|#NV")
_TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "?"}


@dataclass
class Table:
    header: Row | None
    rows: list[Row]
    numeric: list[bool]
    """For each column."""


def find_table(rows: list[Row], spaces: bool, columns: list[str] | None) -> Table:
    """Set titles, comments, a count and the header apart from the data."""
    numeric = _numeric_columns(
        [
            _joined(row) if spaces else row
            for row in rows[-_SAMPLED_ROWS:]
            if not row[1][0].startswith("#")
        ]
        or rows
    )
    wanted = sum(numeric)
    first = next(
        (
            k
            for k, (_, cells) in enumerate(rows)
            if _is_data(cells, wanted, numeric[0]) and not _is_pandas_header(cells)
        ),
        len(rows),
    )
    above, data = rows[:first], rows[first:]
    data = [row for row in data if not _is_comment(row[1], wanted, numeric[0])]
    if spaces and not all(numeric):
        data = [_joined(row) for row in data]
    if not data:
        raise InputError("there is no row of coordinates")
    if data[-1][1][0].lower().rstrip(":") in _TOTALS:
        raise InputError(f"line {data[-1][0]} looks like a total, not a point; remove or rename it")
    header = _take_header(above, len(numeric), spaces)
    if header is None:
        header = _numbers_as_header(data, columns)
    data = [row for row in above if not _is_preamble(*row, data, len(numeric), header)] + data
    width = max(len(numeric), len(header[1]) if header else 0)
    return Table(header, data, numeric + [False] * (width - len(numeric)))


def _numeric_columns(sample: list[Row]) -> list[bool]:
    sample = [row for row in sample if any(map(is_number, row[1]))]
    if not sample:
        raise InputError("there is no row of coordinates")
    width = max(Counter(len(cells) for _, cells in sample).items(), key=lambda item: item[::-1])[0]
    full = [cells for _, cells in sample if len(cells) == width]
    return [2 * sum(is_number(cells[k]) for cells in full) >= len(full) for k in range(width)]


def _joined(row: Row) -> Row:
    """Where spaces part the cells, the words of a name are put together again."""
    cells: list[list[str]] = []
    after_word = False
    for cell in row[1]:
        word = not is_number(cell)
        if word and after_word:
            cells[-1].append(cell)
        else:
            cells.append([cell])
        after_word = word
    return row[0], [" ".join(words) for words in cells]


def _is_data(cells: list[str], numbers: int, starts_numeric: bool) -> bool:
    return sum(map(is_number, cells)) >= numbers and not _is_comment(cells, numbers, starts_numeric)


def _is_comment(cells: list[str], numbers: int, starts_numeric: bool) -> bool:
    """A name may start with "#" too, but then numbers follow it."""
    return _opens_comment(cells[0]) and (starts_numeric or sum(map(is_number, cells)) < numbers)


def _opens_comment(cell: str) -> bool:
    return cell.startswith(("#", "```")) and not _SPREADSHEET_ERROR.fullmatch(cell)


def _is_pandas_header(cells: list[str]) -> bool:
    return len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]


def _take_header(above: list[Row], width: int, spaces: bool) -> Row | None:
    """Remove and return the last row above the data that has a heading for each column."""
    fitting = []
    for row in above:
        line, cells = row
        if cells[0].startswith("#") and (cells[0] != "#" or (spaces and len(cells) == width + 1)):
            cells = [cells[0].lstrip("# "), *cells[1:]][spaces and cells[0] == "#" :]
        known = any(role_of(cell) not in (None, "index") for cell in cells)
        if known and len(cells) == width - 1:
            cells = ["", *cells]  # R and pandas leave the heading of the row names out.
        if _is_pandas_header(cells) or (
            (len(cells) == width or (len(cells) > width and not spaces))
            and not any(map(is_number, cells))
        ):
            fitting.append(
                (sum(role_of(cell) not in (None, "index") for cell in cells), line, cells, row)
            )
    if not fitting:
        return None
    _, line, cells, row = max(fitting)
    above.remove(row)
    return line, cells


def _numbers_as_header(data: list[Row], columns: list[str] | None) -> Row | None:
    """pandas heads unnamed columns 0, 1, ..., which looks like a point. So does a count."""
    line, cells = data[0]
    if len(cells) == 1 and cells[0] == str(len(data) - 1) and len(data) > 2 and columns is None:
        raise InputError(
            f"line {line} may be a count or a point; remove it, or pass --columns 1 if it is a "
            "point"
        )
    if len(cells) < 2 or cells != [str(k) for k in range(len(cells))]:
        return None
    if columns is not None:
        return data.pop(0) if "0" in columns else None
    if len(data) > 2 and not any(_INTEGER.fullmatch(cell) for _, row in data[1:] for cell in row):
        raise InputError(
            f"line {line} may be a point or the headings {','.join(cells):.40}; pass --columns "
            "with those "
            "headings, or with positions counted from 1 if it is a point"
        )
    return None


def _is_preamble(
    line: int, cells: list[str], data: list[Row], width: int, header: Row | None
) -> bool:
    """Whether a row above the data can be passed over: only if it is no damaged point."""
    if len(cells) == 1 and _INTEGER.fullmatch(cells[0]):
        if int(cells[0]) != len(data):
            raise InputError(
                f"line {line} announces {int(cells[0])} points, but {len(data)} rows follow"
            )
    elif (
        _opens_comment(cells[0])
        or (header and line < header[0])
        or cells == [str(len(data)), str(width)]
    ):
        return True
    elif (
        header
        or is_number(cells[0])
        or (len(cells) == width == len(_joined((line, cells))[1]) and any(map(is_number, cells)))
    ):
        return False
    return True


def chosen_columns(columns: list[str], headings: list[str] | None, width: int) -> list[int]:
    folded = [heading.casefold() for heading in headings or ()]
    by_name = all(column.casefold() in folded for column in columns)
    chosen = []
    for column in columns:
        if not by_name and _INTEGER.fullmatch(column) and 1 <= int(column) <= width:
            chosen.append(int(column) - 1)
        elif folded.count(column.casefold()) == 1:
            chosen.append(folded.index(column.casefold()))
        else:
            named = f"the headings are {', '.join(headings)!r:.200}, and " if headings else ""
            raise InputError(
                f"there is no single column {column!r:.40}; {named}positions run from 1 to {width}"
            )
    if not chosen or len(set(chosen)) < len(chosen):
        raise InputError("the columns must be one or more, and all different")
    return chosen


def find_layout(table: Table, columns: list[str] | None) -> Layout:
    width = len(table.numeric)
    headings = table.header[1] + ["?"] * (width - len(table.header[1])) if table.header else None
    roles = [role_of(heading) if heading != "?" else None for heading in headings or ["?"] * width]
    filled = {
        k for _, cells in table.rows for k, cell in enumerate(cells) if cell.lower() not in _MISSING
    }
    is_text = [not numeric for numeric in table.numeric]
    if columns is not None:
        chosen = chosen_columns(columns, headings, width)
        labels = [k for k in label_columns(roles, is_text) if k not in chosen and k in filled]
        if not labels and 0 not in chosen and 0 in filled and not headings:
            labels = [0]
        kinds = [roles[k] for k in chosen]
        geographic = set(kinds) == {"latitude", "longitude"}
        return Layout(
            chosen[:: -1 if geographic and kinds[0] == "longitude" else 1], labels, geographic
        )
    names = [heading if heading != "?" else "column" for heading in headings or ["?"] * width]
    layout = layout_from_headings(names, is_text, _REMEDY)
    coordinates, labels = layout.coordinates, [k for k in layout.labels if k in filled]
    if not coordinates:
        raise InputError(f"no column looks like a coordinate; {_REMEDY}")
    first = coordinates[0]
    if (
        len(coordinates) > 2
        and roles[first] is None
        and _holds_ids(table, first, coordinates[1:], names)
    ):
        coordinates, labels = coordinates[1:], [*labels, first]
    return Layout(coordinates, labels, layout.geographic)


def _holds_ids(table: Table, column: int, others: list[int], headings: list[str]) -> bool:
    rows = [cells for _, cells in table.rows]
    if len(rows) < _FEWEST_ROWS_FOR_IDS or (
        table.header and re.search(r"[0-9]$", headings[column])
    ):
        return False
    if not all(len(cells) > others[-1] and _INTEGER.fullmatch(cells[column]) for cells in rows):
        return False
    values = [int(cells[column]) for cells in rows]
    if values[0] in (0, 1) and values == list(range(values[0], values[0] + len(values))):
        message = f"column {column + 1} counts the rows, so it is read as ids; otherwise {_REMEDY}"
        warnings.warn(message, InputWarning, stacklevel=5)
        return True
    if len(set(values)) == len(values) and (
        max(values) - min(values) == len(values) - 1
        or not any(_INTEGER.fullmatch(cells[k]) for cells in rows for k in others)
    ):
        raise InputError(f"column {column + 1} may hold ids or a coordinate; {_REMEDY}")
    return False
