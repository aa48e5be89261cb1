"""KML, as Google's My Maps and Earth export it."""

import re

from ...errors import InputError
from ...problem import Problem
from ..numbers import parse_number
from ..request import Request
from .markup import Element, parse_xml
from .shapes import Map

_SHAPES = ("LineString", "LinearRing")
_TAGS = {"Placemark", "name", "Point", *_SHAPES, "coordinates", "Data", "NetworkLink"}


def read_kml(text: str, request: Request) -> Problem:
    request.require("KML", "points")
    root, found = parse_xml(text, _TAGS), Map("KML")
    for mark in root.all("Placemark"):
        name = mark.text_of("name")
        own = {data.attributes.get("name", ""): None for data in mark.all("Data")}
        before = len(found.stops) + len(found.shapes)
        for point in mark.all("Point"):
            found.stops += [(at, {**own, "name": name} if name else {}) for at in _positions(point)]
        found.shapes += map(_positions, mark.all("LineString"))
        for ring in mark.all("LinearRing"):
            found.add_ring(_positions(ring))
        if len(found.stops) + len(found.shapes) == before:
            found.unplaced.append(f"the placemark {name!r:.40} on line {mark.line}")
    if any(root.all("NetworkLink")):
        if not found.stops:
            raise InputError("the KML only links to a map; export the map itself, with its data")
        request.warn("the KML links to another map, which is not read")
    return found.problem(request)


def _positions(geometry: Element) -> list[list[float]]:
    positions = []
    for written in re.sub(
        r"\s*,\s*", ",", " ".join(geometry.text_of("coordinates").split())
    ).split():
        numbers = [parse_number(part, False) for part in written.split(",")]
        if None in numbers or len(numbers) not in (2, 3):
            raise InputError(f"line {geometry.line}: {written!r:.40} is not a position")
        positions.append(numbers)
    return positions
