"""Reading Reinelt's TSPLIB format, as files in the wild have it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.io import parse_rows
from ...errors import InputError
from ...problem import Origin, Problem, described, problem_of_plain
from ...sources.checking import check_matrix_size
from ...support.arrays import Matrix
from ...support.loading import loading
from ...validation import limits
from ...validation.metrics import EXPLICIT, METRICS
from ...validation.numbers import LARGEST_EXACT, as_numbers, may_be_rounded
from ...validation.points import check_size
from ..request import Request, counted
from .sections import (
    Document,
    Part,
    finite_number,
    fixed_edges_of,
    name_in,
    parse,
    size_of,
    whole_number,
)

_TRIANGLES = {
    # A triangle listed by columns is the other triangle listed by rows.
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}
_KNOWN_SECTIONS = ("NODE_COORD", "EDGE_WEIGHT", "FIXED_EDGES", "DISPLAY_DATA", "TOUR")
_ROUTING_SECTIONS = (
    "DEMAND",
    "DEPOT",
    "TIME_WINDOW",
    "SERVICE_TIME",
    "BACKHAUL",
    "RELEASE_TIME",
    "PRIZE",
)
_TEXT_PER_BLOCK = 2**22
"""Characters of a matrix. As words they take some twenty times the memory."""


def read_tsplib(text: str, request: Request) -> Problem:
    document = parse(text)
    kind, rule, metric = document.word("TYPE"), document.word("EDGE_WEIGHT_TYPE"), request.metric
    if document.stray is not None:
        raise InputError(
            f"line {document.stray} has numbers, but no NODE_COORD_SECTION or other section"
        )
    if document.sequel:
        request.warn("the numbers after EOF are left out")
    if kind == "HCP" or (not kind and not rule and "EDGE_DATA" in document.sections):
        with loading():
            from .hcp import read_hcp  # Slow to load.

        return read_hcp(document, request)
    explicit = rule == EXPLICIT or (not rule and "EDGE_WEIGHT" in document.sections)
    request.require("a TSPLIB file", "matrix" if explicit else "points")
    routing = "VRP" in kind or (not kind and "DEMAND" in document.sections)
    if not routing and (
        kind not in ("", "TSP", "STSP", "ATSP") or (kind == "ATSP" and not explicit)
    ):
        raise document.refuse("TYPE", "is not supported; etsp reads TSP, ATSP, HCP and CVRP")
    for section, part in document.sections.items():
        if section not in _KNOWN_SECTIONS and not (routing and section in _ROUTING_SECTIONS):
            raise InputError(f"line {part.line}: {section}_SECTION is not supported")
    if routing:
        request.warn(
            "this is a vehicle routing problem; its demands, capacity and times are ignored, and "
            "one tour visits all the points"
        )
    size, name = size_of(document), name_in(document, request)
    if explicit:
        with loading():
            from ..squares import Square, distances_of  # Slow to load.

        distances = distances_of(Square.of(_matrix(document, size)), mirror=kind != "ATSP")
        if not distances.symmetric and kind in ("TSP", "STSP"):
            request.warn(
                f"the TYPE is {kind}, but the matrix is asymmetric, and is solved as it is"
            )
        ids = list(range(1, len(distances.entries) + 1))
        fixed = fixed_edges_of(document, ids)
        named = request._replace(name=name)
        return named.matrix(distances, "a TSPLIB matrix", labels=ids, fixed_edges=fixed)
    if metric is None:
        if not rule:
            raise InputError("there is no EDGE_WEIGHT_TYPE; add one, or choose a metric (--metric)")
        if rule not in METRICS:
            supported = ", ".join([*(name for name in METRICS if METRICS[name].whole), EXPLICIT])
            raise document.refuse("EDGE_WEIGHT_TYPE", f"is not supported; etsp reads {supported}")
    dimension = METRICS[rule].dimension if rule in METRICS else None
    rows = document.sections.get("NODE_COORD")
    if rows and size and dimension and "FIXED_EDGES" not in document.sections:
        labels, plain = parse_rows(rows.text, size, dimension)
        if plain is not None:
            return problem_of_plain(plain, METRICS[metric or rule], name, labels, _origin(size))
    ids, points = _coordinates(document, size, dimension)
    fixed = fixed_edges_of(document, ids)
    problem = Problem(points, metric or rule, name=name, labels=ids, fixed_edges=fixed)
    return described(problem, origin=_origin(len(ids)))


def _origin(size: int) -> Origin:
    return Origin(f"{counted(size, 'point')} from TSPLIB coordinates")


def _coordinates(
    document: Document, size: int | None, dimension: int | None
) -> tuple[list[int], NDArray[Any]]:
    """The ids in ascending order, and their points."""
    if "NODE_COORD" not in document.sections:
        raise InputError("there is no NODE_COORD_SECTION")
    section = document.sections["NODE_COORD"]
    rows = [tokens for line in section.text.split("\n") if (tokens := line.split())]
    dimension = dimension or (len(rows[0]) - 1 if rows else 2)
    check_size(len(rows), dimension)
    try:
        table = np.array(rows, dtype=np.float64).reshape(len(rows), dimension + 1)
        ids = [int(row[0]) for row in rows]
        sound = np.abs(table).max(initial=0) < LARGEST_EXACT and "_" not in section.text
    except ValueError:
        sound = False
    if not sound or len(set(ids)) < len(ids):
        ids, table = _checked_rows(section, dimension)
    if size is not None and size != len(rows):
        raise document.refuse(
            "DIMENSION",
            f"disagrees with the {len(rows)} rows of the NODE_COORD_SECTION at line {section.line}",
        )
    if ids != sorted(ids):
        order = sorted(range(len(ids)), key=ids.__getitem__)
        ids, table = sorted(ids), table[order]
    return ids, table[:, 1:]


def _checked_rows(section: Part, dimension: int) -> tuple[list[int], NDArray[Any]]:
    """The slow way, which names the line of a fault, and rounds no whole number."""
    lines: dict[int, int] = {}
    table = []
    for line, tokens in section.rows():
        if len(tokens) != dimension + 1:
            raise InputError(
                f"line {line} has {len(tokens)} values; an id and {dimension} coordinates are "
                "expected"
            )
        node = whole_number(tokens[0], line)
        if node in lines:
            raise InputError(f"line {line} repeats the id {node} of line {lines[node]}")
        lines[node] = line
        table.append(
            [0, *(finite_number(token, line, limits.LARGEST_COORDINATE) for token in tokens[1:])]
        )
    return list(lines), as_numbers(table, "points")


def _matrix(document: Document, size: int | None) -> Matrix:
    form = document.word("EDGE_WEIGHT_FORMAT")
    if size is None or not form or "EDGE_WEIGHT" not in document.sections:
        raise InputError(
            "a matrix needs a DIMENSION, an EDGE_WEIGHT_FORMAT and an EDGE_WEIGHT_SECTION"
        )
    if form != "FULL_MATRIX" and form not in _TRIANGLES:
        raise document.refuse("EDGE_WEIGHT_FORMAT", "is not a layout of a matrix")
    check_matrix_size(size)
    section = document.sections["EDGE_WEIGHT"]
    entries = _entries(section)
    wanted = (
        size * size
        if form == "FULL_MATRIX"
        else size * (size + 1 - 2 * abs(_TRIANGLES[form][1])) // 2
    )
    if len(entries) != wanted:
        raise document.refuse(
            "DIMENSION",
            f"needs {wanted} entries as {form}, but the EDGE_WEIGHT_SECTION at line "
            f"{section.line} has {len(entries)}",
        )
    if form == "FULL_MATRIX":
        return entries.reshape(size, size)
    triangle, diagonal = _TRIANGLES[form]
    rows, columns = triangle(size, diagonal)
    matrix = np.zeros((size, size), dtype=entries.dtype)
    matrix[rows, columns] = matrix[columns, rows] = entries
    return matrix


def _entries(section: Part) -> Matrix:
    """Integers stay integers. Works in blocks, since a list of words is many times their size."""
    blocks: list[Matrix] = [np.empty(0, dtype=np.int64)]
    text, begin, line = section.text, 0, section.line
    while begin < len(text):
        end = text.find("\n", begin + _TEXT_PER_BLOCK) + 1 or len(text)
        block = Part(line, text[begin:end])
        try:
            blocks.append(np.array(block.text.replace("_", "?").split(), dtype=np.int64))
        except OverflowError:
            raise InputError(
                f"an entry after line {line} does not fit in a signed 64-bit integer, so it "
                "cannot be kept exact"
            ) from None
        except ValueError:
            numbers = [_entry(token, at) for at, row in block.rows() for token in row]
            blocks.append(as_numbers(numbers, "distances"))
        begin, line = end, line + block.text.count("\n")
    if len({block.dtype for block in blocks[1:]}) > 1 and any(map(may_be_rounded, blocks)):
        return as_numbers([value for block in blocks for value in block.tolist()], "distances")
    return np.concatenate(blocks)


def _entry(token: str, line: int) -> Any:
    if token.lower() in ("inf", "+inf", "infinity"):
        return np.inf
    return finite_number(token, line, limits.LARGEST_DISTANCE)
