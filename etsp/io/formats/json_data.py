"""JSON: finding the points, the matrix or the pairs in a document."""

from typing import Any

from ...errors import InputError
from ...problem import Problem, described, origin_of
from ...validation.columns import names_axes
from ...validation.headings import ignored_limits
from ...validation.numbers import as_numbers
from ...validation.points import check_size
from ..degrees import hint_at_degrees
from ..graphs import require_direction
from ..request import Request
from .arrays import PAIR_KEYS, choose_key, is_matrix_key, read_array
from .depots import is_depot, with_depots
from .geojson import from_esri, is_geojson, read_geojson
from .json_tables import (
    DEEPEST,
    NULL,
    are_all,
    cell_of,
    flat,
    holds_data,
    is_numbers,
    read_rows,
    rows_of_object,
    rows_of_records,
)
from .node_link import is_node_link, read_node_link
from .replies import refuse_error
from .routing import is_routing_table, read_routing_table, stated_unit
from .vroom import is_request, read_request

_LABEL_KEYS = ("names", "labels", "ids", "cities", "index", "nodes", "locations")


def read_json(document: Any, request: Request, depth: int = 0) -> list[Problem]:
    if depth > DEEPEST or not isinstance(document, list | dict) or not document:
        raise InputError("the JSON has no points, matrix or pairs")
    if isinstance(document, dict):
        refuse_error(document)
    elif isinstance(document[-1], dict) and list(document[-1]) == ["error"]:
        refuse_error(document[-1])
    if isinstance(document, dict) and "spatialReference" in document:
        document = from_esri(document)
    if is_geojson(document):
        return [read_geojson(document, request)]
    if isinstance(document, dict) and is_request(document):
        return [read_request(document, request)]
    if isinstance(document, dict) and is_node_link(document, request):
        return [read_node_link(document, request)]
    routing = read_routing_table(document, request) if is_routing_table(document) else None
    if routing is not None:
        _warn_of_limits(document if isinstance(document, dict) else {}, request)
        return [routing]
    if isinstance(document, list):
        return _read_list(document, request, depth)
    if rows := rows_of_object(document):
        return read_rows(rows, request)
    return _read_part(document, request, depth)


def _read_part(document: dict[str, Any], request: Request, depth: int) -> list[Problem]:
    """One of an object's members holds the data, and the others may say more about it."""
    keys = [key for key, value in document.items() if holds_data(value)]
    if not keys:
        raise InputError("the JSON has no points, matrix or pairs")
    stops = [key for key in keys if not is_depot(key) and not ignored_limits([key])]
    key, request = choose_key(keys if request.columns else stops or keys, request)
    part = document[key]
    has_rows = isinstance(part, list) and isinstance(part[0], list)
    if is_matrix_key(key) and request.format is None and has_rows and not _is_batch(part):
        request = request._replace(format="matrix")
    if key == "data" and isinstance(document.get("columns"), list) and are_all(part, list):
        part = [document["columns"], *part]  # As pandas splits a frame.
    if key.lower() in PAIR_KEYS and isinstance(directed := document.get("directed"), bool):
        require_direction(directed, "a graph", request)
        request = request._replace(format="arcs" if directed else "edges")
    if request.allows("points") and not is_matrix_key(key) and key.lower() not in PAIR_KEYS:
        part = with_depots(document, key, part, request)
    problems = read_json(part, request, depth + 1)
    _warn_of_limits({name: value for name, value in document.items() if name != key}, request)
    return [_described(problems[0], document, key)] if len(problems) == 1 else problems


def _described(problem: Problem, document: dict[str, Any], key: str) -> Problem:
    """With the labels and the unit that stand beside its data."""
    nodes = document.get("nodes")
    if key.lower() in PAIR_KEYS and isinstance(nodes, list) and len(nodes) > len(problem):
        raise InputError(f"it has {len(nodes)} nodes, but its {key} reach only {len(problem)}")
    if not origin_of(problem).unit and not origin_of(problem).geographic:
        problem = described(
            problem, origin=origin_of(problem)._replace(unit=stated_unit(document, key))
        )
    for names in map(document.get, _LABEL_KEYS):
        if problem.labels is None and are_all(names, str) and len(names or ()) == len(problem):
            return described(problem, labels=tuple(names or ()))
    return problem


def _warn_of_limits(members: dict[str, Any], request: Request) -> None:
    """One vehicle is what a tour has."""
    stated = [key for key, value in members.items() if value and value != 1]
    request.warn_of_limits(stated)


def _is_batch(rows: Any) -> bool:
    return are_all(rows, list) and all(row and all(map(is_numbers, row)) for row in rows)


def _read_list(items: list[Any], request: Request, depth: int) -> list[Problem]:
    check_size(len(items), 1)
    if _is_batch(items) or (are_all(items, dict) and all(map(_is_instance, items))):
        if not request.allows("batch", "points", "matrix"):
            raise InputError(f"it cannot be read as {request.format}, since it is a batch")
        each = None if request.format == "batch" else request.format
        problems = []
        for k, item in enumerate(items):
            own = request._replace(name=f"{request.name}[{k}]", format=each)
            problems += read_json(item, own, depth + 1)
        return problems
    if all(map(is_numbers, items)) and len({len(row) for row in items}) == 1:
        problems = read_array(as_numbers(items, "the rows"), request, "a JSON array")
        hint_at_degrees(problems[0], request, labelled=False)
        return problems
    if are_all(items, list):
        rows = [
            [NULL if v is None and k else cell_of(v) for k, v in enumerate(row)] for row in items
        ]
        return read_rows(rows, request, first=1)
    if are_all(items, dict):
        return read_rows(rows_of_records([flat(item) for item in items]), request)
    raise InputError("the JSON's list must hold rows or objects, one for each point or pair")


def _is_instance(item: dict[str, Any]) -> bool:
    """Whether an object of a list holds many points, not one."""
    if names_axes(list(item)):
        return False
    return any(are_all(value, list | dict) and len(value) > 2 for value in item.values())
