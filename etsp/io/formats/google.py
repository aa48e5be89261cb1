"""The elements of Google's Distance Matrix API and Routes API, as rows for each measure."""

import re
from typing import Any

from ...errors import InputError
from ...sources.checking import check_matrix_size

Tables = dict[str, list[list[Any]]]

_OF_DISTANCE_MATRIX = {
    "duration": "durations",
    "distance": "distances",
    "duration_in_traffic": "duration_in_traffic",
}
_OF_ROUTES = {
    "duration": "durations",
    "distanceMeters": "distances",
    "staticDuration": "static_durations",
}
_NO_WAY = ("ZERO_RESULTS", "FAIL")
_SECONDS = re.compile(r"([0-9]{1,15})(\.[0-9]{1,9})?s")
_UNKNOWN = "unknown"
"""In place of a number. It is refused if that measure is chosen."""


def distance_matrix(reply: dict[str, Any]) -> Tables:
    rows = [row["elements"] for row in reply["rows"]]
    for i, row in enumerate(rows):
        for j, element in enumerate(row):
            if element.get("status", "OK") not in ("OK", *_NO_WAY):
                raise _failure(i, j, element["status"])

    def value(element: dict[str, Any], key: str, diagonal: bool) -> Any:
        if diagonal or element.get("status") in _NO_WAY:
            return 0 if diagonal else None
        return element[key]["value"] if key in element else _UNKNOWN

    keys = {key for row in rows for element in row for key in element}
    return {
        name: [[value(one, key, i == j) for j, one in enumerate(row)] for i, row in enumerate(rows)]
        for key, name in _OF_DISTANCE_MATRIX.items()
        if key in keys or (key == "duration" and not keys & set(_OF_DISTANCE_MATRIX))
    }


def route_matrix(elements: list[Any]) -> Tables:
    """They come in any order, and a field that is 0 may be left out."""
    placed = {(one.get("originIndex", 0), one.get("destinationIndex", 0)): one for one in elements}
    size = 1 + max(max(step) for step in placed)
    check_matrix_size(size)
    if len(placed) < len(elements):
        raise InputError("two of its elements have the same origin and destination")
    if len({i for i, _ in placed}) != len({j for _, j in placed}):
        raise InputError("its sources and its destinations are not the same places")
    for i in range(size):
        for j in range(size):
            if (i, j) not in placed and i != j:
                raise InputError(f"it has no element from origin {i} to destination {j}")
            if (status := placed.get((i, j), {}).get("status")) and status.get("code"):
                raise _failure(i, j, status.get("message", status["code"]))
    keys = {key for one in elements for key in one} & set(_OF_ROUTES)
    if not keys:
        raise InputError("its elements have no duration and no distanceMeters")
    return {
        name: [
            [0 if i == j else _value(placed[i, j], key) for j in range(size)] for i in range(size)
        ]
        for key, name in _OF_ROUTES.items()
        if key in keys
    }


def _value(element: dict[str, Any], key: str) -> Any:
    if element.get("condition") == "ROUTE_NOT_FOUND":
        return None
    if key not in element:
        exists = element.get("condition") == "ROUTE_EXISTS" or "duration" in element
        return 0 if exists and key == "distanceMeters" else _UNKNOWN
    if found := _SECONDS.fullmatch(str(element[key])):
        return float(found[0][:-1]) if found[2] else int(found[1])
    return element[key]


def _failure(origin: int, destination: int, message: object) -> InputError:
    return InputError(
        f"the service answered with an error from origin {origin} to destination {destination}, "
        f"{message!r:.300}"
    )
