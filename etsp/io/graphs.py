"""Places with roads between some of them, from any kind of file, as a problem."""

import itertools
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..problem import Edges, Problem
from ..sources.checking import as_pairs, check_matrix_size, unchecked_pairs
from ..sources.roads import serves_both_ways
from ..validation import limits
from ..validation.headings import is_measure, unit_of
from .numbers import INTEGER, is_number, parse_number
from .request import Request, counted, unclear

_NO_LENGTHS = ("id", "key", "osmid", "label", "name")
"""Attributes of a road that may be numbers."""


def name_of(cell: str) -> str:
    """An id is the same however it is written: 7, 07 or 7.0. So is a name, whatever its spaces."""
    if cell.isdigit() and cell.isascii() and cell[0] != "0":
        return cell
    value = parse_number(cell, False)
    if value is not None and abs(value) < 1e18 and value % 1 == 0:
        return str(int(value))
    return " ".join(unicodedata.normalize("NFC", cell).split())


@dataclass
class Graph:
    """A step that no road gives is forbidden."""

    revisits: bool
    """Whether a round may pass a place again. The places then need not fit in a matrix."""
    parallel: bool = False
    """Whether two places may have several roads between them. The shortest is then taken."""
    word: str = "line"
    """What the file's positions are called."""
    places: dict[str, int] = field(default_factory=dict)
    steps: dict[tuple[int, int], tuple[Any, int]] = field(default_factory=dict)
    """The length, and the position that gave it."""
    roads: int = 0

    @classmethod
    def numbered(cls, size: int, revisits: bool, parallel: bool = False) -> "Graph":
        """With the places 1 to `size`."""
        _check_size(size, revisits)
        return cls(revisits, parallel, places={str(k + 1): k for k in range(size)})

    def add_numbered(self, start: int, end: int, length: Any, line: int, both_ways: bool) -> None:
        if min(start, end) < 1 or max(start, end) > len(self.places):
            raise InputError(f"line {line} has a node outside 1 to {len(self.places)}")
        self.add(str(start), str(end), length, line, both_ways)

    def place(self, name: str) -> int:
        if name not in self.places:
            _check_size(len(self.places) + 1, self.revisits)
        return self.places.setdefault(name, len(self.places))

    def add(self, start: str, end: str, length: Any, position: int, both_ways: bool) -> None:
        """An infinite length says that there is no way."""
        first, second = self.place(start), self.place(end)
        if first == second:
            return
        if length != length:
            raise InputError(f"{self.word} {position} has NaN; write inf if there is no way")
        self.roads += (first, second) not in self.steps
        for step in ((first, second), (second, first)) if both_ways else ((first, second),):
            known, before = self.steps.setdefault(step, (length, position))
            if known != length and not (self.parallel or self.revisits):
                raise InputError(
                    f"{self.word}s {before} and {position} give the same pair different distances"
                )
            if length < known:
                self.steps[step] = length, position

    def settle_directions(self, request: Request) -> bool:
        """For one-way steps from a list that does not say if they are. True if they serve both."""
        if request.format == "arcs":
            return False
        both = [step for step in self.steps if step[::-1] in self.steps]
        differ = [step for step in both if self.steps[step][0] != self.steps[step[::-1]][0]]
        if request.format != "edges":
            both_ways = False if differ else serves_both_ways(len(self.steps), len(both))
            if both_ways is False:
                return False
            if both_ways is None:
                where = f"{self.word} {self.steps[both[-1]][1]}"
                message = f"{where} gives a way back, but most pairs have none"
                raise unclear(f"{message}, so they may be one-way", "edges", "arcs")
        listed, self.steps, self.roads = self.steps, {}, 0
        names = list(self.places)
        for (first, second), (length, position) in listed.items():
            self.add(names[first], names[second], length, position, both_ways=True)
        return True

    def problem(
        self,
        request: Request,
        source: str,
        unit: str | None = None,
        *,
        by_number: bool = False,
        fixed_edges: Edges | None = None,
    ) -> Problem:
        """With `by_number`, places that all have numbers are put in ascending order."""
        names = list(self.places)
        if not names:
            raise InputError("it has no places")
        if by_number and all(map(INTEGER.fullmatch, names)):
            names.sort(key=int)
        index = np.empty(len(names), np.intp)
        index[[self.places[name] for name in names]] = np.arange(len(names))
        place = index.tolist()
        steps = {(place[p], place[q]): length for (p, q), (length, _) in self.steps.items()}
        table = (unchecked_pairs if self.revisits else as_pairs)(len(names), steps)
        return request.matrix(table, source, labels=names, unit=unit, fixed_edges=fixed_edges)

    def listed_problem(self, request: Request, unit: str | None, settled: bool = False) -> Problem:
        """For a list of pairs. With `settled`, its rows have said which ways they serve."""
        both_ways = not settled and self.settle_directions(request)
        _check_names(self.places)
        _hint_at_spellings(self.places, request)
        source = f"a list of {counted(self.roads, 'pair')}"
        source += ", each taken both ways" if both_ways else ""
        return self.problem(request, source, unit, by_number=True)


