"""JSON: finding the points, the matrix or the pairs in a document, as an array or a table."""

import json
import re
from typing import Any

from ...errors import InputError
from ...problem import Problem
from ...validation.columns import names_axes
from ...validation.numbers import as_numbers
from ...validation.points import check_size
from ..request import Request
from ..source import calling_lines
from ..tables.cells import Grid, trimmed
from ..tables.choosing import read_table
from ..tables.points import hint_at_degrees
from .arrays import choose_key, is_matrix_key, read_array
from .geojson import is_geojson, read_geojson
from .routing import is_routing_table, read_routing_table

_DEEPEST = 4
"""Objects within objects. The data of a real file lies no deeper."""
_COMMENTS = re.compile(r"(?:(?://|#).*\n+)+(?=[\[{])")
_LABEL_KEYS = ("names", "labels", "ids", "cities", "index", "nodes", "locations")


def parse_json(text: str) -> Any:
    """`None` if the text is not meant as JSON. One object on each line gives a list of them."""
    if comments := _COMMENTS.match(text[:10_000]):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    start = text[:1000].lstrip()
    if not start.startswith(("{", "[")):
        return None
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        if not re.match(r'[\[\s]*\{\s*"', start):
            return None
        try:
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        except (ValueError, RecursionError):
            raise InputError(f"it is not valid JSON: {error!s:.100}") from None


def read_json(document: Any, request: Request, depth: int = 0) -> list[Problem]:
    if depth > _DEEPEST or not isinstance(document, list | dict) or not document:
        raise InputError("the JSON has no points, matrix or pairs")
    if is_geojson(document):
        return [read_geojson(document, request)]
    if isinstance(document, list):
        return _read_list(document, request, depth)
    routing = read_routing_table(document, request) if is_routing_table(document) else None
    if routing is not None:
        return [routing]
    if rows := _rows_of_object(document):
        return _read_rows(rows, request)
    parts = {key: value for key, value in document.items() if _holds_data(value)}
    if not parts:
        raise InputError("the JSON has no points, matrix or pairs")
    key, request = choose_key(list(parts), request)
    has_rows = isinstance(parts[key], list) and isinstance(parts[key][0], list)
    if is_matrix_key(key) and request.format is None and has_rows and not _is_batch(parts[key]):
        request = request._replace(format="matrix")
    if key == "data" and isinstance(document.get("columns"), list) and _all(parts[key], list):
        parts[key] = [document["columns"], *parts[key]]  # As pandas splits a frame.
    problems = read_json(parts[key], request, depth + 1)
    for names in map(document.get, _LABEL_KEYS):
        fits = isinstance(names, list) and len(problems) == 1 and len(names) == len(problems[0])
        if fits and _all(names, str) and problems[0].labels is None:
            return [problems[0]._with(labels=tuple(names or ()))]
    return problems


def _all(values: Any, kind: Any) -> bool:
    return isinstance(values, list) and all(isinstance(value, kind) for value in values)


def _holds_data(value: Any) -> bool:
    values = list(value.values()) if isinstance(value, dict) else value
    return isinstance(values, list) and any(isinstance(one, list | dict) for one in values)


def _is_numbers(row: Any) -> bool:
    return isinstance(row, list) and all(type(value) in (int, float) for value in row)


def _is_batch(rows: Any) -> bool:
    return _all(rows, list) and all(row and all(map(_is_numbers, row)) for row in rows)


def _read_list(items: list[Any], request: Request, depth: int) -> list[Problem]:
    if _is_batch(items) or (_all(items, dict) and all(map(_is_instance, items))):
        if not request.allows("batch", "points", "matrix"):
            raise InputError(f"it cannot be read as {request.format}, since it is a batch")
        each = None if request.format == "batch" else request.format
        return [
            problem
            for k, item in enumerate(items)
            for problem in read_json(
                item,
                request._replace(name=f"{request.name}[{k}]", format=each),
                depth + 1,
            )
        ]
    if all(map(_is_numbers, items)) and len({len(row) for row in items}) == 1:
        problems = read_array(as_numbers(items, "the rows"), request, "a JSON array")
        hint_at_degrees(problems[0], request, False)
        return problems
    if _all(items, list):
        return _read_rows([[_cell(value) for value in row] for row in items], request, first=1)
    if _all(items, dict):
        return _read_rows(_rows_of_records([_flat(item) for item in items]), request)
    raise InputError("the JSON's list must hold rows or objects, one for each point or pair")


def _is_instance(item: dict[str, Any]) -> bool:
    """Whether an object of a list holds many points, not one."""
    return any(_all(v, list | dict) and len(v) > 2 for v in item.values()) and not names_axes(
        list(item)
    )


def _rows_of_object(document: dict[str, Any]) -> list[list[str]] | None:
    """The table of an object that has a key for each column, or for each place."""
    keys, values = list(document), list(document.values())
    columns = {key: value for key, value in document.items() if isinstance(value, list | dict)}
    if names_axes(list(columns)) and not any(map(_holds_data, columns.values())):
        lists = [list(one.values()) if isinstance(one, dict) else one for one in columns.values()]
        size = max(map(len, lists))
        cells = [[_cell(value) for value in one] + [""] * (size - len(one)) for one in lists]
        return [list(columns), *map(list, zip(*cells, strict=True))]
    if len(keys) > 1 and all(map(_is_numbers, values)):
        if len(keys) < len(values[0]) and len(keys) < 4:  # Columns with unknown headings.
            return None
        return [[], *([key, *map(_cell, row)] for key, row in document.items())]
    if (
        len(keys) > 1
        and _all(values, dict)
        and not any(_holds_data(v) for v in values if set(v) <= set(keys))
    ):
        if all(set(value) <= set(keys) for value in values):
            pairs = [
                [key, other, _cell(value)] for key in keys for other, value in document[key].items()
            ]
            return [["from", "to", "distance"], *pairs]
        records = [_flat(value) for value in values]
        if all(names_axes(list(record)) for record in records):
            return _rows_of_records(
                [{"key": key, **record} for key, record in zip(keys, records, strict=True)]
            )
    return None


def _flat(record: dict[str, Any], depth: int = 0) -> dict[str, str]:
    """The keys of inner objects follow those of the outer ones."""
    cells = {}
    for key, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST:
            cells.update(
                {f"{key} {inner}": cell for inner, cell in _flat(value, depth + 1).items()}
            )
        else:
            cells[key] = _cell(value)
    return cells


def _rows_of_records(records: list[dict[str, str]]) -> list[list[str]]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_size(len(records), len(keys))
    return [keys, *([record.get(key, "") for key in keys] for record in records)]


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        return str(value) if _is_numbers(value) else "..."
    return "" if value is None else str(value)


def _read_rows(rows: list[list[str]], request: Request, first: int = 0) -> list[Problem]:
    """Entries count from 1, so a header that the reader made is row 0."""
    numbered = [(k, cells) for k, row in enumerate(rows, first) if (cells := trimmed(row))]
    for k, row in enumerate(rows, first):
        if k and not any(row):
            raise InputError(f"entry {k} is empty")
    grid = Grid(numbered, "\t", {k: len(row) for k, row in enumerate(rows, first)})
    with calling_lines("entry"):
        return read_table(grid, request)
