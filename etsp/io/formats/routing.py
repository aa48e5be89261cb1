"""The tables that routing services answer with, as JSON."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...sources.checking import check_matrix_size
from ...validation.headings import as_unit
from ..request import Request, unclear
from ..squares import Square, distances_of
from ..tables.notation import SECONDS
from .google import distance_matrix, route_matrix

_UNITS = {"durations": "s", "times": "s", "travelTimes": "s", "distances": "m", "weights": None}
"""Of the matrices of OSRM, Mapbox, openrouteservice, GraphHopper and HERE."""
_OF_SERVICES = ("code", "sources", "destinations", "info", "metadata", "numOrigins")
_OF_UNITS = ("units", "unit")
_OTHER_NAMES = {"distanceMeters": "distances", "staticDuration": "static_durations"}


@dataclass(frozen=True)
class Measure:
    rows: list[list[Any]]
    unit: str | None


def is_routing_table(document: Any) -> bool:
    if isinstance(document, list):
        keys = {key for one in document[:3] if isinstance(one, dict) for key in one}
        return bool(keys & {"originIndex", "destinationIndex"})
    if "sources_to_targets" in document or _has_elements(document):
        return True
    return any(_as_rows(document.get(key)) for key in _UNITS)


def _has_elements(document: dict[str, Any]) -> bool:
    """As Google's Distance Matrix has, and the services that copy its form."""
    rows = _stops(document, "rows")[:1]
    return "origin_addresses" in document or any(
        isinstance(r, dict) and "elements" in r for r in rows
    )


def _as_rows(value: Any) -> list[list[Any]] | None:
    """A flat list is a square if zeros then run down its diagonal."""
    if not isinstance(value, list) or not value:
        return None
    if all(isinstance(row, list) for row in value):
        return value
    size = math.isqrt(len(value))
    if size < 3 or size * size != len(value) or any(value[:: size + 1]):
        return None
    return [value[k : k + size] for k in range(0, len(value), size)]


def stated_unit(document: dict[str, Any], key: str) -> str | None:
    """That the document gives for the numbers under that key."""
    metadata = document.get("metadata")
    query = metadata.get("query") if isinstance(metadata, dict) else None
    timed = "duration" in key.lower() or "time" in key.lower()
    own = [f"{key.removesuffix('s')}_{name}" for name in _OF_UNITS]
    for holder in (document, query if isinstance(query, dict) else {}):
        for name in (*own, *_OF_UNITS):
            unit = as_unit(holder[name]) if isinstance(holder.get(name), str) else None
            # The one unit of a reply that has both measures is that of its distances.
            if unit and (unit in SECONDS or not timed) and not (unit in SECONDS and "dist" in key):
                return unit
    return None


def choose_measure(names: list[str], request: Request) -> str:
    """Of a file that has several, such as durations and distances."""
    wanted = [_OTHER_NAMES.get(name, name) for name in request.columns or ()]
    chosen = [name for name in names if wanted in ([], [name], [name.removesuffix("s")])]
    if len(chosen) != 1:
        flags = " or ".join(f"--columns {name}" for name in names)
        raise InputError(f"choose what to minimise, with {flags} (columns= in Python)")
    return chosen[0]


def square_of(rows: list[list[Any]], name: str) -> Square:
    check_matrix_size(len(rows))
    if not rows:
        raise InputError(f"the {name} are empty")
    if any(len(row) != len(rows) for row in rows):
        raise InputError("its sources and its destinations are not the same places")
    if not all(set(map(type, row)) <= {int, float, type(None)} for row in rows):
        raise InputError(f"the {name} must be numbers, or null where there is no way")
    return Square.of_rows(rows)


def read_routing_table(reply: Any, request: Request) -> Problem | None:
    """`None` if it is no service's reply and its rows differ in length, as a triangle's do."""
    document = reply if isinstance(reply, dict) else {}
    try:
        measures = _measures(reply)
    except (KeyError, TypeError, AttributeError):
        raise InputError("the routing table lacks a part that its service always gives") from None
    name = choose_measure(list(measures), request)
    measure = measures[name]
    served = name not in document or any(key in document for key in _OF_SERVICES)
    if not request.allows("matrix", *(() if served else ("edges", "arcs"))):
        raise InputError(f"it cannot be read as {request.format}, since it is a routing table")
    if len({len(row) for row in measure.rows}) > 1 and not served:
        return None
    sources = _stops(document, "sources", "origin_addresses")
    targets = _stops(document, "destinations", "targets", "destination_addresses")
    if sources and targets and list(map(_identity, sources)) != list(map(_identity, targets)):
        raise InputError("its sources and its destinations are not the same places")
    if any(_stops(document, "errorCodes")):
        raise InputError("the service gives errorCodes for some steps, so their values are void")
    square = square_of(measure.rows, name)
    if not served and request.format not in ("edges", "arcs") and _has_null_triangle(square):
        message = "a triangle of it is null, which may repeat the other, or forbid those steps"
        raise unclear(message, "edges", "arcs")
    stops = sources or targets or _stops(document, "names", "labels", "cities", "locations")
    names, places = [_name(stop) for stop in stops], [_place(stop) for stop in stops]
    fits = len(stops) == len(measure.rows)
    return request.matrix(
        distances_of(square, mirror=not served and request.format != "arcs"),
        f"the {name} of a routing table",
        labels=names if fits and all(names) else None,
        unit=measure.unit,
        places=places if fits and all(places) else None,
    )


def _has_null_triangle(square: Square) -> bool:
    upper = ~np.tri(len(square.blank), dtype=np.bool_)
    return bool(upper.any() and (square.blank[upper].all() or square.blank.T[upper].all()))


def _measures(reply: Any) -> dict[str, Measure]:
    if isinstance(reply, list) or _has_elements(reply):
        tables = route_matrix(reply) if isinstance(reply, list) else distance_matrix(reply)
        return {
            name: Measure(rows, "m" if name == "distances" else "s")
            for name, rows in tables.items()
        }
    if "sources_to_targets" in reply:  # Valhalla.
        cells, length = reply["sources_to_targets"], stated_unit(reply, "distances") or "km"
        if isinstance(cells, dict):
            times, lengths = (
                [list(row) for row in cells[key]] for key in ("durations", "distances")
            )
        else:
            times, lengths = (
                [[one.get(key) for one in row] for row in cells] for key in ("time", "distance")
            )
        return {"durations": Measure(times, "s"), "distances": Measure(lengths, length)}
    served = any(key in reply for key in _OF_SERVICES)
    return {
        key: Measure(rows, stated_unit(reply, key) or (unit if served else None))
        for key, unit in _UNITS.items()
        if (rows := _as_rows(reply.get(key)))
    }


def _stops(document: dict[str, Any], *keys: str) -> list[Any]:
    return next((document[key] for key in keys if isinstance(document.get(key), list)), [])


def _name(stop: Any) -> str | None:
    name = stop.get("name") if isinstance(stop, dict) else stop
    return name if isinstance(name, str) else None


def _place(stop: Any) -> list[float] | None:
    """The latitude and the longitude."""
    if not isinstance(stop, dict):
        return None
    at = stop.get("location") or [stop.get("lon"), stop.get("lat")]
    numbers = isinstance(at, list) and len(at) == 2 and all(type(v) in (int, float) for v in at)
    return at[::-1] if numbers else None


def _identity(stop: Any) -> object:
    return _place(stop) or _name(stop)
