"""Tables of points."""

import dataclasses
from typing import Any

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...validation import limits
from ...validation.columns import Layout
from ...validation.headings import as_unit, unit_of
from ...validation.points import check_size
from ..numbers import parse_number, uses_decimal_comma
from ..request import Request, warn
from .cells import Grid
from .coordinates import find_layout
from .layout import Table, find_table
from .notation import parse_angle, split_unit
from .places import look_like_degrees, outside_degrees, spread_compounds


def read_points(grid: Grid, request: Request) -> Problem:
    grid, source = spread_compounds(grid, request)
    if source:
        request = request._replace(columns=None)
    table = find_table(grid.rows, grid.delimiter is None, request.columns)
    layout = _with_hemispheres(table, find_layout(table, request))
    check_size(len(table.rows), len(layout.coordinates))
    _check_widths(table, max(layout.coordinates) + 1)
    points, unit = _coordinates(table, layout, grid.delimiter)
    labels = None
    if layout.labels:
        column = layout.labels[0]
        labels = [row[column] if column < len(row) else "" for _, row in table.rows]
    on_sphere = request.metric == "great_circle" or (layout.geographic and not request.metric)
    if on_sphere and len(layout.coordinates) == 2:
        if unit not in (None, "deg"):
            raise InputError(f"the coordinates are in {unit}, but great_circle needs degrees")
        if (row := outside_degrees(np.array(points, dtype=np.float64))) is not None:
            raise InputError(
                f"line {table.rows[row][0]} is not a latitude and a longitude in degrees; set the "
                "order with --columns, or pass --metric euclidean"
            )
    names = [table.heading(k) or str(k + 1) for k in layout.coordinates]
    listed = ", ".join(names) if len(names) < 5 else f"{names[0]} to {names[-1]}"
    problem = request.points(
        points,
        source or f"column{'s' * (len(names) > 1)} {listed:.200}",
        labels=labels,
        geographic=layout.geographic,
        unit=unit,
    )
    if not layout.named and not layout.geographic:
        named_rows = bool(layout.labels) and not table.numeric[layout.labels[0]]
        hint_at_degrees(problem, request, named_rows)
    return problem


def hint_at_degrees(problem: Problem, request: Request, labelled: bool) -> None:
    points = problem.points
    if not request.metric and points is not None and look_like_degrees(points, labelled):
        warn(
            "the coordinates look like degrees, but nothing says so, and they are measured in "
            "the plane; for latitude and then longitude, pass --metric great_circle (metric= "
            "in Python)"
        )


def _with_hemispheres(table: Table, layout: Layout) -> Layout:
    """Letters such as N and W show which column is the latitude, if the headings do not."""
    first = table.rows[0][1]
    if layout.geographic or len(layout.coordinates) != 2 or max(layout.coordinates) >= len(first):
        return layout
    sides = [(parse_angle(first[k]) or (0, ""))[1] for k in layout.coordinates]
    if not all(sides):
        return layout
    ordered = layout.coordinates[:: 1 if sides[0] in "NS" else -1]
    return dataclasses.replace(layout, coordinates=ordered, geographic=True)


def _check_widths(table: Table, needed: int) -> None:
    """Only a column that is no coordinate may be missing at the end of a row."""
    width = len(table.numeric)
    for line, cells in table.rows:
        if not needed <= len(cells) <= width:
            raise InputError(
                f"line {line} has {len(cells)} values, but the table has {width} columns"
            )


def _coordinates(
    table: Table, layout: Layout, delimiter: str | None
) -> tuple[list[list[Any]], str | None]:
    """The points, and their unit if the table gives one."""
    units = {unit_of(table.heading(k)) for k in layout.coordinates}
    units.update(as_unit(table.units[k]) for k in layout.coordinates if k < len(table.units))
    cells = ((line, split_unit(row[k])[0]) for line, row in table.rows for k in layout.coordinates)
    comma = uses_decimal_comma(cells, delimiter)
    sides = ("NS", "EW") if layout.geographic else (None,) * len(layout.coordinates)

    def coordinate(cell: str, line: int, column: int, allowed: str | None) -> Any:
        value = parse_number(cell, comma)
        if value is None:
            cell, unit = split_unit(cell)
            units.add(unit)
            value = parse_number(cell, comma)
        if value is None and allowed and (angle := parse_angle(cell)) and angle[1] in allowed:
            value = angle[0]
        if value is None or not abs(value) <= limits.LARGEST_COORDINATE:
            raise InputError(f"line {line}, column {column + 1}{_fault(cell, value, comma)}")
        return value

    columns = list(zip(layout.coordinates, sides, strict=True))
    points = [
        [coordinate(row[k], line, k, side) for k, side in columns] for line, row in table.rows
    ]
    known = sorted(filter(None, units))
    if len(known) > 1:
        raise InputError(f"the coordinates mix the units {known[0]} and {known[1]}; convert them")
    return points, known[0] if known else None


def _fault(cell: str, value: Any, decimal_comma: bool) -> str:
    if not cell:
        return ": the cell is empty"
    if value is not None:
        cause = "NaN" if value != value else "infinity" if "inf" in cell.lower() else f"{cell:.40}"
        return (
            f" has {cause}; coordinates must be finite and at most {limits.LARGEST_COORDINATE:g} "
            "in size"
        )
    if parse_number(cell, not decimal_comma) is not None:
        return f": {cell!r:.40} has another decimal mark than the numbers before it"
    return f": {cell!r:.40} is not a number"
