"""GPX 1.0 and 1.1."""

from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...support.text import tamed
from ...validation.points import check_size
from ..itinerary import Itinerary, places_of
from ..numbers import parse_number
from ..request import Request

_KINDS = {"wpt": "waypoints", "rtept": "route points", "trkpt": "track points"}
"""The first kind that a file has is read. The others draw a way among those."""
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


@dataclass
class Element:
    line: int
    attributes: dict[str, str]
    texts: dict[str, str] = field(default_factory=dict)
    """Of its children."""


def is_xml(text: str) -> bool:
    start = text[:1000].lstrip()
    return start.startswith(("<?xml", "<!")) or start.lower().startswith(("<gpx", "<kml", "<html"))


def parse_gpx(text: str) -> dict[str, list[Element]]:
    """The points of each kind, and the routes."""
    found: dict[str, list[Element]] = {tag: [] for tag in (*_KINDS, "rte")}
    path: list[tuple[str, Element]] = []
    parser = expat.ParserCreate()
    parser.buffer_text = True

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not path and tag != "gpx":
            raise InputError(f"it is XML, but its root is {tag!r:.40}; etsp reads only GPX")
        path.append((tag, Element(parser.CurrentLineNumber, attributes)))
        if tag in found:
            found[tag].append(path[-1][1])
            check_size(len(found[tag]), 2)

    def characters(data: str) -> None:
        if len(path) > 1 and path[-1][0] in ("name", "cmt", "type"):
            texts, tag = path[-2][1].texts, path[-1][0]
            texts[tag] = texts.get(tag, "")[:1000] + data

    def refuse_doctype(*_: object) -> None:
        raise InputError("it is XML with a DOCTYPE, which GPX never has")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = refuse_doctype  # Its entities could expand without limit.
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"it is not valid XML: {error}") from None
    return found


def read_gpx(text: str, request: Request) -> Problem:
    request.require("GPX", "points")
    found = parse_gpx(text)
    kind = next((kind for kind in _KINDS if found[kind]), None)
    if kind is None:
        raise InputError("the GPX has no points")
    points = [[_degrees(point, "lat", 90), _degrees(point, "lon", 360)] for point in found[kind]]
    names = [point.texts.get("name", "").strip() for point in found[kind]]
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
