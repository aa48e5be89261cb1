"""The edge lists that NetworkX writes: two nodes, and then their attributes in braces."""

import re
from typing import Any

from ...errors import InputError
from ...problem import Problem
from ..graphs import Graph, lengths_of, name_of
from ..request import PAIRS, Request

_HEAD = 20_000
_LINE = re.compile(r"""([^{}]+[^{}\s,;|])[ \t,;|]+\{((?:['"].*)?)\}""")
_STRING = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(
    rf"({_STRING}): (?:np\.\w+\(([^()]*)\)|({_STRING}|\[[^\]]*\]|\([^)]*\)|[^,]+))(?:, |$)"
)
_TWO_NODES = [
    re.compile(pattern)
    for pattern in (
        r"(\([^()]*\))[ \t,;|](\([^()]*\))",
        *(rf"([^{mark}]+){mark}([^{mark}]+)" for mark in ("\t", ";", r"\|", ",", " ")),
        r"([^0-9]+ [0-9]+) ([^0-9]+ [0-9]+)",
    )
]
"""Tuples, as a grid has; one separator; and names such as "Stop 7"."""
_LONGEST_LINE = 100_000


def _lines(text: str) -> list[tuple[int, str]]:
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    return [(number, line) for number, line in lines if line and not line.startswith("# ")]


def is_edge_list(text: str) -> bool:
    if "}" not in text[:_HEAD]:
        return False
    lines = _lines(text[:_HEAD])
    found = [match for _, line in lines if line.endswith("}") and (match := _LINE.fullmatch(line))]
    return 2 * sum(len(re.split(r"[\s,;|]+", match[1])) > 1 for match in found) > len(lines)


def read_edge_list(text: str, request: Request) -> Problem:
    if not request.allows(*PAIRS):
        raise InputError(f"it cannot be read as {request.format}, since it is a list of edges")
    ends, roads = [], []
    for number, line in _lines(text):
        found = _LINE.fullmatch(line) if len(line) < _LONGEST_LINE else None
        if not found and line.startswith("#"):
            continue
        nodes = (
            next(filter(None, (two.fullmatch(found[1]) for two in _TWO_NODES)), None)
            if found
            else None
        )
        if not found or not nodes:
            raise InputError(
                f"line {number} does not show two nodes and their attributes; if names have "
                "spaces, write the list with another delimiter"
            )
        ends.append((name_of(nodes[1].strip()), name_of(nodes[2].strip()), number))
        roads.append(_attributes(found[2], number))
    lengths, unit = lengths_of(roads, request)
    graph = Graph(request.revisit)
    for (start, end, number), length in zip(ends, lengths, strict=True):
        graph.add(start, end, length, number, both_ways=False)
    return graph.listed_problem(request, unit)


def _attributes(text: str, line: int) -> dict[str, Any]:
    """They are matched, and never evaluated."""
    attributes, at = {}, 0
    while at < len(text):
        if not (found := _ATTRIBUTE.match(text, at)):
            raise InputError(f"line {line}: {text[at:]!r:.40} is not an attribute")
        attributes[found[1][1:-1]], at = (found[2] or found[3] or "").strip("'\""), found.end()
    return attributes
