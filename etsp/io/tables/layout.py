"""Which rows of a table of points are data, and which is its header."""

import re
from collections import Counter
from dataclasses import dataclass, field

from ...errors import InputError
from ...validation.columns import names_axes
from ...validation.headings import as_unit, qualified_axis, role_of
from ..numbers import INTEGER, is_number
from .cells import Row
from .notation import is_coordinate

_SAMPLED_ROWS = 500
"""Enough to tell what each column holds."""
_MOST_ROWS_ABOVE = 50
"""Titles and comments, before a header."""
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|#NV")
_TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}


@dataclass
class Table:
    header: Row | None
    rows: list[Row]
    numeric: list[bool]
    """For each column."""
    units: list[str] = field(default_factory=list)
    """The row of them below the header, if there is one."""

    def heading(self, column: int) -> str:
        """Empty if the column has none."""
        cells = self.header[1] if self.header else []
        return cells[column] if column < len(cells) and cells[column] != "?" else ""

    def is_blank(self, column: int) -> bool:
        """Whether the header leaves the column's place empty, as pandas does for its index."""
        return self.header is not None and self.header[1][column : column + 1] == [""]


def find_table(rows: list[Row], spaces: bool, columns: list[str] | None) -> Table:
    """Set titles, comments, a count and the header apart from the data."""
    if spaces and (aligned := _below_a_full_header(rows)):
        rows, spaces = aligned, False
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
    units = next(
        (row for row in above if header and row[0] > header[0] and _is_units(row[1])), None
    )
    above = [row for row in above if row is not units]
    data = [row for row in above if not _is_preamble(*row, data, len(numeric), header)] + data
    width = max(len(numeric), len(header[1]) if header else 0)
    return Table(
        header, data, numeric + [False] * (width - len(numeric)), units[1] if units else []
    )


def _below_a_full_header(rows: list[Row]) -> list[Row] | None:
    """The rows from a header on that names axes and has a word for each word of every row.

    Placement files are such. Their several columns of text must not be joined into one name.
    """
    for k, (line, cells) in enumerate(rows[:_MOST_ROWS_ABOVE]):
        if is_number(cells[-1]):
            continue
        words = " ".join(cells).lstrip("# ")
        for header in (words.split(), re.findall(r"\S+(?: [XY]\b\S*)?", words)):
            if not names_axes(header):
                continue
            body = [
                row
                for row in rows[k + 1 :]
                if not _opens_comment(row[1][0]) or len(row[1]) == len(header)
            ]
            if body and all(len(row) == len(header) for _, row in body):
                return [*(row for row in rows[:k] if len(row[1]) == 1), (line, header), *body]
    return None


def _is_units(cells: list[str]) -> bool:
    units = sum(as_unit(cell) is not None or cell == "-" for cell in cells)
    return not any(map(is_coordinate, cells)) and units >= min(2, len(cells))


def _numeric_columns(sample: list[Row]) -> list[bool]:
    sample = [row for row in sample if any(map(is_coordinate, row[1]))]
    if not sample:
        raise InputError("there is no row of coordinates")
    width = max(Counter(len(cells) for _, cells in sample).items(), key=lambda item: item[::-1])[0]
    full = [cells for _, cells in sample if len(cells) == width]
    return [2 * sum(is_coordinate(cells[k]) for cells in full) >= len(full) for k in range(width)]


def _joined(row: Row) -> Row:
    """Where spaces part the cells, the words of a name are put together again."""
    cells: list[list[str]] = []
    after_word = False
    for cell in row[1]:
        word = not is_coordinate(cell)
        if word and after_word:
            cells[-1].append(cell)
        else:
            cells.append([cell])
        after_word = word
    return row[0], [" ".join(words) for words in cells]


def _is_data(cells: list[str], numbers: int, starts_numeric: bool) -> bool:
    return sum(map(is_coordinate, cells)) >= numbers and not _is_comment(
        cells, numbers, starts_numeric
    )


def _is_comment(cells: list[str], numbers: int, starts_numeric: bool) -> bool:
    """A name may start with "#" too, but then numbers follow it."""
    return _opens_comment(cells[0]) and (starts_numeric or sum(map(is_coordinate, cells)) < numbers)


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
            and not any(map(is_coordinate, cells))
        ):
            fitting.append((sum(map(_is_known, cells)), not _is_units(cells), line, cells, row))
    if not fitting:
        return None
    *_, line, cells, row = max(fitting)
    above.remove(row)
    return line, cells


def _is_known(heading: str) -> bool:
    return role_of(heading) not in (None, "index") or qualified_axis(heading) is not None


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
    if len(data) > 2 and not any(INTEGER.fullmatch(cell) for _, row in data[1:] for cell in row):
        raise InputError(
            f"line {line} may be a point or the headings {','.join(cells):.40}; pass --columns "
            "with those headings, or with positions counted from 1 if it is a point"
        )
    return None


def _is_preamble(
    line: int, cells: list[str], data: list[Row], width: int, header: Row | None
) -> bool:
    """Whether a row above the data can be passed over: only if it is no damaged point."""
    if len(cells) == 1 and INTEGER.fullmatch(cells[0]):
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
        header or is_coordinate(cells[0]) or (len(cells) == width and _has_coordinates(line, cells))
    ):
        return False
    return True


def _has_coordinates(line: int, cells: list[str]) -> bool:
    """A title of several words may have a whole number, such as a year, but hardly a fraction."""
    numbers = list(filter(is_coordinate, cells))
    is_title = len(_joined((line, cells))[1]) < len(cells)
    return bool(numbers) and not (is_title and all(map(INTEGER.fullmatch, numbers)))
