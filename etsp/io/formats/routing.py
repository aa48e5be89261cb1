"""The tables that routing services answer with, as JSON."""

from typing import Any

from ...errors import InputError
from ...problem import Problem
from ..request import Request
from ..tables.squares import distances_of, square_of

_UNITS = {"durations": "s", "times": "s", "distances": None, "weights": None}
"""Of the matrices of OSRM, Mapbox, openrouteservice and GraphHopper."""


def is_routing_table(document: dict[str, Any]) -> bool:
    services = "sources_to_targets" in document or "origin_addresses" in document
    return services or any(_is_rows(document.get(key)) for key in _UNITS)


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def read_routing_table(document: dict[str, Any], request: Request) -> Problem | None:
    """`None` if its matrix is not square, as a triangle is not."""
    try:
        tables = _tables(document)
    except (KeyError, TypeError, AttributeError):
        raise InputError("the routing table lacks a part that its service always gives") from None
    chosen = [key for key in tables if request.columns in (None, [key], [key.removesuffix("s")])]
    if len(chosen) != 1:
        flags = " or ".join(f"--columns {key}" for key in tables)
        raise InputError(f"choose what to minimise, with {flags} (columns= in Python)")
    if not request.allows("matrix"):
        raise InputError(f"it cannot be read as {request.format}, since it is a routing table")
    rows, unit = tables[chosen[0]]
    if len({len(row) for row in rows}) > 1:
        return None
    sources, targets = (
        _stops(document, *keys)
        for keys in (
            ("sources", "origin_addresses"),
            ("destinations", "targets", "destination_addresses"),
        )
    )
    differ = sources and targets and list(map(_identity, sources)) != list(map(_identity, targets))
    if differ or any(len(row) != len(rows) for row in rows):
        raise InputError("its sources and its destinations are not the same places")
    if not all(value is None or type(value) in (int, float) for row in rows for value in row):
        raise InputError(f"the {chosen[0]} must be numbers, or null where there is no way")
    stops = sources or targets or _stops(document, "names", "labels", "cities", "locations")
    names, places = [_name(stop) for stop in stops], [_place(stop) for stop in stops]
    fits = len(stops) == len(rows)
    return request.matrix(
        distances_of(square_of(rows), mirror=not sources),
        f"the {chosen[0]} of a routing table",
        labels=names if fits and all(names) else None,
        unit=unit,
        places=places if fits and all(places) else None,
    )


def _tables(document: dict[str, Any]) -> dict[str, tuple[list[list[Any]], str | None]]:
    """Each matrix with its unit."""
    if "origin_addresses" in document:  # Google's Distance Matrix.
        elements = [row["elements"] for row in document["rows"]]
        return {
            f"{key}s": ([[one.get(key, {}).get("value") for one in row] for row in elements], unit)
            for key, unit in (("duration", "s"), ("distance", "m"))
        }
    if "sources_to_targets" in document:  # Valhalla.
        cells, length = (
            document["sources_to_targets"],
            "mi" if "mi" in document.get("units", "")[:2] else "km",
        )
        if isinstance(cells, dict):
            return {
                "durations": (_rows(cells["durations"]), "s"),
                "distances": (_rows(cells["distances"]), length),
            }
        return {
            name: ([[one.get(key) for one in row] for row in cells], unit)
            for name, key, unit in (("durations", "time", "s"), ("distances", "distance", length))
        }
    units = {**_UNITS, "distances": "m" if "code" in document else None}
    served = any(key in document for key in ("code", "sources", "info", "metadata"))
    return {
        key: (document[key], units[key] if served else None)
        for key in _UNITS
        if _is_rows(document.get(key))
    }


def _rows(value: Any) -> list[list[Any]]:
    return [list(row) for row in value]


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
