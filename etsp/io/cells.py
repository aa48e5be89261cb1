"""Splitting the text of a table into cells, by a delimiter that is found by trying each."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TypeAlias

from ..errors import InputError
from ..validation import limits
from .numbers import is_number

Row: TypeAlias = tuple[int, list[str]]
"""A line number, and the cells up to the last that is not empty."""

_DELIMITERS = ("\t", ";", ",", "|", None)
"""`None` stands for runs of spaces."""
_SAMPLED_ROWS = 200
"""Enough to tell the separator, without splitting a large file several times."""
_EXCEL_HINT = re.compile(r'"?sep=([^"\n])"?[ \t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"([^"]{0,1000})"(?!\S)|(\S+)')


def split_cells(text: str) -> tuple[str | None, list[Row]]:
    """The delimiter, and the rows that are not empty."""
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1].strip(" ") or None, text[hint.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(text, delimiter))
    rows, cells = [], 0
    for row in _rows(text, delimiter):
        rows.append(row)
        cells += len(row[1])
        if len(rows) > limits.MOST_POINTS + _SAMPLED_ROWS or cells > limits.MOST_COORDINATES:
            raise InputError(
                f"line {row[0]} is past the limit of {limits.MOST_POINTS:,} points or "
                f"{limits.MOST_COORDINATES:,} values"
            )
    return delimiter, rows


def _rows(text: str, delimiter: str | None) -> Iterator[Row]:
    if delimiter is None or '"' not in text:
        for number, line in enumerate(io.StringIO(text), 1):
            if delimiter is None and '"' in line:
                cells = [quoted or word for quoted, word in _WORD.findall(line)]
            else:
                cells = line.split(delimiter, 2 * limits.MOST_DIMENSIONS)
            if cells := _trimmed(cells):
                yield number, cells
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells := _trimmed(cells):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: a quotation mark is not closed ({error})") from None


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip().strip("\ufeff\u200b") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _fit(text: str, delimiter: str | None) -> tuple[float, float]:
    """How much of a sample becomes numbers, and how many rows then have the same count of them."""
    try:
        sample = [cells for _, cells in islice(_rows(text, delimiter), _SAMPLED_ROWS)]
    except InputError:
        return -1, 0
    numbers = [[cell for cell in cells[:_SAMPLED_ROWS] if is_number(cell)] for cells in sample]
    if not any(numbers):
        return 0, 0
    count, rows = Counter(len(found) for found in numbers if found).most_common(1)[0]
    several = count > 1
    if delimiter in ("\t", ";", "|") and several:
        return 3 + rows / len(sample), 0  # These are seldom in a table for any other reason.
    digits = sum(len(cell) + 1 for found in numbers for cell in found)
    return several + digits / sum(
        len(cell) + 1 for cells in sample for cell in cells[:_SAMPLED_ROWS]
    ), rows
