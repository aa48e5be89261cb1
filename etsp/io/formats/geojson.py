"""GeoJSON (RFC 7946), whose positions have the longitude first."""

import json
from typing import Any

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...validation.columns import label_columns
from ...validation.points import as_points
from ..itinerary import Itinerary, places_of
from ..request import Request, counted, warn
from ..tables.places import outside_degrees

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "MultiPoint", "Point", "LineString")


def is_geojson(document: Any) -> bool:
    if isinstance(document, list) and document:
        return isinstance(document[0], dict) and document[0].get("type") == "Feature"
    return isinstance(document, dict) and document.get("type") in _TYPES


def features_of(document: Any) -> list[dict[str, Any]]:
    if isinstance(document, dict) and document.get("type") == "GeometryCollection":
        geometries = document.get("geometries")
        document = (
            [{"geometry": one} for one in geometries] if isinstance(geometries, list) else None
        )
    elif isinstance(document, dict) and document.get("type") == "FeatureCollection":
        document = document.get("features")
    elif isinstance(document, dict):
        document = [document if document.get("type") == "Feature" else {"geometry": document}]
    if not isinstance(document, list) or not all(isinstance(one, dict) for one in document):
        raise InputError("the GeoJSON has no list of features")
    return document


def properties_of(feature: dict[str, Any]) -> dict[str, Any]:
    properties = feature.get("properties")
    return properties if isinstance(properties, dict) else {}


def read_geojson(document: Any, request: Request) -> Problem:
    request.require("GeoJSON", "points")
    stops: list[tuple[Any, dict[str, Any]]] = []
    lines = []
    for number, feature in enumerate(features_of(document), 1):
        geometry = feature.get("geometry")
        kind, at = (
            (geometry.get("type"), geometry.get("coordinates"))
            if isinstance(geometry, dict)
            else (None, None)
        )
        if kind not in ("Point", "MultiPoint", "LineString") or not isinstance(at, list):
            raise InputError(f"feature {number} is no point; its geometry is {kind!r:.40}")
        if kind == "LineString":
            lines.append(feature)
        else:
            own = {**({"id": feature["id"]} if "id" in feature else {}), **properties_of(feature)}
            stops += [(position, own) for position in ([at] if kind == "Point" else at)]
    source = "GeoJSON points"
    if not stops and len(lines) == 1:
        stops, source = [(at, {}) for at in lines[0]["geometry"]["coordinates"]], "a GeoJSON line"
    elif not stops:
        raise InputError("the GeoJSON has no points")
    elif others := [line for line in lines if "lower_bound" not in properties_of(line)]:
        warn(f"only the points are read, and not the {counted(len(others), 'line')}")
    if not all(isinstance(at, list) and len(at) > 1 for at, _ in stops):
        raise InputError("a position of the GeoJSON does not have two numbers")
    points = as_points([at[:2] for at, _ in stops], 2)
    crs = json.dumps(document.get("crs") if isinstance(document, dict) else None)
    if crs != "null" and not any(name in crs for name in ("CRS84", "4326", "4258", "4269")):
        return request.points(points, f"projected {source}", labels=_labels(stops))
    if not request.metric and (row := outside_degrees(points[:, ::-1])) is not None:
        raise InputError(
            f"position {row + 1} is not a longitude and a latitude in degrees; for projected "
            "coordinates, pass --metric euclidean"
        )
    geographic = outside_degrees(points[:, ::-1]) is None
    return request.points(
        np.fliplr(points) if geographic else points,
        source,
        labels=_labels(stops),
        geographic=geographic,
    )


def _labels(stops: list[tuple[Any, dict[str, Any]]]) -> list[object] | None:
    keys = list(dict.fromkeys(key for _, own in stops[:100] for key in own))
    is_text = [any(isinstance(own.get(key), str) for _, own in stops[:100]) for key in keys]
    for column in label_columns(keys, is_text)[:1]:
        return ["" if own.get(keys[column]) is None else own[keys[column]] for _, own in stops]
    return None


def format_geojson(itinerary: Itinerary) -> bytes:
    """A point for each stop, in order, and then the line through them."""
    positions = [place[::-1] for place in places_of(itinerary.problem)]
    features, line = [], []
    for order, stop in enumerate(itinerary.stops()):
        line.append(positions[stop["index"]])
        if "label" in stop:
            stop["name"] = stop.pop("label")
        features.append(_feature("Point", line[-1], {"order": order, **stop}))
    if len(line) > 1:
        record = itinerary.record()
        facts = {key: record[key] for key in ("name", "status", "length", "lower_bound")}
        facts.update(unit=itinerary.unit, path=itinerary.kind == "path")
        features.append(_feature("LineString", line if facts["path"] else [*line, line[0]], facts))
    return json.dumps({"type": "FeatureCollection", "features": features}).encode() + b"\n"


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}
