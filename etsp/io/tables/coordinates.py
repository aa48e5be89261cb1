"""Which columns of a table are coordinates. No column is used on a guess."""

import dataclasses
import re

import numpy as np

from ...errors import InputError
from ...support.arrays import Floats
from ...validation.columns import Layout, label_columns, layout_from_headings
from ...validation.headings import axes_in, is_measure, is_no_coordinate, words_of
from ...validation.limits import LARGEST_COORDINATE
from ..numbers import INTEGER, is_number
from ..request import CHOOSE_COLUMNS, Request
from .grid import COMMA, COMMA_OR_GROUP, WHOLE
from .layout import Table
from .worded import names_a_step

_FEWEST_ROWS_FOR_IDS = 4
"""Fewer may count up by chance."""
_UNLIKE_SPREADS = 100
"""A third column that spreads this many times as far as the first two measures something else."""
_MOST_DIMENSIONS_OF_TWO = 4
"""One or two longer rows are more likely to be all the x and all the y."""
_FRACTION_AT_END = re.compile(r"\s-?[0-9]+\.[0-9]+$")
_OR_ALL = f"{CHOOSE_COLUMNS}, or use every number with --format points"


def chosen_columns(columns: list[str], headings: list[str] | None, width: int) -> list[int]:
    folded = [heading.casefold() for heading in headings or ()]
    by_name = all(column.casefold() in folded for column in columns)
    chosen = []
    for column in columns:
        if not by_name and INTEGER.fullmatch(column) and 1 <= int(column) <= width:
            chosen.append(int(column) - 1)
        elif folded.count(column.casefold()) == 1:
            chosen.append(folded.index(column.casefold()))
        else:
            named = f"the headings are {', '.join(headings)!r:.200}, and " if headings else ""
            raise InputError(
                f"there is no single column {column!r:.40}; {named}positions run from 1 to {width}"
            )
    if not chosen or len(set(chosen)) < len(chosen):
        raise InputError("the columns must be one or more, and all different")
    return chosen


def find_layout(table: Table, request: Request) -> Layout:
    headings = table.headings
    width = table.columns
    # An empty heading is that of an index, as pandas writes it.
    names = [
        table.heading(k) or ("" if headings[k : k + 1] == [""] else "column") for k in range(width)
    ]
    is_text = [not numeric for numeric in table.numeric]
    if request.columns is not None:
        chosen = chosen_columns(request.columns, names if table.header else None, width)
        labels = [
            k for k in label_columns(names, is_text) if k not in chosen and table.is_filled(k)
        ]
        if not labels and 0 not in chosen and table.is_filled(0) and not table.header:
            labels = [0]
        axes = [axes_in(names[k])[:1] for k in chosen]
        if axes == [["longitude"], ["latitude"]]:
            return Layout(chosen[::-1], labels, geographic=True, named=True)
        return Layout(chosen, labels, geographic=axes == [["latitude"], ["longitude"]], named=True)
    layout = layout_from_headings(names, is_text, CHOOSE_COLUMNS)
    layout = dataclasses.replace(layout, labels=[k for k in layout.labels if table.is_filled(k)])
    if not layout.coordinates:
        raise InputError(f"no column looks like a coordinate; {CHOOSE_COLUMNS}")
    _check_hemispheres(table, layout)
    if layout.named:
        return layout
    if (cause := hidden_numbers(table)) is not None:
        raise InputError(cause)
    first, *others = layout.coordinates
    ids = len(others) > 1 and _holds_ids(table, first, others)
    if ids:
        layout = Layout(others, [*layout.labels, first])
    if request.format != "points" and (doubt := _doubt(table, layout.coordinates, ids)):
        raise InputError(f"{doubt}; {_OR_ALL}")
    if ids:
        request.warn(
            f"column {first + 1} counts the rows, so it is read as ids; otherwise {CHOOSE_COLUMNS}"
        )
    return layout


def hidden_numbers(table: Table) -> str | None:
    """Why a column of text that has no heading seems to hold coordinates, and not names."""
    alone = sum(table.numeric) == 1
    for column in range(table.width):
        if table.numeric[column] or table.heading(column):
            continue
        texts = table.texts(column)
        found = [
            text
            for text in texts
            if (table.numeric[column + 1 : column + 2] == [True] and _FRACTION_AT_END.search(text))
            or (alone and any(map(is_number, re.split(r"[\s,;|]+", text))))
        ]
        if 2 * len(found) > len(texts):
            line = table.grid.lines[table.sample[texts.index(found[0])]]
            return (
                f"line {line}: {found[0]!r:.40} may be a name, or hold a coordinate; part the "
                "values by one separator, or give the columns headings"
            )
    return None


def _check_hemispheres(table: Table, layout: Layout) -> None:
    for k in layout.labels:
        letters = {text.upper() for text in table.texts(k)}
        if letters in ({"N", "S"}, {"E", "W"}) and k - 1 in layout.coordinates:
            raise InputError(
                f"column {k + 1} may hold the hemispheres of column {k}; if so, put them in its "
                f"cells or use signs, and otherwise {CHOOSE_COLUMNS}"
            )


