"""Telling from their headings which columns of a table are coordinates, and which is the label."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from .headings import axes_in, label_role, qualified_axis, role_of, words_of

_MOST_HEADINGS = 200
"""Axes come earlier in any real table, and a wide one has thousands."""
_CENTRES = ("mid", "center", "centre")
"""A placement file may also give a part's reference point and first pad."""


@dataclass(frozen=True)
class Layout:
    coordinates: list[int]
    labels: list[int]
    """Names first, then ids."""
    geographic: bool = False
    named: bool = False
    """Whether headings, or the caller, chose the coordinates. If not, they are all numbers."""


def label_columns(headings: Sequence[str], is_text: Sequence[bool]) -> list[int]:
    roles = [label_role(heading) for heading in headings]
    exact = sorted(range(len(roles)), key=lambda k: role_of(headings[k]) is None)
    named = [k for role in ("name", "id") for k in exact if roles[k] == role]
    texts = [k for k, text in enumerate(is_text) if text]
    indices = [k for k, role in enumerate(roles) if role == "index"]
    return list(dict.fromkeys(named + texts + indices))


def names_axes(headings: Sequence[str]) -> bool:
    """Whether they name both x and y, or both latitude and longitude."""
    found = {axes[0] for heading in headings[:_MOST_HEADINGS] if len(axes := axes_in(heading)) == 1}
    return {"x", "y"} <= found or {"latitude", "longitude"} <= found


def layout_from_headings(headings: Sequence[str], is_text: Sequence[bool], remedy: str) -> Layout:
    """`is_text` marks the columns that hold no numbers. `remedy` says how to choose columns."""
    labels = label_columns(headings, is_text)
    axes = _plain_axes(headings, remedy) or _qualified_axes(headings, is_text, remedy)
    if not axes:
        return Layout(sorted(set(range(len(headings))) - set(labels)), labels)
    if "z" in axes and ["w"] in map(words_of, headings):
        raise InputError(f"the column w may or may not be a fourth coordinate; {remedy}")
    coordinates = list(axes.values())
    return Layout(coordinates, [k for k in labels if k not in coordinates], "x" not in axes, True)


def _plain_axes(headings: Sequence[str], remedy: str) -> dict[str, int]:
    columns: dict[str, list[int]] = {}
    for k, heading in enumerate(headings):
        columns.setdefault(role_of(heading) or "", []).append(k)
    return _one_system(columns, remedy)


def _qualified_axes(
    headings: Sequence[str], is_text: Sequence[bool], remedy: str
) -> dict[str, int]:
    """Axes belong together if the rest of their headings is the same."""
    groups: dict[str, dict[str, list[int]]] = {}
    for k, heading in enumerate(headings):
        if not is_text[k] and (found := qualified_axis(heading)):
            groups.setdefault(found[1], {}).setdefault(found[0], []).append(k)
    systems = {rest: axes for rest in groups if (axes := _one_system(groups[rest], remedy))}
    candidates = [systems[rest] for rest in systems if rest in _CENTRES] or list(systems.values())
    if len(candidates) > 1:
        first, second = (", ".join(headings[k] for k in axes.values()) for axes in candidates[:2])
        raise InputError(f"the coordinates may be {first:.60} or {second:.60}; {remedy}")
    return candidates[0] if candidates else {}


def _one_system(columns: dict[str, list[int]], remedy: str) -> dict[str, int]:
    planar = "x" in columns and "y" in columns
    geographic = "latitude" in columns and "longitude" in columns
    if planar and geographic:
        raise InputError(f"there are both x, y and latitude, longitude columns; {remedy}")
    wanted = ("x", "y", "z") if planar else ("latitude", "longitude") if geographic else ()
    for axis in wanted:
        if len(columns.get(axis, ())) > 1:
            raise InputError(f"more than one column is called {axis}; {remedy}")
    return {axis: columns[axis][0] for axis in wanted if axis in columns}
