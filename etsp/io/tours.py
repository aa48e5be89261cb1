"""Reading tours, from files of every format that etsp writes."""

import csv
import io
import json
import re
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ..errors import InputError
from ..problem import Problem
from ..support.arrays import Indices
from ..validation.indices import as_tour
from .archives import opened
from .batch_writing import TOUR_MARK
from .formats.arrays import parse_npy
from .formats.geojson import features_of, is_geojson, properties_of
from .formats.gpx import parse_gpx
from .formats.json_text import check_containers
from .formats.markup import is_xml
from .formats.sections import Part, is_tsplib, parse, whole_number
from .formats.xlsx import read_sheets
from .source import ZIP_MAGIC, Source, decode, naming, read_bytes
from .writing import OPEN_PATH, whole_ids


class InvalidTourError(InputError):
    """The file is readable, but what it lists is not a tour of the problem."""


@dataclass(frozen=True)
class Listed:
    """A tour as a file has it, not yet checked."""

    indices: list[int]
    path: bool = False
    """Whether the file says that it is an open path."""
    first: int = 0
    """The number that the file gives to the first point."""

    def checked(self, problem: Problem, what: str = "the tour", path: bool = False) -> Indices:
        try:
            return as_tour(self.indices, len(problem), what, self.first, not (path or self.path))
        except InputError as error:
            raise InvalidTourError(str(error)) from None


def read_tour(source: Source, problem: Problem) -> Indices:
    """The 0-based indices of a file's first tour."""
    with naming(source):
        return list_tours(source, problem)[0].checked(problem)


def read_sol(source: Source) -> list[int]:
    """The tour of a `.sol` file, for a problem of the size that the file states."""
    with naming(source):
        text = decode(read_bytes(source))
        line, words = next(iter(Part(1, text).rows()), (1, ["0"]))
        size = whole_number(words[0], line)
        tour: list[int] = as_tour(_sol_tour(text, size), size, "the tour").tolist()
        return tour


def list_tours(source: Source, problem: Problem) -> list[Listed]:
    """At least one. Errors do not name the file."""
    data = read_bytes(source)
    if data.startswith(ZIP_MAGIC):
        with opened(data) as archive:
            if "tours.npy" in archive.namelist():
                return _array_tours(parse_npy(archive.read("tours.npy")))
            return [_sheet_tour(data)]
    text = decode(data)
    if text.lstrip().startswith(("{", "[")):
        return _json_tours(text)
    if is_xml(text):
        return [_gpx_tour(text)]
    if is_tsplib(text):
        return _tsplib_tours(text, problem)
    if f" {TOUR_MARK} " in text:
        return _line_tours(text)
    return [
        Listed(_table_tour(text) if text.startswith("index") else _sol_tour(text, len(problem)))
    ]


def _tsplib_tours(text: str, problem: Problem) -> list[Listed]:
    document = parse(text)
    if "TOUR" not in document.sections:
        raise InputError("there is no TOUR_SECTION")
    if size := document.word("DIMENSION"):
        line = document.fields["DIMENSION"].line
        if whole_number(size, line) != len(problem):
            raise InvalidTourError(
                f"line {line}: DIMENSION is {size}, but the problem has {len(problem)} points"
            )
    tours: list[list[int]] = [[]]
    for _, node in document.sections["TOUR"].integers():
        if node == -1:
            tours.append([])
        else:
            tours[-1].append(node)
    path = "COMMENT" in document.fields and document.fields["COMMENT"].text.endswith(OPEN_PATH)
    ids, listed = whole_ids(problem), []
    for nodes in [tour for tour in tours if tour] or [[]]:
        if ids and ids != list(range(1, len(ids) + 1)) and set(nodes) == set(ids):
            index_of = {node: index for index, node in enumerate(ids)}
            listed.append(Listed([index_of[node] for node in nodes], path))
        else:
            first = 0 if sorted(nodes) == list(range(len(problem))) else 1
            listed.append(Listed([node - first for node in nodes], path, first))
    return listed


