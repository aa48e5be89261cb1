"""Tour files: TSPLIB's, Concorde's .sol, CSV and JSON."""

import csv
import io
import json
import re
from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from ..problem import Problem
from ..result import Result
from ..support.arrays import Indices
from ..validation.values import as_tour
from .reading import naming
from .source import Source, decode, read_bytes
from .tsplib import Part, is_tsplib, parse, whole_number

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_SOL_PER_LINE = 10


class InvalidTourError(InputError):
    """The file is readable, but what it lists is not a tour of the problem."""


def as_record(problem: Problem, result: Result) -> dict[str, Any]:
    """The result's fields, with the problem's name and the tour's labels."""
    record = {"name": problem.name, **result.to_dict()}
    if problem.labels is not None:
        record["labels"] = [problem.labels[index] for index in record["tour"]]
    return record


def format_tour(path: str, problem: Problem, result: Result) -> bytes:
    """The contents of a tour file, in the format that the path's ending asks for."""
    ending = path.lower().rpartition(".")[2]
    if ending == "json":
        return json.dumps(as_record(problem, result)).encode() + b"\n"
    if ending in ("csv", "tsv"):
        text = _table(problem, result.tour.tolist(), "," if ending == "csv" else "\t")
        # Without the mark, spreadsheets read UTF-8 as their own code page.
        return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")
    if ending == "sol":
        return format_sol(result.tour.tolist()).encode()
    ids = _whole_ids(problem) or range(1, len(problem) + 1)
    lines = [
        f"NAME : {' '.join(problem.name.split()) or 'tour'}",
        f"COMMENT : length {result.length}, lower bound {result.lower_bound}, {result.status}",
        "TYPE : TOUR",
        f"DIMENSION : {len(problem)}",
        "TOUR_SECTION",
        *(str(ids[index]) for index in result.tour.tolist()),
        "-1",
        "EOF\n",
    ]
    return "\n".join(lines).encode(errors="replace")


def format_sol(tour: Sequence[int]) -> str:
    lines = (tour[k : k + _SOL_PER_LINE] for k in range(0, len(tour), _SOL_PER_LINE))
    return f"{len(tour)}\n" + "".join(
        "".join(f"{index} " for index in line) + "\n" for line in lines
    )


def axis_names(dimension: int) -> list[str]:
    return list("xyz"[:dimension]) if dimension <= 3 else [f"x{k + 1}" for k in range(dimension)]


def _table(problem: Problem, tour: list[int], delimiter: str) -> str:
    points, labels = problem.points, problem.labels
    axes = axis_names(0 if points is None else points.shape[1])
    if problem.metric == "great_circle":
        axes = ["latitude", "longitude"]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\r\n")
    writer.writerow(["index", *(["label"] if labels else []), *axes])
    for index in tour:
        label = [as_text(labels[index])] if labels else []
        writer.writerow([index, *label, *(() if points is None else points[index].tolist())])
    return text.getvalue()


def as_text(label: str) -> str:
    """A cell that a spreadsheet does not take for a formula."""
    risky = label.startswith(_FORMULA_STARTS) or label.lstrip().startswith(_FORMULA_STARTS)
    return f"'{label}" if risky and not _PLAIN_NUMBER.fullmatch(label) else label


def _whole_ids(problem: Problem) -> list[int] | None:
    """The labels, if they can be a TSPLIB file's node numbers."""
    labels = problem.labels or ()
    if not all(re.fullmatch("[0-9]{1,30}", label) for label in labels):
        return None
    ids = [int(label) for label in labels]
    return ids if len(set(ids)) == len(problem) else None


def read_tour(source: Source, problem: Problem) -> Indices:
    """The 0-based indices in a tour file of any of the formats."""
    with naming(source):
        text = decode(read_bytes(source))
        first = 0
        if is_tsplib(text):
            order, first = _tsplib_tour(text, problem)
        elif text.lstrip().startswith(("{", "[")):
            order = _json_tour(text)
        elif text.startswith("index"):
            order = _table_tour(text)
        else:
            order = _sol_tour(text, len(problem))
        try:
            return as_tour(order, len(problem), "the tour", first)
        except InputError as error:
            raise InvalidTourError(str(error)) from None


def _tsplib_tour(text: str, problem: Problem) -> tuple[list[int], int]:
    """The indices, and the number that the file gives to the first point."""
    section = parse(text).sections.get("TOUR")
    if section is None:
        raise InputError("there is no TOUR_SECTION")
    nodes = []
    for _, node in section.integers():
        if node == -1:
            break
        nodes.append(node)
    ids = _whole_ids(problem)
    if ids and ids != list(range(1, len(ids) + 1)) and set(nodes) == set(ids):
        index_of = {node: index for index, node in enumerate(ids)}
        return [index_of[node] for node in nodes], 0
    first = 0 if sorted(nodes) == list(range(len(problem))) else 1
    return [node - first for node in nodes], first


def _json_tour(text: str) -> list[int]:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}") from None
    tour = record.get("tour") if isinstance(record, dict) else record
    if not isinstance(tour, list) or not all(type(index) is int for index in tour):
        raise InputError('there is no list of indices under "tour"')
    return tour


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
