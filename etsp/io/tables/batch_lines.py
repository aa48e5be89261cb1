"""Batches with one instance on each line: its coordinates, and perhaps "output" and a tour."""

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...support.arrays import Indices
from ..batch_writing import TOUR_MARK
from ..readings import Evidence, Reading, refusing
from ..request import Request
from .distances import read_distances
from .grid import TEXT, Grid
from .notation import is_figure
from .remarks import Content

_FEWEST_NUMBERS = 20
"""On a line with no tour. Fewer are more likely one point than an instance."""
_SAMPLED_ROWS = 10


def as_batch(content: Content, request: Request) -> Reading | None:
    grid, top = content.grid, content.rows[:_SAMPLED_ROWS]
    numeric = grid.hold(grid.at(top, [0, 1]), is_figure).all(axis=1)
    rows = content.rows[int(numeric.argmax()) :]
    summary = "an instance on each line"
    if (_tour_marks(grid, top[numeric]) < grid.widths[top[numeric]]).any():
        evidence = Evidence.HEADINGS
        if not request.allows("batch") or request.columns is not None:
            fault = "it is a batch of instances with their tours, and can only be read as that"
            return Reading("batch", summary, evidence, refusing(fault))
    elif request.format == "batch":
        if not numeric.any():
            return Reading(
                "batch", summary, Evidence.NONE, refusing("there is no row of coordinates")
            )
        evidence = Evidence.NUMBERS
    elif request.format is None and request.columns is None and _fills_unit_square(grid, top):
        evidence = Evidence.NUMBERS
    else:
        return None
    return Reading("batch", summary, evidence, lambda own: _read(content, rows, own))


def _fills_unit_square(grid: Grid, rows: Indices) -> bool:
    width = grid.widths[rows[0]]
    if not grid.by_spaces or width < _FEWEST_NUMBERS or width % 2:
        return False
    values = grid.values(grid.cells_of(rows))
    return bool(((values >= 0) & (values <= 1)).all())


def _tour_marks(grid: Grid, rows: Indices) -> Indices:
    """By row: the column of the word that ends the coordinates, or else its width."""
    cells = grid.cells_of(rows)
    cells = cells[grid.sorts[cells] == TEXT]
    marks = cells[grid.hold(cells, lambda text: text.lower() == TOUR_MARK)][::-1]
    ends, marked = grid.widths.copy(), grid.rows_of(marks)
    ends[marked] = marks - grid.starts[marked]
    return ends[rows]


def _read(content: Content, rows: Indices, request: Request) -> list[Problem]:
    grid = content.grid
    for row in content.rows[: len(content.rows) - len(rows)]:
        if grid.widths[row] > 2 and 2 * grid.hold(grid.cells_of(row[None]), is_figure).mean() > 1:
            raise InputError(f"line {grid.lines[row]} does not begin with coordinates")
    ends = _tour_marks(grid, rows)
    cells, widths = grid.cells_of(rows), grid.widths[rows]
    columns = cells - np.repeat(grid.starts[rows], widths)
    entries = read_distances(grid, cells[columns < np.repeat(ends, widths)])
    lines = [f"line {line}" for line in grid.lines[rows].tolist()]
    bounds = np.cumsum(ends)
    if entries.blank.any():
        at = int(np.searchsorted(bounds, entries.blank.argmax(), "right"))
        raise InputError(f"{lines[at]} lacks a coordinate")
    stops = grid.values(cells[columns > np.repeat(ends, widths)]).tolist()
    lasts = np.cumsum(np.maximum(widths - ends - 1, 0)).tolist()
    shapes = [
        _shape(line, end, len(set(stops[first:last])))
        for line, end, first, last in zip(lines, ends.tolist(), [0, *lasts], lasts, strict=False)
    ]
    if len(set(shapes)) == 1 and entries.values.dtype != object:
        return request.batch(entries.values.reshape(len(rows), *shapes[0]), lines, lines)
    problems: list[Problem] = []
    for line, shape, values in zip(
        lines, shapes, np.split(entries.values, bounds[:-1]), strict=True
    ):
        own = request._replace(name=f"{request.name}[{len(problems)}]")
        try:
            problems.append(own.points(values.reshape(shape), line))
        except InputError as error:
            raise InputError(f"{line}: {error}") from None
    return problems


def _shape(line: str, numbers: int, stops: int) -> tuple[int, int]:
    size = stops or numbers // 2
    if not size or numbers not in ((2 * size, 3 * size) if stops else (2 * size,)):
        fit = f"a tour of {size} points" if stops else "pairs of coordinates"
        raise InputError(f"{line} has {numbers} numbers, which do not fit {fit}")
    return size, numbers // size