def _json_tours(text: str) -> list[Listed]:
    """One record or list of indices, a list of those, one on each line, or GeoJSON."""
    check_containers(text)
    try:
        try:
            records = [json.loads(text)]
        except json.JSONDecodeError as error:
            if not error.msg.startswith("Extra data"):
                raise
            records = [json.loads(line) for line in text.split("\n") if line.strip()]
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error!s:.100}") from None
    if is_geojson(records[0]):
        found = [properties_of(feature) for feature in features_of(records[0])]
        tour = [own["index"] for own in found if "index" in own] or None
        records = [{"tour": tour, "path": any(own.get("path") is True for own in found)}]
    elif isinstance(records[0], list) and records[0] and isinstance(records[0][0], list | dict):
        records = records[0]
    return [_json_tour(record) for record in records]


def _json_tour(record: Any) -> Listed:
    tour = record.get("tour") if isinstance(record, dict) else record
    if not isinstance(tour, list) or not all(type(index) is int for index in tour):
        raise InputError('there is no list of indices under "tour", and no point with an "index"')
    return Listed(tour, isinstance(record, dict) and record.get("path") is True)


def _array_tours(tours: NDArray[Any]) -> list[Listed]:
    if tours.ndim != 2 or not len(tours) or tours.dtype.kind not in "iu":
        raise InputError("the array tours must have a row of indices for each instance")
    return [Listed(row) for row in tours.tolist()]


def _line_tours(text: str) -> list[Listed]:
    """Those at the ends of a batch's lines."""
    tours = []
    for line, words in Part(1, text).rows():
        if not words[0].startswith("#"):
            stops = words[words.index(TOUR_MARK) + 1 :] if TOUR_MARK in words else []
            numbers = [whole_number(word, line) for word in stops]
            first = int(0 not in numbers)
            tours.append(Listed([number - first for number in numbers], first=first))
    return tours or [Listed([])]


def _gpx_tour(text: str) -> Listed:
    root = parse_gpx(text)
    marks = [
        re.fullmatch("index ([0-9]{1,9})", point.text_of("cmt")) for point in root.all("rtept")
    ]
    if not marks or not all(marks):
        raise InputError("the GPX has no route whose comments give the points' indices")
    path = any(route.text_of("type") == "path" for route in root.all("rte"))
    return Listed([int(mark[1]) for mark in marks if mark], path)


def _sheet_tour(data: bytes) -> Listed:
    for title, sheet in read_sheets(data).items():
        if sheet.rows[0].cells[0] == "index":
            return Listed(
                [whole_number(row[0], line) for line, row in sheet.rows[1:]], title == "path"
            )
    raise InputError("no sheet starts with the column index")


def _table_tour(text: str) -> list[int]:
    reader = csv.reader(io.StringIO(text), delimiter=text[5:6] if text[5:6] in (";", "\t") else ",")
    try:
        next(reader)
        return [whole_number(row[0], reader.line_num) for row in reader if any(row)]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _sol_tour(text: str, size: int) -> list[int]:
    """A count and then indices, or "n n" and then edges. The count may be missing."""
    rows = list(Part(1, text).rows())
    if not rows:
        raise InputError("it is empty")
    if (
        len(rows) > 1
        and rows[0][1] == [str(len(rows) - 1)] * 2
        and all(len(row) == 3 for _, row in rows[1:])
    ):
        edges = [[whole_number(token, line) for token in row[:2]] for line, row in rows[1:]]
        for (line, _), edge, following in zip(rows[1:], edges, edges[1:] + edges[:1], strict=True):
            if edge[1] != following[0]:
                raise InvalidTourError(f"line {line}: the edge does not end where the next begins")
        return [edge[0] for edge in edges]
    numbers = [whole_number(token, line) for line, row in rows for token in row]
    one_to_a_line = len(numbers) == len(rows) and sorted(numbers) == list(range(size))
    counted = len(rows[0][1]) == 1 and numbers[0] in (size, len(numbers) - 1) and not one_to_a_line
    return numbers[1:] if counted else numbers
