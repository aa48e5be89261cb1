"""Lists of pairs: two places and the distance between them, on each row."""

import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...validation.columns import names_axes
from ...validation.headings import (
    as_unit,
    end_of_pair,
    is_measure,
    qualified_axis,
    role_of,
    unit_of,
)
from ...validation.matrices import as_distances, check_matrix_size
from ...validation.numbers import as_numbers
from ..numbers import INTEGER, is_number, parse_number
from ..request import PAIRS, Request, counted, unclear, warn
from .cells import Grid, Row
from .coordinates import chosen_columns
from .squares import is_entry, parse_entries

_MOST_ROWS_ABOVE = 30
"""Titles, a count, a header and its units."""


@dataclass(frozen=True)
class _List:
    rows: list[Row]
    columns: list[int]
    """From, to, and the distance."""
    header: list[str] | None
    above: list[Row]


def read_pairs(grid: Grid, request: Request) -> Problem | None:
    """`None` if the table is not a list of pairs."""
    forced = request.format in PAIRS
    rows = [row for row in grid.rows if not (row[1][0][:1] in "#%" and _is_remark(row[1]))]
    found = _by_headings(rows, request) or _by_shape(rows, request)
    if found is None:
        if forced:
            raise InputError(
                "a list of pairs has two places and a distance on each row; choose those three "
                "with --columns (columns= in Python)"
            )
        return None
    first, second, measure = found.columns
    headed = found.header is not None and len(found.header[first]) > 1
    clear = forced or (headed and end_of_pair((found.header or [])[first]) == 0)
    if not clear and not _could_be_pairs(found):
        return None
    for line, cells in found.rows:
        if len(cells) <= max(first, second) or not (cells[first] and cells[second]):
            raise InputError(f"line {line} does not name two places")
        if len(cells) <= measure and grid.widths.get(line, 0) <= measure:
            raise InputError(f"line {line} has no distance")
    ends = [(_name(cells[first]), _name(cells[second])) for _, cells in found.rows]
    names = list(dict.fromkeys(name for pair in ends for name in pair))
    numbered = all(map(INTEGER.fullmatch, names))
    counts = next((cells for _, cells in found.above if all(map(INTEGER.fullmatch, cells))), None)
    if not clear and not _are_pairs(found, ends, numbered, counts):
        return None
    if counts and not {int(count) for count in counts} <= {len(names), len(ends)}:
        held = f"{len(names)} places and {len(ends)} pairs"
        raise InputError(f"it announces {' '.join(counts):.40}, but has {held}")
    check_matrix_size(len(names))
    _hint_at_spellings(names)
    return _problem(found, ends, sorted(names, key=int) if numbered else names, grid, request)


