"""Telling the kinds of file apart, by their contents.

A file that announces a format is read as that, or refused. Any other text is a table.
"""

import re
from collections.abc import Callable

from ..errors import InputError
from ..problem import Problem
from ..validation import limits
from .archives import opened
from .formats.arrays import parse_npy, read_array, read_npz
from .formats.dimacs import is_dimacs, read_dimacs
from .formats.edge_lists import is_edge_list, read_edge_list
from .formats.excellon import is_excellon, read_excellon
from .formats.gpx import read_gpx
from .formats.graphml import read_graphml
from .formats.json_data import read_json
from .formats.json_text import parse_json
from .formats.kml import read_kml
from .formats.markup import is_xml, root_of
from .formats.sections import is_tsplib
from .formats.tsplib import read_tsplib
from .formats.xlsx import WORKBOOK, read_workbook
from .request import Request
from .source import NPY_MAGIC, OTHER_FORMATS, ZIP_MAGIC, decode
from .tables import sizes

_Reader = Callable[[str, Request], Problem]

_TEXTS: tuple[tuple[Callable[[str], bool], _Reader], ...] = (
    (is_dimacs, read_dimacs),
    (is_tsplib, read_tsplib),
    (is_excellon, read_excellon),
    (is_edge_list, read_edge_list),
)
_ROOTS: dict[str, _Reader] = {"gpx": read_gpx, "kml": read_kml, "graphml": read_graphml}
"""Of XML."""
_UNREAD = {
    r"%%MatrixMarket": "a Matrix Market file",
    r"\*(?:vertices|network)\b": "a Pajek graph",
    r"(?:creator .*\s*)?graph\s*\[": "a GML graph",
    r"(?:strict )?(?:di)?graph[^\n{]{0,80}\{": "a Graphviz graph",
    r"(?:G04.*\s*|%TF.*\s*){0,50}%FS[LT][AI]": "a Gerber file",
    r"ply\nformat ": "a PLY mesh",
    r"%PDF-": "a PDF",
}
"""How formats begin that have rows of numbers, but that etsp does not read."""
_FENCE = re.compile(r"(?m)^```\w*[ \t]*$")
"""Around text that was copied from Markdown."""
_HEAD = 10_000


def read_binary(data: bytes, request: Request) -> list[Problem]:
    if data.startswith(NPY_MAGIC):
        return read_array(parse_npy(data), request, "an array")
    with opened(data) as archive:
        names = archive.namelist()
        if any(name.endswith(".npy") for name in names):
            return read_npz(archive, request)
        if len(maps := [name for name in names if name.endswith(".kml")]) == 1:
            return [read_kml(decode(archive.read(maps[0])), request)]
    if WORKBOOK not in names:
        raise InputError(f"it is {OTHER_FORMATS[ZIP_MAGIC]}")
    return read_workbook(data, request)


def without_fences(text: str) -> str:
    return _FENCE.sub("", text) if "```" in text[:1000] else text


def read_announced(text: str, request: Request) -> list[Problem] | None:
    """`None` if the text announces no format."""
    if (document := parse_json(text)) is not None:
        return read_json(document, request)
    if is_xml(text):
        if (root := root_of(text)) not in _ROOTS:
            raise InputError(
                f"it is XML, but its root is {root!r:.40}; etsp reads GPX, KML and GraphML"
            )
        return [_ROOTS[root](text, request)]
    for announces, reader in _TEXTS:
        if announces(text):
            return [reader(text, request)]
    for start, kind in _UNREAD.items():
        if re.match(start, text[:_HEAD].lstrip(), re.IGNORECASE):
            raise InputError(f"it is {kind}, which etsp does not read; save it as CSV or GraphML")
    return None


def refuse_wide_rows(beginning: bytes, request: Request) -> None:
    """Any other fault may be only that of the cut, and waits for the whole text."""
    if len(beginning) < 2 * limits.MOST_DIMENSIONS * beginning.count(b"\n"):
        return
    text = beginning.decode("latin-1").replace("\r", "\n")
    head = text[:_HEAD]
    if request.format != "batch" and not is_tsplib(head) and not re.search(r"[\[{<(\0]", head):
        sizes.refuse_wide_rows(text.encode())