def _check_size(places: int, revisits: bool) -> None:
    if not revisits:
        check_matrix_size(places, "; for a round through a few of them, name those with --stops")
    elif places > limits.MOST_POINTS:
        raise InputError(
            f"a graph of {places:,} nodes is more than the limit of {limits.MOST_POINTS:,}"
        )


def _check_names(names: dict[str, int]) -> None:
    """A row with another separator may pass for a name, if its own names hold this one."""
    for name, mark in itertools.product(names, ";\t|,"):
        pieces = name.split(mark)
        if len(pieces) > 2 and any(map(is_number, pieces)) and names.keys() & pieces:
            raise InputError(f"{name!r:.60} looks like a row with another separator")


def _hint_at_spellings(names: Iterable[str], request: Request) -> None:
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault("".join(name.casefold().replace('"', "").rstrip(".").split()), name)
        if other != name and other.replace('"', "") == name.replace('"', ""):
            raise InputError(f"{other!r:.40} and {name!r:.40} differ by a stray quotation mark")
        if other != name:
            request.warn(f"{other!r:.40} and {name!r:.40} are read as two places")
            return


def require_direction(directed: bool, kind: str, request: Request) -> None:
    """For a format that says itself which ways its roads serve."""
    if not request.allows("pairs", "arcs" if directed else "edges"):
        ways = "one way" if directed else "both ways"
        raise InputError(
            f"it cannot be read as {request.format}, since it is {kind} whose roads serve {ways}"
        )


def lengths_of(roads: list[dict[str, Any]], request: Request) -> tuple[list[Any], str | None]:
    """From the attributes of each road, with their unit. Without any, each is 1 long."""
    keys = list(dict.fromkeys(key for road in roads for key in road))
    if request.columns is not None:
        candidates = [key for key in keys if [key] == request.columns]
        if not candidates:
            raise InputError(f"the roads have no such attribute, but only {', '.join(keys)!r:.200}")
    else:
        numeric = [
            key
            for key in keys
            if key.lower() not in _NO_LENGTHS
            and any(_number(road[key]) is not None for road in roads if key in road)
        ]
        candidates = [key for key in keys if is_measure(key)] or numeric
    if not candidates:
        request.warn("the roads have no lengths, so each counts as 1")
        return [1] * len(roads), None
    if len(candidates) > 1:
        raise InputError(
            f"the length of a road may be its {' or '.join(candidates):.100}; choose it with "
            "--columns (columns= in Python)"
        )
    lengths = [_number(road.get(candidates[0])) for road in roads]
    if None in lengths:
        raise InputError(f"road {lengths.index(None) + 1} has no number as its {candidates[0]:.40}")
    return lengths, unit_of(candidates[0])


def _number(value: Any) -> Any:
    if isinstance(value, str):
        text = value.strip()
        return int(text) if INTEGER.fullmatch(text) else parse_number(text, False)
    return value if type(value) in (int, float) else None
