"""Batches with one instance on each line: its coordinates, and perhaps "output" and a tour."""

import contextlib
import itertools

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...support.arrays import Floats
from ...validation.numbers import is_within
from ..batch_writing import TOUR_MARK
from ..numbers import is_number
from ..request import Request, unclear
from .cells import Grid, Row
from .squares import parse_entries

_LONGEST_NUMBER = 40
"""In characters. Anything longer gets a closer look."""
_FEWEST_NUMBERS = 20
"""On a line with no tour. Fewer are more likely one point than an instance."""


def read_batch_lines(grid: Grid, request: Request) -> list[Problem] | None:
    """`None` if the table is not such a batch."""
    rows = [row for row in grid.rows if not row[1][0].startswith("#")]
    marked = any(_tour_at(cells) and is_number(cells[0]) for _, cells in rows[:10])
    if not marked and request.format != "batch":
        _refuse_if_unclear(grid)
        return None
    request.require("a batch of instances", "batch")
    while rows and not all(map(is_number, rows[0][1][:2])):
        rows.pop(0)
    if not rows:
        raise InputError("there is no row of coordinates")
    ends = [_tour_at(cells) or len(cells) for _, cells in rows]
    if (array := _as_array(rows, ends)) is not None:
        lines = [f"line {line}" for line, _ in rows]
        return request.batch(array, lines, lines)
    numbers = parse_entries(
        [(line, cells[:end]) for (line, cells), end in zip(rows, ends, strict=True)], None
    )
    problems: list[Problem] = []
    for (line, cells), end, values in zip(rows, ends, numbers, strict=True):
        tour = cells[end + 1 :]
        size = len(set(tour)) or end // 2
        if not size or None in values or end not in ((2 * size, 3 * size) if tour else (2 * size,)):
            stops = f"a tour of {size} points" if tour else "pairs of coordinates"
            raise InputError(f"line {line} has {end} numbers, which do not fit {stops}")
        points = [values[k : k + end // size] for k in range(0, end, end // size)]
        own = request._replace(name=f"{request.name}[{len(problems)}]")
        try:
            problems.append(own.points(points, f"line {line}"))
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    return problems


def _as_array(rows: list[Row], ends: list[int]) -> Floats | None:
    """The quick way, for instances of one shape whose numbers are short and in Python's form."""
    end, pairs = ends[0], zip(rows, ends, strict=True)
    shapes = {(own, len(set(cells[own + 1 :]))) for (_, cells), own in pairs}
    stops = next(iter(shapes))[1]
    size = stops or end // 2
    if len(shapes) > 1 or not size or end not in (2 * size, (3 if stops else 2) * size):
        return None
    words = list(itertools.chain.from_iterable(cells[:end] for _, cells in rows))
    if "_" in "".join(words) or max(map(len, words)) > _LONGEST_NUMBER:
        return None
    try:
        numbers = np.fromiter(map(float, words), np.float64, len(words))
    except ValueError:
        return None
    return numbers.reshape(len(rows), size, -1) if is_within(numbers, 1e15) else None


def _tour_at(cells: list[str]) -> int:
    """The place of the word that ends the coordinates, or 0."""
    with contextlib.suppress(ValueError):
        return cells.index(TOUR_MARK, 2)
    return next((k for k, cell in enumerate(cells) if k > 1 and cell.lower() == TOUR_MARK), 0)


def _refuse_if_unclear(grid: Grid) -> None:
    cells = grid.rows[0][1]
    if grid.delimiter is not None or len(cells) < _FEWEST_NUMBERS or len(cells) % 2:
        return
    try:
        in_unit_square = all(0 <= float(cell) <= 1 for _, row in grid.rows[:10] for cell in row)
    except ValueError:
        return
    if in_unit_square:
        message = (
            f"each line may be a point in {len(cells)} dimensions, or {len(cells) // 2} points"
        )
        raise unclear(message, "points", "batch")
