"""Which columns of a table are coordinates. No column is used on a guess."""

import dataclasses
import re

import numpy as np

from ...errors import InputError
from ...support.arrays import Floats
from ...validation.columns import Layout, label_columns, layout_from_headings
from ...validation.headings import axes_in, is_measure, is_no_coordinate, words_of
from ..numbers import INTEGER, parse_number
from ..request import CHOOSE_COLUMNS, Request, warn
from .layout import Table

_FEWEST_ROWS_FOR_IDS = 4
"""Fewer may count up by chance."""
_SAMPLED_ROWS = 500
"""Enough to tell what each column holds."""
_UNLIKE_SPREADS = 100
"""A third column that spreads this many times as far as the first two measures something else."""
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "?"}
_STEP = re.compile(r"\S (?:to|-+>?|\u2192) \S")
"""In a name such as "Ash to Elm"."""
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
    width = len(table.numeric)
    names = [table.heading(k) or ("" if table.is_blank(k) else "column") for k in range(width)]
    filled = {
        k for _, cells in table.rows for k, cell in enumerate(cells) if cell.lower() not in _MISSING
    }
    is_text = [not numeric for numeric in table.numeric]
    if request.columns is not None:
        chosen = chosen_columns(request.columns, names if table.header else None, width)
        labels = [k for k in label_columns(names, is_text) if k not in chosen and k in filled]
        if not labels and 0 not in chosen and 0 in filled and not table.header:
            labels = [0]
        axes = [axes_in(names[k])[:1] for k in chosen]
        if axes == [["longitude"], ["latitude"]]:
            return Layout(chosen[::-1], labels, geographic=True, named=True)
        return Layout(chosen, labels, geographic=axes == [["latitude"], ["longitude"]], named=True)
    layout = layout_from_headings(names, is_text, CHOOSE_COLUMNS)
    layout = dataclasses.replace(layout, labels=[k for k in layout.labels if k in filled])
    if not layout.coordinates:
        raise InputError(f"no column looks like a coordinate; {CHOOSE_COLUMNS}")
    _check_hemispheres(table, layout)
    if layout.named:
        return layout
    first, *others = layout.coordinates
    ids = len(others) > 1 and _holds_ids(table, first, others)
    if ids:
        layout = Layout(others, [*layout.labels, first])
    if request.format != "points" and (doubt := _doubt(table, layout.coordinates, ids)):
        raise InputError(f"{doubt}; {_OR_ALL}")
    if ids:
        warn(
            f"column {first + 1} counts the rows, so it is read as ids; otherwise {CHOOSE_COLUMNS}"
        )
    return layout


def _check_hemispheres(table: Table, layout: Layout) -> None:
    for k in layout.labels:
        letters = {cells[k].upper() for _, cells in table.rows if k < len(cells)}
        if letters in ({"N", "S"}, {"E", "W"}) and k - 1 in layout.coordinates:
            raise InputError(
                f"column {k + 1} may hold the hemispheres of column {k}; if so, put them in its "
                f"cells or use signs, and otherwise {CHOOSE_COLUMNS}"
            )


def _holds_ids(table: Table, column: int, others: list[int]) -> bool:
    rows, heading = [cells for _, cells in table.rows], table.heading(column)
    if len(rows) < _FEWEST_ROWS_FOR_IDS or re.search(r"[0-9]$", heading) or axes_in(heading):
        return False
    if not all(len(cells) > others[-1] and INTEGER.fullmatch(cells[column]) for cells in rows):
        return False
    values = [int(cells[column]) for cells in rows]
    if values[0] in (0, 1) and values == list(range(values[0], values[0] + len(values))):
        return True
    if len(set(values)) == len(values) and (
        max(values) - min(values) == len(values) - 1
        or not any(INTEGER.fullmatch(cells[k]) for cells in rows for k in others)
    ):
        raise InputError(f"column {column + 1} may hold ids or a coordinate; {CHOOSE_COLUMNS}")
    return False


def _doubt(table: Table, columns: list[int], after_ids: bool) -> str | None:
    """Why columns that no heading calls axes may not all be coordinates."""
    headings = [table.heading(k) for k in columns]
    if _are_a_family(headings):
        return None
    if any(headings):
        odd = next((h for h in headings if is_no_coordinate(h) or _is_length(h)), None)
        degrees = any({"latitude", "longitude"} & set(axes_in(h)) for h in headings)
        if odd or len(columns) > 2 or degrees:
            doubted = odd or ", ".join(headings)
            return f"the headings do not show that {doubted!r:.100} holds coordinates"
    texts = sum(not numeric for numeric in table.numeric)
    if len(columns) == 1 and (texts > 1 or all(_STEP.search(row[0]) for _, row in table.rows)):
        return f"column {columns[0] + 1} holds the only numbers, which may not be coordinates"
    if len(columns) < 3:
        return None
    if after_ids:
        return f"after the ids, column {columns[-1] + 1} may be a coordinate or something else"
    odd_column = _odd_column(_values(table, columns))
    if odd_column is None:
        return None
    return f"column {columns[odd_column] + 1} is unlike the others, and may not be a coordinate"


def _is_length(heading: str) -> bool:
    return is_measure(heading) and len(words_of(heading)) == 1


def _are_a_family(headings: list[str]) -> bool:
    """Such as x1, x2, x3, or single letters."""
    words = [words_of(heading) for heading in headings]
    if all(len(found) == 1 and len(found[0]) == 1 for found in words):
        return True
    numbered = all(found and found[-1].isdigit() for found in words)
    return numbered and len({tuple(found[:-1]) for found in words}) == 1


def _values(table: Table, columns: list[int]) -> Floats:
    """Of a sample of the rows, as far as they are plain numbers."""

    def value(cell: str) -> float:
        number = parse_number(cell, "," in cell and "." not in cell)
        return np.nan if number is None or not abs(number) < 1e150 else float(number)

    rows = [cells for _, cells in table.rows[:_SAMPLED_ROWS] if len(cells) > columns[-1]]
    values = np.array([[value(cells[k]) for k in columns] for cells in rows]).reshape(
        -1, len(columns)
    )
    usable: Floats = values[np.isfinite(values).all(axis=1)]
    return usable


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
    return int(odd.argmax()) if odd.any() else None
