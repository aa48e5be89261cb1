"""Splitting the text of a table into cells, by a delimiter that is found by trying each."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import TypeAlias

from ...errors import InputError
from ...validation import limits
from ..batch_writing import TOUR_MARK
from .notation import is_coordinate, split_compound

Row: TypeAlias = tuple[int, list[str]]
"""A line number, and the cells up to the last that is not empty."""

_DELIMITERS = ("\t", ";", ",", "|", None)
"""`None` stands for runs of spaces."""
_SAMPLED_ROWS = 200
"""Enough to tell the separator, without splitting a large file several times."""
_MOST_CELLS = 400_000
"""On a line: enough for an instance of 100,000 points with its tour."""
_BLOCK = 2**21
"""In characters. The text is taken in so many at a time, and the first are the sample."""
_MOST_WIDE_CELLS = 500_000
"""In rows that are too wide for a point or a matrix. A comment or a header may have some."""
_FIRST_ROWS = 20
"""Among them, a batch has a tour, and a matrix that is wrapped at any width has its count."""
_EXCEL_HINT = re.compile(r'"?sep=([^"\n])"?[ \t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"([^"]{0,1000})"(?!\S)|(\S+)')


class TooWideError(InputError):
    pass


@dataclass(frozen=True)
class Grid:
    """The rows of a table that are not empty."""

    rows: list[Row]
    delimiter: str | None
    widths: dict[int, int] = field(default_factory=dict)
    """By line: how many cells a row had, where the last of them were empty."""

    @classmethod
    def of_values(cls, rows: list[Row]) -> "Grid":
        """For a file that is not text, where every row has all columns."""
        width = max((len(cells) for _, cells in rows), default=0)
        return cls(rows, "\t", {line: width for line, cells in rows if len(cells) < width})


def split_cells(text: str, batch: bool = False) -> Grid:
    """With `batch`, the caller has said that a row is a whole instance."""
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1].strip(" ") or None, text[hint.end() - 1 :]
    else:
        # All those that the text lacks would split it alike.
        absent = [mark for mark in _DELIMITERS if mark and mark not in text][1:]
        tried = (mark for mark in _DELIMITERS if mark not in absent)
        sample = next(_blocks(text), "")
        delimiter = max(tried, key=lambda delimiter: _fit(sample, delimiter))
    if _fewest_cells(text, delimiter or " ") > limits.MOST_COORDINATES:
        raise InputError(f"it has more than the limit of {limits.MOST_COORDINATES:,} values")
    rows, cells, wide = [], 0, 0
    widths: dict[int, int] = {}
    for row in _rows(text, delimiter, widths):
        rows.append(row)
        cells += len(row[1])
        if len(row[1]) > limits.MOST_DIMENSIONS + 1 and not batch:
            wide += len(row[1])
            if wide > _MOST_WIDE_CELLS and not (batch := _may_be_wide(rows[:_FIRST_ROWS])):
                raise TooWideError(
                    f"line {row[0]} has more than the limit of {limits.MOST_DIMENSIONS:,} "
                    "dimensions; if each line is an instance, pass --format batch (format= in "
                    "Python)"
                )
        if len(rows) > limits.MOST_POINTS + _SAMPLED_ROWS or cells > limits.MOST_COORDINATES:
            raise InputError(
                f"line {row[0]} is past the limit of {limits.MOST_POINTS:,} points or "
                f"{limits.MOST_COORDINATES:,} values"
            )
    return Grid(rows, delimiter, widths)


def _fewest_cells(text: str, mark: str) -> int:
    """That are not empty. It takes a moment, where splitting them would take gigabytes."""
    if len(text) < 2 * limits.MOST_COORDINATES:
        return 0
    return text.count(mark) - 2 * text.count(2 * mark) - 2 * text.count("\n")


def _may_be_wide(rows: list[Row]) -> bool:
    return any(
        (len(cells) == 1 and is_coordinate(cells[0])) or TOUR_MARK in map(str.lower, cells)
        for _, cells in rows
    )


def _blocks(text: str) -> Iterator[str]:
    """Of whole lines. `StringIO` takes four bytes for each character, so it gets no more."""
    begin = 0
    while begin < len(text):
        end = text.find("\n", begin + _BLOCK) + 1 or len(text)
        yield text[begin:end]
        begin = end


def _rows(text: str, delimiter: str | None, widths: dict[int, int]) -> Iterator[Row]:
    for number, written in _split(text, delimiter):
        if cells := trimmed(written):
            if len(cells) < len(written):
                widths[number] = len(written)
            yield number, cells


def _split(text: str, delimiter: str | None) -> Iterator[Row]:
    lines = chain.from_iterable(map(io.StringIO, _blocks(text)))
    if delimiter is None or '"' not in text:
        for number, line in enumerate(lines, 1):
            if delimiter is None and '"' in line:
                yield number, [quoted or word for quoted, word in _WORD.findall(line)]
            else:
                yield number, line.split(delimiter, _MOST_CELLS)
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: a quotation mark is not closed ({error})") from None


def trimmed(cells: list[str]) -> list[str]:
    cells = list(map(str.strip, cells))
    if not "".join(cells).isascii():
        cells = [cell.strip("\ufeff\u200b") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _fit(text: str, delimiter: str | None) -> tuple[float, float]:
    """How much of a sample becomes numbers, and how many rows then have the same count of them."""
    try:
        sample = [cells for _, cells in islice(_rows(text, delimiter, {}), _SAMPLED_ROWS)]
    except InputError:
        return -1, 0
    numbers = [list(filter(is_coordinate, cells[:_SAMPLED_ROWS])) for cells in sample]
    whole = [
        _parts(cells[:_SAMPLED_ROWS]) if len(found) < len(cells) else []
        for cells, found in zip(sample, numbers, strict=True)
    ]
    if 3 * sum(map(bool, whole)) >= len(sample):
        numbers = [plain + parts for plain, parts in zip(numbers, whole, strict=True)]
    if not any(numbers):
        return 0, 0
    count, rows = Counter(len(found) for found in numbers if found).most_common(1)[0]
    counts = sorted(len(found) for found in numbers if found)
    several = max(count, counts[len(counts) // 2]) > 1  # No two rows of a triangle are alike.
    if delimiter in ("\t", ";", "|") and several:
        return 3 + rows / len(sample), 0  # These are seldom in a table for any other reason.
    digits = sum(len(cell) + 1 for found in numbers for cell in found)
    characters = sum(len(cell) + 1 for cells in sample for cell in cells[:_SAMPLED_ROWS])
    return several + digits / characters, rows


def _parts(cells: list[str]) -> list[str]:
    """Of the cells that hold a whole point. A line would always pass for one, unless it is WKT."""
    if len(cells) == 1 and "POINT" not in cells[0][:30].upper():
        return []
    return [part for one in map(split_compound, cells) if one for part in one.parts]
