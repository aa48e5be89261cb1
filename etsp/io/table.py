"""Tables of points: CSV, TSV and plain text."""

import numpy as np

from ..errors import InputError
from ..problem import Problem
from ..validation import limits
from ..validation.values import check_size
from .cells import split_cells
from .numbers import parse_number, uses_decimal_comma
from .table_layout import Table, find_layout, find_table


def read_table(text: str, name: str, metric: str | None, columns: list[str] | None) -> Problem:
    delimiter, rows = split_cells(text)
    if not rows:
        raise InputError("it is empty")
    check_size(1, max(len(cells) for _, cells in rows))
    table = find_table(rows, delimiter is None, columns)
    layout = find_layout(table, columns)
    check_size(len(table.rows), len(layout.coordinates))
    _check_widths(table, max(layout.coordinates) + 1)
    cells = ((line, row[k]) for line, row in table.rows for k in layout.coordinates)
    comma = uses_decimal_comma(cells, delimiter)
    points = np.empty((len(table.rows), len(layout.coordinates)))
    for index, (line, row) in enumerate(table.rows):
        points[index] = [_coordinate(row[k], comma, line, k) for k in layout.coordinates]
    labels = None
    if layout.labels:
        labels = [
            row[layout.labels[0]] if layout.labels[0] < len(row) else "" for _, row in table.rows
        ]
    metric = metric or ("great_circle" if layout.geographic else "euclidean")
    if metric == "great_circle" and points.shape[1] == 2 and (np.abs(points) > (90, 360)).any():
        line = table.rows[(np.abs(points) > (90, 360)).any(axis=1).argmax()][0]
        raise InputError(
            f"line {line} is not a latitude and a longitude in degrees; set the order with "
            "--columns"
        )
    return Problem(points, metric, name=name, labels=labels)


def _check_widths(table: Table, needed: int) -> None:
    """Only a column that is no coordinate may be missing at the end of a row."""
    width = len(table.numeric)
    for line, cells in table.rows:
        if not needed <= len(cells) <= width:
            raise InputError(
                f"line {line} has {len(cells)} values, but the table has {width} columns"
            )


def _coordinate(cell: str, decimal_comma: bool, line: int, column: int) -> float:
    value = parse_number(cell, decimal_comma)
    if value is None:
        mixed = parse_number(cell, not decimal_comma) is not None
        cause = (
            "has another decimal mark than the numbers before it" if mixed else "is not a number"
        )
        raise InputError(
            f"line {line}, column {column + 1}: "
            f"{f'{cell!r:.40} {cause}' if cell else 'the cell is empty'}"
        )
    if not abs(value) <= limits.LARGEST_COORDINATE:
        cause = "NaN" if value != value else "infinity" if "inf" in cell.lower() else f"{cell:.40}"
        raise InputError(
            f"line {line}, column {column + 1} has {cause}; coordinates must be finite and at most "
            f"{limits.LARGEST_COORDINATE:g} in size"
        )
    return value
