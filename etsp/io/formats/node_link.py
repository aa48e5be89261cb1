"""Graphs in JSON with a list of nodes and one of links, as NetworkX and D3 write them."""

from typing import Any

from ...errors import InputError
from ...problem import Problem
from ...validation.columns import names_axes
from ..graphs import Graph, lengths_of, require_direction
from ..request import Request, counted, unclear

_LINKS = ("links", "edges", "adjacency")


def is_node_link(document: dict[str, Any], request: Request) -> bool:
    """False if the caller wants the nodes as points."""
    if request.format == "points" or request.columns == ["nodes"]:
        return False
    if not isinstance(document.get("nodes"), list):
        return False
    links = next((document[key] for key in _LINKS if isinstance(document.get(key), list)), None)
    if "multigraph" in document and links is not None:
        return True
    return bool(links) and all(isinstance(one, dict) and "source" in one for one in links or ())


def read_node_link(document: dict[str, Any], request: Request) -> Problem:
    key = next(key for key in _LINKS if isinstance(document.get(key), list))
    if request.columns == [key]:
        request = request._replace(columns=None)
    directed, nodes = document.get("directed"), document["nodes"]
    require_direction(
        directed if isinstance(directed, bool) else request.format == "arcs", "a graph", request
    )
    graph = Graph(request.revisit, parallel=document.get("multigraph") is True, word="link")
    names = [_name(node, k) for k, node in enumerate(nodes)]
    for name in names:
        graph.place(name)
    if len(graph.places) < len(names):
        raise InputError("two nodes have the same id")
    links = _links(document[key], names) if key == "adjacency" else document[key]
    if not all(isinstance(link, dict) and {"source", "target"} <= set(link) for link in links):
        raise InputError(f"each of the {key} must have a source and a target")
    roads = [{k: v for k, v in link.items() if k not in ("source", "target")} for link in links]
    if not any(roads) and request.format is None and _are_placed(nodes):
        raise unclear("its nodes have positions, and its links have no lengths", "points", "pairs")
    lengths, unit = lengths_of(roads, request)
    by_position = not any(isinstance(node, dict) and "id" in node for node in nodes)
    for number, (link, length) in enumerate(zip(links, lengths, strict=True), 1):
        ends = [_end(link[side], names, graph, by_position) for side in ("source", "target")]
        if None in ends:
            raise InputError(f"link {number} ends at a node that is not listed")
        graph.add(ends[0] or "", ends[1] or "", length, number, both_ways=directed is False)
    if not isinstance(directed, bool):
        graph.settle_directions(request)
    return graph.problem(request, f"a graph of {counted(len(links), 'link')}", unit)


def _text(value: Any) -> str:
    """JSON has turned a tuple into a list."""
    return str(tuple(value)) if isinstance(value, list) else str(value)


def _name(node: Any, position: int) -> str:
    return _text(node.get("id", node.get("name", position)) if isinstance(node, dict) else node)


def _end(value: Any, names: list[str], graph: Graph, by_position: bool) -> str | None:
    """Nodes without ids are known by their position in the list."""
    if _text(value) in graph.places:
        return _text(value)
    return names[value] if by_position and type(value) is int and 0 <= value < len(names) else None


def _links(adjacency: list[Any], names: list[str]) -> list[Any]:
    if len(adjacency) != len(names) or not all(isinstance(one, list) for one in adjacency):
        raise InputError("the adjacency must have a list for each node")
    return [
        {**link, "source": name, "target": link.get("id")} if isinstance(link, dict) else link
        for name, neighbours in zip(names, adjacency, strict=True)
        for link in neighbours
    ]


def _are_placed(nodes: list[Any]) -> bool:
    return any(
        isinstance(one, dict) and ("pos" in one or names_axes(list(one))) for one in nodes[:1]
    )
