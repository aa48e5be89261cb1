"""GeoJSON (RFC 7946), whose positions have the longitude first."""

import json
import re
from typing import Any

from ...errors import InputError
from ...problem import Problem
from ..itinerary import Itinerary, places_of
from ..reference_systems import is_geographic
from ..request import Request
from .shapes import Map

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "Topology", *_GEOMETRIES)
_EPSG = re.compile(r"EPSG\b.{0,40}?(?<![0-9.])([0-9]{4,6})(?![0-9.])", re.IGNORECASE)


def is_geojson(document: Any) -> bool:
    if isinstance(document, list) and document:
        first = document[0]
        return is_geojson(first if isinstance(first, dict) else None) and (
            first["type"] == "Feature" or "coordinates" in first
        )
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
        document = [document]
    if not isinstance(document, list) or not all(isinstance(one, dict) for one in document):
        raise InputError("the GeoJSON has no list of features")
    bare = [one.get("type") in _TYPES and one["type"] != "Feature" for one in document]
    return [{"geometry": one} if alone else one for one, alone in zip(document, bare, strict=True)]


def from_esri(document: dict[str, Any]) -> Any:
    """The points of ArcGIS as GeoJSON, whose x and y may be degrees. Anything else is unchanged."""
    system, features = document["spatialReference"], document.get("features")
    if not isinstance(system, dict) or not isinstance(features, list):
        return document
    converted = []
    for feature in features:
        at = feature.get("geometry") if isinstance(feature, dict) else None
        if not isinstance(at, dict) or not {"x", "y"} <= set(at):
            return document
        point = {"type": "Point", "coordinates": [at["x"], at["y"]]}
        converted.append({"geometry": point, "properties": feature.get("attributes")})
    crs = f"EPSG:{system.get('latestWkid', system.get('wkid'))}"
    return {"type": "FeatureCollection", "crs": crs, "features": converted}


def properties_of(feature: dict[str, Any]) -> dict[str, Any]:
    properties = feature.get("properties")
    return properties if isinstance(properties, dict) else {}


def read_geojson(document: Any, request: Request) -> Problem:
    request.require("GeoJSON", "points")
    found, features = Map("GeoJSON"), features_of(document)
    for number, feature in enumerate(features, 1):
        geometry, properties = feature.get("geometry"), properties_of(feature)
        shape = geometry if isinstance(geometry, dict) else {}
        kind, at = shape.get("type"), shape.get("coordinates")
        if geometry is None or at == []:
            found.unplaced.append(f"feature {number}")
            continue
        if not isinstance(at, list):
            raise InputError(f"feature {number} is no point; its geometry has no coordinates")
        if kind in ("Point", "MultiPoint"):
            own = {**({"id": feature["id"]} if "id" in feature else {}), **properties}
            found.stops += [(position, own) for position in ([at] if kind == "Point" else at)]
        elif kind == "LineString":
            if "lower_bound" not in properties or len(features) == 1:  # Else etsp drew it.
                found.shapes.append(at)
        elif kind == "Polygon" and len(features) == len(at) == 1 and isinstance(at[0], list):
            found.add_ring(at[0])
        else:
            raise InputError(f"feature {number} is no point; its geometry is {kind!r:.40}")
    crs = document.get("crs") if isinstance(document, dict) else None
    return found.problem(request, projected=crs is not None and _is_projected(crs, found, request))


def _is_projected(crs: Any, found: Map, request: Request) -> bool:
    """GeoJSON had a `crs` until RFC 7946. Its positions have the longitude first in any of them."""
    text = json.dumps(crs)
    if re.search(r"CRS:*(?:84|83|27)\b", text):
        return False
    if code := _EPSG.search(text):
        return not is_geographic(int(code[1]))
    if request.metric:
        return request.metric != "great_circle"
    positions = [at for at, _ in found.stops] + [at for shape in found.shapes for at in shape]
    if any(
        isinstance(v, int | float) and abs(v) > 360
        for at in positions
        if isinstance(at, list)
        for v in at
    ):
        return True
    raise InputError(
        f"its crs {text:.100} does not show if it is in degrees; pass --metric great_circle or "
        "--metric euclidean (metric= in Python)"
    )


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
