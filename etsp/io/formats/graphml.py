"""GraphML, as NetworkX, OSMnx, Gephi and yEd write it."""

from ...errors import InputError
from ...problem import Problem
from ..graphs import Graph, lengths_of, require_direction
from ..request import Request, counted
from .markup import parse_xml

_TAGS = {"key", "default", "graph", "node", "edge", "hyperedge", "data"}


def read_graphml(text: str, request: Request) -> Problem:
    root = parse_xml(text, _TAGS)
    graphs = list(root.all("graph"))
    if len(graphs) != 1:
        raise InputError(f"the GraphML has {counted(len(graphs), 'graph')}, and one is needed")
    for hyperedge in root.all("hyperedge"):
        raise InputError(f"line {hyperedge.line} has a hyperedge, which no tour can follow")
    directed = graphs[0].attributes.get("edgedefault", "undirected") == "directed"
    require_direction(directed, "GraphML", request)
    keys = [key for key in root.all("key") if key.attributes.get("for", "all") in ("edge", "all")]
    names = {
        key.attributes.get("id"): key.attributes.get("attr.name", key.attributes.get("id", ""))
        for key in keys
    }
    defaults = {names[key.attributes.get("id")]: key.text_of("default") for key in keys}
    defaults = {name: value for name, value in defaults.items() if value}
    graph, edges = Graph(request.revisit, parallel=True), list(root.all("edge"))
    for node in root.all("node"):
        graph.place(node.attributes.get("id", ""))
    roads = []
    for edge in edges:
        given = [(data.attributes.get("key", ""), data.text) for data in edge.all("data")]
        own = {name: value for name, value in edge.attributes.items() if name == "weight"}
        roads.append(defaults | own | {names.get(key, key): value for key, value in given})
    lengths, unit = lengths_of(roads, request)
    for edge, length in zip(edges, lengths, strict=True):
        start, end = edge.attributes.get("source", ""), edge.attributes.get("target", "")
        for name in {start, end} - graph.places.keys():
            raise InputError(f"line {edge.line} has an edge at {name!r:.40}, which is no node")
        one_way = edge.attributes.get("directed", str(directed)).lower() in ("true", "1")
        graph.add(start, end, length, edge.line, both_ways=not one_way)
    return graph.problem(request, f"a GraphML graph of {counted(len(edges), 'road')}", unit)
