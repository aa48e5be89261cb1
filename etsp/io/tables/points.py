"""Tables of points."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...problem import Problem, described, origin_of
from ...validation import limits
from ...validation.columns import Layout, names_axes
from ...validation.headings import as_unit, axes_in, is_detail, role_of, unit_of
from ...validation.numbers import LARGEST_EXACT, as_numbers
from ...validation.points import check_size
from ..degrees import hint_at_degrees, outside_degrees
from ..numbers import parse_number
from ..readings import Evidence, Reading, refusing
from ..request import Request, counted
from ..squares import hint_at_a_matrix
from .coordinates import chosen_columns, find_layout, hidden_numbers
from .grid import Grid
from .headers import with_fitting_header
from .layout import Table
from .marks import Numbers
from .names import with_whole_names
from .notation import parse_angle, split_unit
from .places import compound_columns, spread_compounds
from .sizes import too_wide

_TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}
_MOST_ROWS_OF_AXES = 10
"""Of a table that has a row for each axis, and a column for each point."""
_LEAST_GROUPED = 100
"""Beside a whole coordinate of that size, 1.500 may be 1500."""


def as_points(table: Table, request: Request) -> Reading:
    if table.width > limits.MOST_DIMENSIONS + 1:
        return Reading("points", "points", Evidence.NUMBERS, refusing(too_wide(table.line(0))))
    table = _upright(table)
    if not len(table.rows) or not any(table.numeric):
        return Reading("points", "points", Evidence.NONE, refusing(_lack_of_numbers(table)))
    headed = table.known and not table.borrowed and _names_coordinates(table, request)
    try:
        check_size(len(table.rows), 1)
        table = with_fitting_header(with_whole_names(table), request.columns)
    except InputError as fault:
        evidence = Evidence.HEADINGS if headed else Evidence.NUMBERS
        return Reading("points", "points", evidence, refusing(fault))
    summary = f"{counted(len(table.rows), 'point')} in {counted(sum(table.numeric), 'dimension')}"
    return Reading("points", summary, _evidence(table, request), lambda own: [_read(table, own)])


def _lack_of_numbers(table: Table) -> str:
    if len(table.rows) < 2:
        return "there is no row of coordinates"
    line, cells = table.grid.row(table.rows[len(table.rows) // 2], 20)
    return f"there is no row of coordinates, and line {line} has {' '.join(cells)!r:.60}"


def _upright(table: Table) -> Table:
    """Turned, if its rows begin with the names of axes."""
    grid = table.grid
    if len(grid) > _MOST_ROWS_OF_AXES or table.known:
        return table
    rows = [grid.row(row) for row in range(len(grid)) if grid.widths[row] > 2]
    headings = [cells[0] for _, cells in rows]
    lengths = {len(cells) for _, cells in rows}
    if not names_axes(headings) or len(lengths) > 1 or lengths.pop() <= len(rows) + 1:
        return table
    known = all(role_of(heading) or is_detail(heading) for heading in headings)
    if not known or len(table.rows) + bool(table.header) > len(rows):
        return table
    _, *points = zip(*(cells for _, cells in rows), strict=True)
    turned = Grid.of_rows((rows[-1].line, list(point)) for point in points)
    return Table(turned, np.arange(len(turned), dtype=np.int32), known=True).headed(headings)


def _names_coordinates(table: Table, request: Request) -> bool:
    if request.columns is None:
        headings = table.headings
        if table.borrowed:
            headings = [
                name for name, numeric in zip(headings, table.numeric, strict=False) if numeric
            ]
        return names_axes(headings)
    try:
        chosen = chosen_columns(request.columns, table.headings, table.columns)
    except InputError:
        return False
    return all(table.numeric[k] for k in chosen)


def _evidence(table: Table, request: Request) -> Evidence:
    if request.columns is not None:
        if not _names_coordinates(table, request):
            return Evidence.NONE
        return Evidence.HEADINGS if table.known else Evidence.NUMBERS
    if _names_coordinates(table, request):
        return Evidence.HEADINGS
    if any(len(axes_in(table.heading(k))) > 1 for k in compound_columns(table, request)):
        return Evidence.HEADINGS
    return Evidence.NONE if hidden_numbers(table) else Evidence.NUMBERS


def _read(table: Table, request: Request) -> Problem:
    source = None
    if columns := compound_columns(table, request):
        source = f"column {table.heading(columns[0]) or columns[0] + 1}"
        table.check_widths(columns[0] + 1)
        table, request = spread_compounds(table, columns), request._replace(columns=None)
    layout = _with_hemispheres(table, find_layout(table, request))
    check_size(len(table.rows), len(layout.coordinates))
    table.check_widths(max(layout.coordinates) + 1)
    _check_margins(table, request)
    points, unit = _coordinates(table, layout)
    if request.metric == "great_circle" or (layout.geographic and not request.metric):
        _check_degrees(table, points, unit)
    names = [table.heading(k) or str(k + 1) for k in layout.coordinates]
    listed = ", ".join(names) if len(names) < 5 else f"{names[0]} to {names[-1]}"
    problem = request.points(
        points,
        source or f"column{'s' * (len(names) > 1)} {listed:.200}",
        geographic=layout.geographic,
        unit=unit,
    )
    del points  # The problem has a copy, and the labels need the room.
    if layout.labels:
        labels = table.grid.each_text(table.grid.at(table.rows, layout.labels[0]))
        problem = described(problem, labels=tuple(labels))
    others = sorted(set(range(table.columns)) - set(layout.coordinates))
    request.warn_of_limits(map(table.heading, others))
    if request.keep_columns:
        problem = _with_columns(problem, table, [k for k in others if k not in layout.labels[:1]])
    if not layout.named and not layout.geographic:
        named_rows = bool(layout.labels) and not table.numeric[layout.labels[0]]
        hint_at_degrees(problem, request, named_rows)
        if table.header is None:
            hint_at_a_matrix((len(problem), len(names)), request)
    return problem


def _with_columns(problem: Problem, table: Table, columns: list[int]) -> Problem:
    kept = []
    for column in columns:
        texts = tuple(table.grid.each_text(table.grid.at(table.rows, column)))
        if table.heading(column) or any(texts):
            kept.append((table.heading(column) or f"column {column + 1}", texts))
    return described(problem, origin=origin_of(problem)._replace(other_columns=tuple(kept)))


def _check_margins(table: Table, request: Request) -> None:
    """The rows at the top and at the bottom."""
    count = len(table.rows)
    for line, cells in table.counts:
        if len(cells) == 2 and list(map(int, cells)) != [count, table.width]:
            raise InputError(f"line {line} has 2 values, but the table has {table.columns} columns")
        if int(cells[0]) != count:
            raise InputError(
                f"line {line} announces {int(cells[0])} points, but {count} rows follow"
            )
    line, cells = table.grid.row(table.rows[-1], 1)
    if cells[0].lower().rstrip(":") in _TOTALS:
        raise InputError(f"line {line} looks like a total, not a point; remove or rename it")
    if table.note:
        request.warn(table.note)


def _check_degrees(table: Table, points: NDArray[Any], unit: str | None) -> None:
    if points.shape[1] != 2:
        return
    if unit not in (None, "deg"):
        raise InputError(f"the coordinates are in {unit}, but great_circle needs degrees")
    if (row := outside_degrees(points.astype(np.float64, copy=False))) is not None:
        raise InputError(
            f"line {table.line(row)} is not a latitude and a longitude in degrees; set the order "
            "with --columns, or pass --metric euclidean"
        )


def _with_hemispheres(table: Table, layout: Layout) -> Layout:
    """Letters such as N and W show which column is the latitude, if the headings do not."""
    if layout.geographic or len(layout.coordinates) != 2:
        return layout
    sides = [(parse_angle(table.texts(k)[0]) or (0, ""))[1] for k in layout.coordinates]
    if not all(sides):
        return layout
    ordered = layout.coordinates[:: 1 if sides[0] in "NS" else -1]
    return dataclasses.replace(layout, coordinates=ordered, geographic=True)


def _coordinates(table: Table, layout: Layout) -> tuple[NDArray[Any], str | None]:
    """The points, and their unit if the table gives one."""
    columns = layout.coordinates
    units = {unit_of(table.heading(k)) for k in columns if len(table.heading(k)) > 1}
    units.update(as_unit(table.units[k]) for k in columns if k < len(table.units))
    numbers = Numbers(table.grid, table.grid.at(table.rows, columns), _LEAST_GROUPED)
    values: NDArray[Any] = numbers.values
    closer = ~(np.abs(values) <= limits.LARGEST_COORDINATE)
    closer[numbers.others] = True
    places, exact = np.flatnonzero(closer), {}
    for at, text in zip(places.tolist(), table.grid.each_text(numbers.cells[places]), strict=True):
        row, axis = divmod(at, len(columns))
        written, unit = split_unit(text)
        units.add(unit)
        value = parse_number(written, numbers.comma)
        angle = parse_angle(text) if value is None and layout.geographic else None
        if angle and angle[1] in ("NS", "EW")[axis]:
            value = angle[0]
        if value is None or not abs(value) <= limits.LARGEST_COORDINATE:
            fault = _fault(text, value, numbers.comma)
            raise InputError(f"line {table.line(row)}, column {columns[axis] + 1}{fault}")
        values[at] = value
        if abs(value) >= LARGEST_EXACT and not isinstance(value, float):
            exact[at] = value
    if exact:
        values = as_numbers(
            [exact.get(at, value) for at, value in enumerate(values.tolist())], "points"
        )
    known = sorted(filter(None, units))
    if len(known) > 1:
        raise InputError(f"the coordinates mix the units {known[0]} and {known[1]}; convert them")
    return values.reshape(-1, len(columns)), known[0] if known else None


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