def _hint_at_spellings(names: list[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault("".join(name.casefold().rstrip(".").split()), name)
        if other != name:
            warn(f"{other!r:.40} and {name!r:.40} are read as two places")
            return


def _is_remark(cells: list[str]) -> bool:
    return cells[0] in ("#", "%") or not is_entry(cells[-1])


def _name(cell: str) -> str:
    """An id is the same however it is written: 7, 07, 7.0 or 7.000e+00."""
    if cell.isdigit() and cell.isascii() and cell[0] != "0":
        return cell
    value = parse_number(cell, False) if is_number(cell) else None
    if value is not None and abs(value) < 1e18 and value % 1 == 0:
        return str(int(value))
    return unicodedata.normalize("NFC", cell)


def _by_headings(rows: list[Row], request: Request) -> _List | None:
    for start, (_, header) in enumerate(rows[:_MOST_ROWS_ABOVE]):
        if any(map(is_number, header)) or start + 1 == len(rows):
            continue
        ends = [end_of_pair(heading) for heading in header[:100]]
        if not {0, 1} <= set(ends):
            continue
        forced, plain = request.format in PAIRS, {role_of(heading) for heading in header}
        if not forced and ({"x", "y"} <= plain or {"latitude", "longitude"} <= plain):
            return None
        body = rows[start + 1 :]
        units = body.pop(0)[1] if _is_units(body[0][1]) and len(body) > 1 else []
        header = [
            f"{name} ({units[k]})" if k < len(units) and units[k] else name
            for k, name in enumerate(header)
        ]
        columns = [ends.index(0), ends.index(1)]
        if request.columns is not None:
            chosen = chosen_columns(request.columns, rows[start][1], len(header))
            if len(chosen) == 3 and (forced or set(chosen[:2]) == set(columns)):
                return _List(body, chosen, header, rows[:start])
            one = len(chosen) == 1 and chosen[0] not in columns
            return _List(body, [*columns, *chosen], header, rows[:start]) if one else None
        others = [
            k
            for k, heading in enumerate(header[:100])
            if ends[k] is None
            and role_of(heading) not in ("index", "id")
            and not qualified_axis(heading)
            and any(k < len(cells) and is_number(cells[k]) for _, cells in body[:_MOST_ROWS_ABOVE])
        ]
        measures = [k for k in others if is_measure(header[k])] or others
        if len(measures) > 1:
            listed = " or ".join(header[k] for k in measures)
            raise InputError(
                f"it lists pairs, whose distance may be {listed:.100}; choose it with --columns "
                "(columns= in Python)"
            )
        return _List(body, [*columns, *measures], header, rows[:start]) if measures else None
    return None


def _is_units(cells: list[str]) -> bool:
    return all(cell in ("", "-") or as_unit(cell) for cell in cells)


def _by_shape(rows: list[Row], request: Request) -> _List | None:
    """Three columns, or three that the caller chose."""
    forced = request.format in PAIRS
    while rows and len(rows[-1][1]) == 1 and not is_number(rows[-1][1][0]):
        rows = rows[:-1]
    if not rows or (request.columns is not None and not forced):
        return None
    width = len(rows[len(rows) // 2][1])
    if width != 3 and (request.columns is None or len(request.columns) != 3):
        return None
    start = next(
        (
            k
            for k, (_, cells) in enumerate(rows[:_MOST_ROWS_ABOVE])
            if len(cells) == width and is_number(cells[-1])
        ),
        None,
    )
    if start is None:
        return None
    header = rows[start - 1][1] if start and len(rows[start - 1][1]) == width else None
    if header and not forced and _heads_points(header):
        return None
    columns = (
        [0, 1, 2] if request.columns is None else chosen_columns(request.columns, header, width)
    )
    return _List(rows[start:], columns, header, rows[:start]) if len(columns) == 3 else None


def _heads_points(header: list[str]) -> bool:
    return names_axes(header) or all(map(qualified_axis, header[1:])) or role_of(header[-1]) == "x"


def _could_be_pairs(found: _List) -> bool:
    """A quick look, which rules out nearly all tables of points."""
    sample = [cells for _, cells in found.rows[:: len(found.rows) // 200 + 1] if len(cells) > 2]
    ends = [_name(cells[k]) for cells in sample for k in found.columns[:2] if k < len(cells)]
    if not ends or len(found.rows) < 3:
        return False
    if all(name.isdigit() for name in ends):
        return True
    texts = [not is_number(name) for name in ends]
    return any(texts[::2]) and any(texts[1::2])


def _are_pairs(
    found: _List, ends: list[tuple[str, str]], numbered: bool, counts: list[str] | None
) -> bool:
    """Without headings that say so. Raises `InputError` if they could be points as well."""
    steps = [pair for pair in ends if pair[0] != pair[1]]
    degrees = Counter(name for pair in {frozenset(pair) for pair in steps} for name in pair)
    if not numbered:
        return bool({first for first, _ in steps} & {second for _, second in steps})
    measure = found.columns[2]
    zeros = [
        _name(cells[measure]) == "0" if measure < len(cells) else True for _, cells in found.rows
    ]
    loops_are_free = all(zero for pair, zero in zip(ends, zeros, strict=True) if pair[0] == pair[1])
    if len(set(ends)) < len(ends) or not loops_are_free or all(zeros) or len(degrees) < 3:
        return False
    if min(degrees.values()) == len(degrees) - 1:
        return True
    if counts == [str(len(degrees)), str(len(ends))]:
        return True
    ascending = all(int(first) < int(second) for first, second in steps)
    if len(steps) > 3 and (min(degrees.values()) > 1 or (ascending and len(steps) >= len(degrees))):
        message = "it may be points in three dimensions, or a list of numbered pairs with distances"
        raise unclear(message, "points", "pairs")
    return False


def _problem(
    found: _List, ends: list[tuple[str, str]], names: list[str], grid: Grid, request: Request
) -> Problem:
    measure = found.columns[2]
    cells = [(line, row[measure : measure + 1] or [""]) for line, row in found.rows]
    index = {name: k for k, name in enumerate(names)}
    listed: dict[tuple[int, int], tuple[int, float]] = {}
    for (first, second), (line, _), (value,) in zip(
        ends, cells, parse_entries(cells, grid.delimiter), strict=True
    ):
        if first == second:
            continue
        if value != value:
            raise InputError(f"line {line} has NaN; write inf if there is no way")
        value = np.inf if value is None else value
        step = index[first], index[second]
        before, known = listed.setdefault(
            (min(step), max(step)) if request.format == "edges" else step, (line, value)
        )
        if known != value:
            raise InputError(f"lines {before} and {line} give the same pair different distances")
    one_way = _is_one_way(listed, request)
    steps = {step: value for step, (_, value) in listed.items() if value != np.inf}
    values = as_numbers(list(steps.values()) or [0], "distances")
    matrix = np.zeros((len(names), len(names)), dtype=values.dtype)
    missing = np.ones(matrix.shape, dtype=np.bool_)
    sources, targets = np.array(list(steps), dtype=np.intp).reshape(-1, 2).T
    for where in [(sources, targets)] if one_way else [(sources, targets), (targets, sources)]:
        matrix[where], missing[where] = values[: len(steps)], False
    heading = found.header[measure] if found.header else ""
    source = (
        f"a list of {counted(len(listed), 'pair')}{'' if one_way else ', each taken both ways'}"
    )
    return request.matrix(
        as_distances(matrix, missing), source, labels=names, unit=unit_of(heading)
    )


def _is_one_way(listed: dict[tuple[int, int], tuple[int, float]], request: Request) -> bool:
    """Whether each row gives only its own direction. That shows where rows give the way back."""
    if request.format in ("edges", "arcs"):
        return request.format == "arcs"
    both = [(p, q) for p, q in listed if (q, p) in listed]
    if 2 * len(both) >= len(listed) or any(listed[p, q][1] != listed[q, p][1] for p, q in both):
        return True
    if both:
        line = listed[both[-1]][0]
        message = f"line {line} gives a way back, but most pairs have none, so they may be one-way"
        raise unclear(message, "edges", "arcs")
    return False
