"""Graphs in the formats of the DIMACS challenges: arcs with lengths, or edges."""

import re

from ...errors import InputError
from ...problem import Problem
from ...validation import limits
from ..graphs import Graph, require_direction
from ..numbers import INTEGER
from ..request import Request, counted
from .sections import Part, finite_number, whole_number

_HEAD = 100_000
_PROBLEM = re.compile(r"p((?:[ \t]+[a-z]+)*)(?:[ \t]+[0-9]+){1,2}")
_COMMENT = re.compile(r"c(?:\s.*)?")
_ROAD = re.compile(r"[ae][ \t]+[0-9]+[ \t]+[0-9]+")
_GRAPHS = ("", "sp", "edge", "edges", "col", "tw", "hcp", "tsp", "atsp")
"""The other problems, such as flows, mean something else by their numbers."""
_NO_GRAPHS = ("max", "min", "asn", "cnf", "aux sp co")


def is_dimacs(text: str) -> bool:
    """A table may have places that are called c and p, but then it has no such lines of roads."""
    lines = [line.strip() for line in text[:_HEAD].split("\n")]
    lines = [line for line in lines if line and not _COMMENT.fullmatch(line)]
    found = _PROBLEM.fullmatch(lines[0]) if lines else None
    if found and found[1].strip() in (*_GRAPHS[1:], *_NO_GRAPHS):
        return True
    roads = [line[0] for line in lines if _ROAD.match(line)]
    if len(set(roads)) == 1 < len(roads) and len(roads) >= len(lines) - 2:
        return bool(found) or text.lstrip().startswith("c ")
    return False


def read_dimacs(text: str, request: Request) -> Problem:
    rows = ((line, words) for line, words in Part(1, text).rows() if words[0] != "c")
    first, words = next(rows)
    kind = " ".join(word for word in words[1:] if not INTEGER.fullmatch(word))
    if words[0] != "p" or kind not in _GRAPHS or len(words) != 3 + bool(kind):
        raise InputError(
            f"line {first} of a DIMACS graph must be like 'p sp 7 26' or 'p edge 7 13', and is "
            f"{' '.join(words)!r:.40}"
        )
    if request.columns is not None:
        raise InputError("columns can be chosen only in a table, and this is a DIMACS graph")
    size, announced = (whole_number(word, first) for word in words[-2:])
    graph, shapes, count = Graph.numbered(size, request.revisit, parallel=True), set(), 0
    for line, words in rows:
        letter, *numbers = ["e", *words] if words[0].isdigit() else words
        shapes.add((letter, len(numbers)))
        if letter not in ("a", "e") or len(numbers) not in (2, 3) or len(shapes) > 1:
            raise InputError(f"line {line} is not a road like the others: {' '.join(words)!r:.40}")
        start, end = (whole_number(word, line) for word in numbers[:2])
        length = _length(numbers[2], line) if numbers[2:] else 1
        graph.add_numbered(start, end, length, line, both_ways=letter == "e")
        count += 1
    directed = any(letter == "a" for letter, _ in shapes)
    require_direction(directed, "a DIMACS graph", request)
    # Some files list an edge from both its ends, and some count it so.
    if announced != count and (directed or announced not in (graph.roads, 2 * graph.roads)):
        raise InputError(f"line {first} announces {announced} roads, but there are {count}")
    return graph.problem(
        request, f"a DIMACS graph of {counted(count, 'arc' if directed else 'edge')}"
    )


def _length(word: str, line: int) -> float:
    if INTEGER.fullmatch(word):
        return int(word)
    length: float = finite_number(word, line, limits.LARGEST_DISTANCE)
    return length
