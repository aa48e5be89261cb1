"""JSON that keeps its depot apart from its stops. A tour that left it out would be wrong."""

from typing import Any

from ...errors import InputError
from ...validation.columns import names_axes
from ...validation.headings import words_of
from ..request import Request
from .json_tables import are_all, flat, holds_data, is_numbers

_DEPOTS = ("depot", "depots", "warehouse", "home", "start")
_ENDS = ("end", "destination", "finish")


def is_depot(key: str) -> bool:
    return _first_word(key) in _DEPOTS


def _first_word(key: str) -> str:
    return (words_of(key) or [""])[0]


def _is_a_place(value: Any) -> bool:
    if not isinstance(value, dict):
        return is_numbers(value) and len(value) in (2, 3)
    cells = flat(value)
    return names_axes(list(cells)) or any(c.startswith(("[", "POINT")) for c in cells.values())


def with_depots(document: dict[str, Any], key: str, stops: Any, request: Request) -> Any:
    """The stops under that key, behind the depots."""
    places = {
        name: value if isinstance(value, list) and holds_data(value) else [value]
        for name, value in document.items()
        if name != key and not is_depot(key)
    }
    places = {name: found for name, found in places.items() if all(map(_is_a_place, found))}
    # An origin with no destination may be that of the axes.
    starts = _DEPOTS + (("origin",) if any(_first_word(name) in _ENDS for name in places) else ())
    depots = [one for name in places if _first_word(name) in starts for one in places[name]]
    for name, found in places.items():
        if _first_word(name) in _ENDS and found != depots:
            raise InputError(
                f"its {name} is not where it starts; list both among the {key}, and ask for a path "
                "with --start and --end"
            )
        if _first_word(name) in ("vehicle", "vehicles"):
            raise InputError(f"its {name} have places of their own; list the depot among the {key}")
        unread = _first_word(name) not in starts + _ENDS
        if unread and isinstance(found[0], dict) and names_axes(list(flat(found[0]))):
            request.warn(f"only {key!r:.40} is read, and not the places under {name!r:.40}")
    if not depots:
        return stops
    if not isinstance(stops, list) or not are_all([*depots, *stops], type(stops[0])):
        raise InputError(f"its depot is not written as its {key} are; list it among them")
    if not isinstance(stops[0], dict) and holds_data(stops[0]):
        raise InputError("its depots are apart from its batch; list each in its own instance")
    return [*(depot for depot in depots if depot not in stops), *stops]
