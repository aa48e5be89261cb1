"""What is asked beyond a plain tour, and how the problem's points become the instance's.

- An open path is a tour through one more point, the *hub*, which costs nothing to reach.
- With asymmetric distances each of the m points is doubled (Jonker and Volgenant, 1983). A tour
  arrives at point i, takes a fixed edge to point m + i, and leaves from there.
- Twins that no optimal tour needs are merged.
- Very many points are sorted along a curve.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..problem import Edges, Problem
from ..support.arrays import Floats, Indices, Integers, inverse
from ..validation.indices import as_edges, as_index
from ..validation.kinds import Point


class Variant(NamedTuple):
    """An edge has its lower index first, or with asymmetric distances the point that it leaves."""

    fixed: Indices
    forbidden: Indices
    path: bool = False
    start: int | None = None
    end: int | None = None
    depot: int = 0
    """Where a closed tour is listed from."""

    def is_backwards(self, first: int, last: int) -> bool:
        """Whether the stops from `first` to `last` are to be listed the other way round."""
        if self.start is not None:
            return first != self.start
        if self.end is not None:
            return last != self.end
        return first > last

    def hub_edges(self, hub: int) -> Indices:
        """The edges that hold a path's ends, in the direction of travel."""
        edges = [] if self.start is None else [(hub, self.start)]
        if self.end not in (None, self.start):
            edges.append((self.end, hub))
        return np.array(edges, np.int32).reshape(-1, 2)


def place_hub(positions: Floats, fixed: Indices) -> Floats:
    """The positions with one for the hub: at an end of the path, if a fixed edge holds one."""
    held = fixed[fixed.max(axis=1) == len(positions)]
    return np.concatenate([positions, positions[[held[0].min() if len(held) else 0]]])


def as_variant(
    problem: Problem,
    fixed_edges: Edges | None = None,
    forbidden_edges: Edges | None = None,
    ends: tuple[Point | None, Point | None] | None = None,
    depot: Point | None = None,
) -> Variant:
    """`ends` are those of an open path."""
    size, labels, directed = len(problem), problem.labels, not problem.symmetric
    fixed = problem.fixed_edges
    if fixed_edges is not None:
        more = as_edges(fixed_edges, size, "fixed_edges", labels, directed)
        fixed = np.unique(np.concatenate([fixed, more]), axis=0)
    forbidden = as_edges(forbidden_edges, size, "forbidden_edges", labels, directed)
    if ends is None:
        first = 0 if depot is None else as_index(depot, size, "depot", labels)
        return Variant(fixed, forbidden, depot=first)
    if depot is not None:
        raise InputError("a depot starts a closed tour; for a path, give its start")
    start, end = (
        None if point is None else as_index(point, size, name, labels)
        for point, name in zip(ends, ("start", "end"), strict=True)
    )
    if start is not None and start == end and size > 1:
        raise InputError(
            f"start and end are both {ends[0]!r:.60}; a path that returns is a tour, so use solve "
            "with depot (--depot)"
        )
    return Variant(fixed, forbidden, True, start, end)


@dataclass(frozen=True)
class Numbering:
    """Translates tours between a problem of `points` points and its instance."""

    points: int
    variant: Variant
    doubled: bool = False
    renumbered: Integers | None = None
    """Where twins are merged or points sorted: what each point, and then any hub, has become."""

    def from_problem(self, order: Indices) -> Indices:
        if self.renumbered is not None:
            merged = self.renumbered[order]
            order = merged[np.sort(np.unique(merged, return_index=True)[1])].astype(np.int32)
        if self.variant.path:
            order = np.append(order, np.int32(self.points))
        if self.doubled:
            order = np.column_stack([order, order + len(order)]).ravel()
        return order

    def to_problem(self, tour: Indices) -> Integers:
        """A path from its start, or a tour from its depot: to the lower neighbour, if it may."""
        variant, order = self.variant, tour.astype(np.int64)
        if self.renumbered is not None:
            order = _in_order(self.renumbered, tour)
        if self.doubled:
            half = len(order) // 2
            forwards = order[(order.argmin() + 1) % len(order)] == half
            order = order[order < half][:: 1 if forwards else -1]
        cut = int((order == (self.points if variant.path else variant.depot)).argmax())
        rest = np.concatenate([order[cut + 1 :], order[:cut]])
        if len(rest) and not self.doubled and variant.is_backwards(rest[0], rest[-1]):
            rest = rest[::-1]
        return np.concatenate([order[cut : cut + (not variant.path)], rest])

    def as_given(self, ends: Indices) -> Indices:
        """Edges by the numbers of the problem's points; the hub is -1."""
        numbers = np.full(self.points + self.variant.path, -1, dtype=np.int32)
        own = np.arange(self.points)
        numbers[own if self.renumbered is None else self.renumbered[own]] = own
        return numbers[ends % len(numbers)]


def _in_order(renumbered: Integers, tour: Indices) -> Integers:
    """The points as the tour meets what they have become."""
    places = inverse(tour)[renumbered]
    return inverse(places) if len(places) == len(tour) else np.argsort(places, kind="stable")
