"""Taking the numbers and the labels out of a DataFrame, without importing pandas."""

import warnings
from typing import TYPE_CHECKING, Any

from ..errors import InputError, InputWarning
from ..support.loading import loading

if TYPE_CHECKING:  # What knows about headings is slow to load, so it waits for a frame.
    from .columns import Layout

_REMEDY = "pass only the coordinate columns"


def is_frame(table: object) -> bool:
    return hasattr(table, "columns") and hasattr(table, "iloc")


def frame_layout(table: Any) -> "Layout":
    with loading():
        from .columns import layout_from_headings

    return layout_from_headings(list(map(str, table.columns)), _text_columns(table), _REMEDY)


def frame_to_points(table: Any) -> tuple[Any, list[object] | None]:
    """The coordinates and labels of a DataFrame. Anything else passes through."""
    if not is_frame(table):
        return table, None
    with loading():
        from .headings import ignored_limits, is_no_coordinate

    layout = frame_layout(table)
    headings = [str(table.columns[k]) for k in layout.coordinates]
    if not layout.named and (doubtful := next(filter(is_no_coordinate, headings), None)):
        message = f"the column {doubtful!r:.40} is used as a coordinate; if it is none, {_REMEDY}"
        warnings.warn(message, InputWarning, stacklevel=3)
    unused = (str(name) for k, name in enumerate(table.columns) if k not in layout.coordinates)
    if ignored := ignored_limits(unused):
        warnings.warn(ignored, InputWarning, stacklevel=3)
    labels = table.iloc[:, layout.labels[0]].tolist() if layout.labels else _own(table.index)
    return table.iloc[:, layout.coordinates], labels


def frame_to_matrix(table: Any) -> tuple[Any, list[object] | None]:
    """The entries and labels of a DataFrame, with its columns in the order of its rows."""
    if not is_frame(table):
        return table, None
    rows = table.index.tolist()
    if table.shape[1] == len(table) + 1 and (
        _text_columns(table)[0]
        or list(map(str, table.iloc[:, 0])) == list(map(str, table.columns[1:]))
    ):
        rows, table = table.iloc[:, 0].tolist(), table.iloc[:, 1:]
    down, across = list(map(str, rows)), list(map(str, table.columns))
    if down != across and sorted(down) == sorted(across) and len(set(down)) == len(down):
        place = {name: k for k, name in enumerate(across)}
        table = table.iloc[:, [place[name] for name in down]]
    elif down != across and _own(rows) and _own(table.columns) and set(down) & set(across):
        raise InputError("the rows and the columns of distances do not have the same labels")
    return table, _own(rows) or _own(table.columns)


def _own(index: Any) -> list[object] | None:
    """The entries of an index, unless they only count."""
    return None if list(index) == list(range(len(index))) else list(index)


def _text_columns(table: Any) -> list[bool]:
    return [
        dtype.kind not in "fiub" and not _has_number(table.iloc[:, k])
        for k, dtype in enumerate(table.dtypes)
    ]


def _has_number(column: Any) -> bool:
    for value in column:
        try:
            if float(value) == float(value):
                return True
        except (TypeError, ValueError):
            continue
    return False
