"""Telling from their headings which columns of a table are coordinates, and which is the label."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError

_ROLES = {
    "x": "x xcoord xcoordinate coordx xpos posx easting east",
    "y": "y ycoord ycoordinate coordy ypos posy northing north",
    "z": "z zcoord zcoordinate coordz zpos posz",
    "latitude": "lat latitude latdeg latitudedeg latdd",
    "longitude": "lon lng long longitude londeg longitudedeg londd",
    "name": "name label city town place stop site location title cityname placename address",
    "id": "id node point no nr num number key code cityid nodeid pointid stopid custno",
    "index": "index idx i row level0",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_LONGEST_HEADING = 200


def role_of(heading: str) -> str | None:
    """What a heading means, whatever its case, spacing or unit."""
    word = _NOT_ALPHANUMERIC.sub("", _UNIT.sub("", heading[:_LONGEST_HEADING]).lower())
    if not word or word.startswith("unnamed"):  # pandas writes its index so; "#" ends up here too
        return "index"
    return _ROLE_OF.get(word)


@dataclass(frozen=True)
class Layout:
    coordinates: list[int]
    labels: list[int]
    """Names first, then ids."""
    geographic: bool = False


def label_columns(roles: Sequence[str | None], is_text: Sequence[bool]) -> list[int]:
    named = [k for role in ("name", "id") for k, found in enumerate(roles) if found == role]
    texts = [k for k, text in enumerate(is_text) if text]
    indices = [k for k, role in enumerate(roles) if role == "index"]
    return list(dict.fromkeys(named + texts + indices))


def layout_from_headings(headings: Sequence[str], is_text: Sequence[bool], remedy: str) -> Layout:
    """`is_text` marks the columns that hold no numbers. `remedy` says how to choose columns."""
    roles = [role_of(heading) for heading in headings]
    labels = label_columns(roles, is_text)
    planar, geographic = ({"x", "y"} <= set(roles)), ({"latitude", "longitude"} <= set(roles))
    if planar and geographic:
        raise InputError(f"there are both x, y and latitude, longitude columns; {remedy}")
    if not planar and not geographic:
        return Layout(sorted(set(range(len(roles))) - set(labels)), labels)
    wanted = [
        axis for axis in (("x", "y", "z") if planar else ("latitude", "longitude")) if axis in roles
    ]
    for axis in wanted:
        if roles.count(axis) > 1:
            raise InputError(f"more than one column is called {axis}; {remedy}")
    coordinates = [roles.index(axis) for axis in wanted]
    if planar and "z" in roles and "w" in (heading.strip().lower() for heading in headings):
        raise InputError(f"the column w may or may not be a fourth coordinate; {remedy}")
    return Layout(coordinates, [k for k in labels if k not in coordinates], geographic)


def frame_to_points(table: Any) -> tuple[Any, list[object] | None]:
    """The coordinates and labels of a DataFrame. Anything else passes through."""
    if not (hasattr(table, "columns") and hasattr(table, "iloc")):
        return table, None
    is_text = [
        dtype.kind not in "fiub" and not _has_number(table.iloc[:, k])
        for k, dtype in enumerate(table.dtypes)
    ]
    headings = [str(heading) for heading in table.columns]
    layout = layout_from_headings(headings, is_text, "pass only the coordinate columns")
    if layout.labels:
        labels = table.iloc[:, layout.labels[0]].tolist()
    else:
        labels = None if table.index.tolist() == list(range(len(table))) else table.index.tolist()
    return table.iloc[:, layout.coordinates].to_numpy(), labels


def _has_number(column: Any) -> bool:
    for value in column:
        try:
            if float(value) == float(value):
                return True
        except (TypeError, ValueError):
            continue
    return False