def _holds_ids(table: Table, column: int, others: list[int]) -> bool:
    grid, heading = table.grid, table.heading(column)
    if len(table.rows) < _FEWEST_ROWS_FOR_IDS or re.search(r"[0-9]$", heading) or axes_in(heading):
        return False
    cells = grid.at(table.rows, column)
    if (grid.sorts[cells] != WHOLE).any():
        return False
    values = grid.values(cells)
    steps = np.diff(values)
    if values[0] in (0, 1) and (steps == 1).all():
        return True
    distinct = len(np.unique(values))
    # A row that is missing, or is there twice, leaves the others counting.
    nearly_counts = 2 * (steps == 1).sum() > len(steps) and distinct >= 0.8 * len(values)
    fractions = not (grid.sorts[grid.at(table.sample, others)] == WHOLE).any()
    if nearly_counts or (distinct == len(values) and (fractions or np.ptp(values) == distinct - 1)):
        raise InputError(f"column {column + 1} may hold ids or a coordinate; {CHOOSE_COLUMNS}")
    return False


def _doubt(table: Table, columns: list[int], after_ids: bool) -> str | None:
    """Why columns that no heading calls axes may not all be coordinates."""
    headings = [table.heading(k) for k in columns]
    if len(columns) == len(table.rows) > 3 and all(len(heading) == 1 for heading in headings):
        return "it is square, so it may be meant as a matrix (--format matrix)"
    if _are_a_family(headings):
        return None
    if any(headings):
        odd = next((h for h in headings if is_no_coordinate(h) or _is_length(h)), None)
        degrees = any({"latitude", "longitude"} & set(axes_in(h)) for h in headings)
        if odd or len(columns) > 2 or degrees:
            doubted = odd or ", ".join(headings)
            return f"the headings do not show that {doubted!r:.100} holds coordinates"
    elif any(map(table.is_filled, set(range(columns[0], columns[-1])) - set(columns))):
        return f"columns {columns[0] + 1} and {columns[-1] + 1} have text between their numbers"
    if len(columns) == 1 and not _is_a_line(table, columns[0]):
        return f"column {columns[0] + 1} holds the only numbers, which may not be coordinates"
    if len(table.rows) < 3 and len(columns) > _MOST_DIMENSIONS_OF_TWO:
        return f"line {table.line(0)} has {len(columns)} numbers, which may not be one point"
    if len(columns) < 3:
        return None
    if after_ids:
        return f"after the ids, column {columns[-1] + 1} may be a coordinate or something else"
    if _may_end_names(table, columns[0]):
        return f"column {columns[0] + 1} may be part of the names before it"
    values = table.grid.values(table.grid.at(table.sample, columns))
    odd_column = _odd_column(values[(np.abs(values) < LARGEST_COORDINATE).all(axis=1)])
    if odd_column is None:
        return None
    return f"column {columns[odd_column] + 1} is unlike the others, and may not be a coordinate"


def _is_a_line(table: Table, column: int) -> bool:
    """Whether the only column of numbers can be taken for points on a line."""
    texts = [k for k, numeric in enumerate(table.numeric) if not numeric and table.is_filled(k)]
    if not texts:
        return True
    names = table.texts(texts[0])
    if len(texts) > 1 or all(map(names_a_step, names)) or 2 * len(set(names)) <= len(names):
        return False
    sorts = table.grid.sorts[table.grid.at(table.sample, column)]
    return table.grid.separator not in " ," or not np.isin(sorts, (COMMA, COMMA_OR_GROUP)).any()


def _may_end_names(table: Table, column: int) -> bool:
    """As the numbers of "Pump 3" and "Pump 8" do, where spaces part the cells."""
    if not table.grid.by_spaces or not column or table.numeric[column - 1] or table.header:
        return False
    stems, numbers = table.texts(column - 1), table.texts(column)
    distinct = len(set(zip(stems, numbers, strict=True))) == len(stems)
    return distinct and 2 * len(set(stems)) <= len(stems) and all(map(str.isdigit, numbers))


def _is_length(heading: str) -> bool:
    return is_measure(heading) and len(words_of(heading)) == 1


def _are_a_family(headings: list[str]) -> bool:
    """Such as x1, x2, x3, or single letters."""
    words = [words_of(heading) for heading in headings]
    if all(len(found) == 1 and len(found[0]) == 1 for found in words):
        return True
    numbered = all(found and found[-1].isdigit() for found in words)
    return numbered and len({tuple(found[:-1]) for found in words}) == 1


def _odd_column(values: Floats) -> int | None:
    """One that looks like ids, rotations or counts beside the coordinates."""
    if len(values) < 3:
        return None
    spreads = np.ptp(values, axis=0)
    whole = (values == np.rint(values)).all(axis=0)
    fractional = (values != np.rint(values)).mean(axis=0) > 0.5
    counting = (np.diff(values, axis=0) == 1).all(axis=0) & np.isin(values[0], (0, 1))
    turns = (values % 90 == 0).all(axis=0) & (np.abs(values).max(axis=0) <= 360)
    odd = whole & (spreads > 0) & (fractional.sum() >= 2)
    for kind in (counting, turns & (spreads > 0)):
        odd |= kind & (kind.sum() == 1)
    odd[2:] |= (spreads[2:] > _UNLIKE_SPREADS * spreads[:2].max()) & (spreads[:2].min() > 0)
    odd[0] |= whole[0] and spreads[0] > _UNLIKE_SPREADS * spreads[1:].max() > 0
    return int(odd.argmax()) if odd.any() else None
