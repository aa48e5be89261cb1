"""Lists of pairs: two places and the distance between them, on each row."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...validation.headings import unit_of, words_of
from ..graphs import Graph, name_of
from ..readings import Evidence, Reading, refusing
from ..request import PAIRS, Request
from ..squares import MINUS_ONE
from .distances import read_distances
from .grid import EMPTY
from .layout import Table
from .names import with_numbered_ends
from .notation import is_figure
from .pair_columns import PairColumns, find_columns, is_backwards, with_units_in_header
from .remarks import is_remark

_MOST_WORDS = 50
"""Of a remark, that are looked at."""
_ONE_WAY = dict.fromkeys(("directed", "true", "yes", "1", "t", "y"), True) | dict.fromkeys(
    ("undirected", "mutual", "false", "no", "0", "f", "n", ""), False
)
"""What a column that tells the ways of each road may hold."""


def as_pairs(table: Table, request: Request) -> Reading | None:
    table = with_units_in_header(with_numbered_ends(table))
    found = find_columns(table, request)
    forced = request.format in PAIRS
    if found is None and forced:
        fault = (
            "a list of pairs has two places and a distance on each row; choose those three with "
            "--columns (columns= in Python)"
        )
        return Reading("pairs", "a list of pairs", Evidence.NONE, refusing(fault))
    if found is None or (found.evidence == Evidence.NONE and not forced):
        return None
    evidence = max(found.evidence, Evidence.NUMBERS)
    summary = "a list of numbered pairs with distances"
    return Reading("pairs", summary, evidence, lambda own: [_read(table, found, own)])


def _read(table: Table, columns: PairColumns, request: Request) -> Problem:
    if len(columns.measures) > 1:
        listed = " or ".join(table.heading(k) or f"column {k + 1}" for k in columns.measures)
        raise InputError(
            f"it lists pairs, whose distance may be {listed:.100}; choose it with --columns "
            "(columns= in Python)"
        )
    table = _without_closing_remark(table, request)
    _check_rows(table, columns)
    grid = table.grid
    starts, ends = (grid.each_text(grid.at(table.rows, k)) for k in columns.ends)
    lengths, unit = _lengths(table, columns, request)
    back = _lengths_back(table, lengths, columns, request)
    graph = Graph(
        request.revisit,
        parallel=back is not None or "key" in map(table.heading, range(table.columns)),
    )
    rows = zip(
        map(name_of, starts), map(name_of, ends), grid.lines[table.rows].tolist(), strict=True
    )
    for k, (start, end, line) in enumerate(rows):
        graph.add(start, end, lengths[k], line, both_ways=False)
        if back is not None and back[k] != np.inf:
            graph.add(end, start, back[k], line, both_ways=False)
    for line, cells in table.counts:
        if not set(map(int, cells)) <= {len(graph.places), len(table.rows)}:
            held = f"{len(graph.places)} places and {len(table.rows)} pairs"
            raise InputError(f"line {line} announces {' '.join(cells):.40}, but there are {held}")
    used = {*columns.ends, *columns.measures}
    request.warn_of_limits(table.heading(k) for k in range(table.columns) if k not in used)
    if table.note:
        request.warn(table.note)
    return graph.listed_problem(request, unit, settled=back is not None)


def _without_closing_remark(table: Table, request: Request) -> Table:
    line, cells = table.grid.row(table.rows[-1], _MOST_WORDS)
    if len(table.rows) < 2 or (len(cells) > 1 and not table.grid.by_spaces):
        return table
    if not is_remark(" ".join(cells)) or (len(cells) == table.width and is_figure(cells[-1])):
        return table
    request.warn(f"line {line} has no pair, and is left out")
    return replace(table, rows=table.rows[:-1])


def _check_rows(table: Table, columns: PairColumns) -> None:
    grid = table.grid
    unnamed = (grid.sorts[grid.at(table.rows, columns.ends)] == EMPTY).any(axis=1)
    if unnamed.any():
        raise InputError(f"line {table.line(int(unnamed.argmax()))} does not name two places")
    if all(table.numeric[k] for k in columns.ends):
        cells = grid.at(table.rows, columns.ends)
        words = Counter(grid.texts(cells[~grid.hold(cells, is_figure)]))
        for cell in cells[~grid.hold(cells, lambda text: words[text] != 1)][:1]:
            line = grid.lines[grid.rows_of(cell)]
            raise InputError(f"line {line} has a place with a word, and the others have numbers")
    short = grid.written[table.rows] <= max(columns.measures, default=0)
    if short.any():
        raise InputError(f"line {table.line(int(short.argmax()))} has no distance")
    if table.header and len(table.header.cells) < table.width:
        raise InputError(
            f"line {table.header.line} has {len(table.header.cells)} headings, but most rows have "
            f"{table.width} values; put names with a separator in quotation marks"
        )
    table.check_widths(max(*columns.ends, *columns.measures) + 1)


def _column(table: Table, column: int) -> tuple[list[Any], str | None]:
    entries = read_distances(table.grid, table.grid.at(table.rows, column))
    listed = zip(entries.values.tolist(), entries.blank.tolist(), strict=True)
    unit = entries.unit or unit_of(table.heading(column))
    return [np.inf if blank else value for value, blank in listed], unit


def _lengths(table: Table, columns: PairColumns, request: Request) -> tuple[list[Any], str | None]:
    if not columns.measures:
        request.warn("the pairs have no distances, so each counts as 1")
        return [1] * len(table.rows), None
    lengths, unit = _column(table, columns.measures[0])
    _check_lone_gap(table, columns)
    if any(map(is_backwards, map(table.heading, range(table.columns)))):
        return _closed_if_negative(lengths), unit
    if min(lengths) == -1:
        request.warn(MINUS_ONE)
    return lengths, unit


def _check_lone_gap(table: Table, columns: PairColumns) -> None:
    """One empty distance is an oversight, unless it is that from a place to itself."""
    grid = table.grid
    empty = table.rows[grid.sorts[grid.at(table.rows, columns.measures[0])] == EMPTY]
    if len(empty) != 1:
        return
    start, end = grid.texts(grid.at(empty, columns.ends))
    if start != end:
        line = grid.lines[empty[0]]
        raise InputError(f"line {line} has no distance; write inf if there is no way")


def _closed_if_negative(lengths: list[Any]) -> list[Any]:
    """As pgRouting has it."""
    return [np.inf if length < 0 else length for length in lengths]


def _lengths_back(
    table: Table, lengths: list[Any], columns: PairColumns, request: Request
) -> list[Any] | None:
    """For each row, if a column gives the way back or says whether there is one."""
    measure = words_of(table.heading(columns.measures[0])) if columns.measures else []
    for k in sorted(set(range(table.columns)) - {*columns.ends, *columns.measures}):
        heading = table.heading(k)
        if is_backwards(heading):
            if not set(measure) < set(words_of(heading)):
                raise InputError(f"the column {heading!r:.40} is no way back for the distances")
            back = _closed_if_negative(_column(table, k)[0])
        elif (ways := _one_ways(table, k)) is not None:
            back = [np.inf if one else length for one, length in zip(ways, lengths, strict=True)]
        else:
            continue
        if request.format in ("edges", "arcs"):
            raise InputError(f"it cannot be read as {request.format}, since {heading!r:.40} tells")
        return back
    return None


def _one_ways(table: Table, column: int) -> list[bool] | None:
    """From a column such as OpenStreetMap's oneway, or Gephi's Type."""
    named = "".join(words_of(table.heading(column))) in ("oneway", "isoneway", "directed")
    kinds = {text.lower() for text in table.texts(column)}
    if not named and not kinds <= {"directed", "undirected"}:
        return None
    ways = []
    for at, text in enumerate(table.grid.each_text(table.grid.at(table.rows, column))):
        if text.lower() not in _ONE_WAY:
            raise InputError(f"line {table.line(at)}: {text!r:.40} does not say if it is one-way")
        ways.append(_ONE_WAY[text.lower()])
    return ways
