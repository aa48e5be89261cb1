"""Writing a problem in TSPLIB's format, in the plain form that every solver reads."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...problem import Problem, source_of
from ...sources.points import Points
from ...sources.tables import Square, Table
from ...support.arrays import Floats, Integers
from ...support.text import tamed


def format_tsplib(name: str, points: Integers, metric: str) -> str:
    section = _coordinate_section(points, range(1, len(points) + 1))
    return _document(name, "TSP", len(points), metric, section)


def format_problem(problem: Problem, ids: Sequence[int] | None = None) -> str:
    """`ids` number its points, by default from 1. A matrix has none."""
    source = source_of(problem)
    if ids is None or isinstance(source, Table):
        ids = range(1, len(problem) + 1)
    if isinstance(source, Table):
        lines = _matrix_section(source.square())
    elif isinstance(source, Points) and source.whole:
        points = source.coordinates
        lines = _coordinate_section(points, ids)
    else:
        raise InputError(f"TSPLIB's metrics all round, and {problem.metric} does not")
    if len(problem.fixed_edges):
        pairs = (f"{ids[p]} {ids[q]}" for p, q in problem.fixed_edges.tolist())
        lines += ["FIXED_EDGES_SECTION", *pairs, "-1"]
    name = " ".join(tamed(problem.name).split()) or "problem"
    kind = "TSP" if problem.symmetric else "ATSP"
    return _document(name, kind, len(problem), problem.metric, lines)


def _document(name: str, kind: str, size: int, metric: str, lines: list[str]) -> str:
    fields = {"NAME": name, "TYPE": kind, "DIMENSION": size, "EDGE_WEIGHT_TYPE": metric}
    return "\n".join([*(f"{key} : {value}" for key, value in fields.items()), *lines, "EOF\n"])


def _coordinate_section(points: Floats | Integers, ids: Sequence[int]) -> list[str]:
    rows = zip(ids, points.tolist(), strict=True)
    return ["NODE_COORD_SECTION", *(_line([node, *point]) for node, point in rows)]


def _matrix_section(matrix: Square) -> list[str]:
    layout = "UPPER_DIAG_ROW" if matrix.symmetric else "FULL_MATRIX"
    lines = [f"EDGE_WEIGHT_FORMAT : {layout}", "EDGE_WEIGHT_SECTION"]
    for p, entries in enumerate(matrix.entries):
        row = entries.tolist()
        if matrix.missing is not None:
            for q in np.flatnonzero(matrix.missing[p]):
                row[q] = math.inf
        lines.append(_line(row[p:] if matrix.symmetric else row))
    return lines


def _line(numbers: list[float]) -> str:
    return " ".join(str(number).removesuffix(".0") for number in numbers)
