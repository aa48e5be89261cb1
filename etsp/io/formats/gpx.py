"""GPX 1.0 and 1.1."""

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...support.text import tamed
from ..itinerary import Itinerary, places_of
from ..numbers import parse_number
from ..request import Request
from .markup import Element, parse_xml

_KINDS = {"wpt": "waypoints", "rtept": "route points", "trkpt": "track points"}
"""The first kind that a file has is read. The others draw a way among those."""
_LONGEST_NAME = 1000
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def parse_gpx(text: str) -> Element:
    return parse_xml(text, {*_KINDS, "rte", "name", "cmt", "type"})


def read_gpx(text: str, request: Request) -> Problem:
    request.require("GPX", "points")
    root = parse_gpx(text)
    kind = next((kind for kind in _KINDS if any(root.all(kind))), None)
    if kind is None:
        raise InputError("the GPX has no points")
    found = list(root.all(kind))
    points = [[_degrees(point, "lat", 90), _degrees(point, "lon", 360)] for point in found]
    names = [point.text_of("name")[:_LONGEST_NAME] for point in found]
    source = f"GPX {_KINDS[kind]}"
    return request.points(points, source, labels=names if any(names) else None, geographic=True)


def _degrees(point: Element, name: str, largest: int) -> float:
    text = point.attributes.get(name, "").strip()
    value = parse_number(text, "," in text)
    if value is None or not abs(value) <= largest:
        raise InputError(f"line {point.line}: {name}={text!r:.40} is not in degrees")
    return float(value)


def format_gpx(itinerary: Itinerary) -> bytes:
    """The stops as waypoints, and a route through them. Each one's comment has its index."""
    places, result = places_of(itinerary.problem), itinerary.result

    def element(tag: str, text: object) -> str:
        return f"<{tag}>{str(text).translate(_ESCAPES)}</{tag}>"

    points = []
    for stop in itinerary.stops():
        index = stop.pop("index")
        latitude, longitude = (np.format_float_positional(v, trim="0") for v in places[index])
        inner = element("name", stop.pop("label", index)) + element("cmt", f"index {index}")
        if stop:
            inner += element("desc", ", ".join(f"{key} {value}" for key, value in stop.items()))
        points.append(f'lat="{latitude}" lon="{longitude}">{inner}')
    route = points if itinerary.kind == "path" else points + points[:1]
    length = f"{result.length} {itinerary.unit or ''}".strip()
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="etsp" xmlns="http://www.topografix.com/GPX/1/1">',
        *(f"  <wpt {point}</wpt>" for point in points),
        f"  <rte>{element('name', tamed(itinerary.problem.name))}",
        f"    {element('desc', f'length {length}, {result.status}')}",
        f"    {element('type', itinerary.kind)}",
        *(f"    <rtept {point}</rtept>" for point in route),
        "  </rte>",
        "</gpx>\n",
    ]
    return "\n".join(lines).encode()
