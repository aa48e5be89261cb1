"""TSPLIB's graphs, which ask for a Hamiltonian cycle."""

from collections.abc import Iterator

from ...errors import InputError
from ...problem import Problem
from ..graphs import Graph
from ..request import Request, counted
from .sections import Document, fixed_edges_of, name_in, size_of, whole_number


def read_hcp(document: Document, request: Request) -> Problem:
    """Each edge is 1 long."""
    request.require("a TSPLIB graph", "pairs", "edges")
    size = size_of(document)
    if size is None or "EDGE_DATA" not in document.sections:
        raise InputError("a graph needs a DIMENSION and an EDGE_DATA_SECTION")
    for section in document.sections.keys() - {"EDGE_DATA", "FIXED_EDGES", "DISPLAY_DATA", "TOUR"}:
        raise InputError(
            f"line {document.sections[section].line}: a graph has no {section}_SECTION"
        )
    graph = Graph.numbered(size, request.revisit)
    for line, start, end in _edges(document):
        graph.add_numbered(start, end, 1, line, both_ways=True)
    return graph.problem(
        request._replace(name=name_in(document, request)),
        f"a TSPLIB graph of {counted(graph.roads, 'edge')}",
        fixed_edges=fixed_edges_of(document, list(range(1, size + 1))),
    )


def _edges(document: Document) -> Iterator[tuple[int, int, int]]:
    """Each with its line. An ADJ_LIST has a node, its neighbours and -1, and ends with another."""
    form = document.word("EDGE_DATA_FORMAT") or "EDGE_LIST"
    if form not in ("EDGE_LIST", "ADJ_LIST"):
        raise document.refuse("EDGE_DATA_FORMAT", "is neither EDGE_LIST nor ADJ_LIST")
    start, ended, line = None, False, 0
    for line, words in document.sections["EDGE_DATA"].rows():
        if form == "EDGE_LIST" and len(words) % 2 and words[-1] != "-1":
            raise InputError(f"line {line} has {len(words)} numbers, but an edge has two ends")
        for node in (whole_number(word, line) for word in words):
            if ended and node != -1:
                raise InputError(f"line {line} comes after the -1 that ends the edges")
            if node == -1 and (start is None or form == "ADJ_LIST"):
                start, ended = None, start is None
            elif start is None:
                start = node
            else:
                yield line, start, node
                start = start if form == "ADJ_LIST" else None
    if start is not None:
        raise InputError(f"line {line} is cut off")
