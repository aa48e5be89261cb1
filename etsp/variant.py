"""What is asked beyond a plain tour: constraints, or an open path."""

from typing import NamedTuple

import numpy as np

from .errors import InputError
from .problem import Edges, Problem
from .support.arrays import Indices
from .validation.indices import as_edges, as_index, distinct_pairs
from .validation.kinds import Point


class Variant(NamedTuple):
    """An edge has its lower index first, or with asymmetric distances the point that it leaves."""

    fixed: Indices
    forbidden: Indices
    path: bool = False
    start: int | None = None
    end: int | None = None
    depot: int = 0
    """Where a closed tour is listed from."""

    @property
    def is_plain(self) -> bool:
        return not (self.path or len(self.fixed) or len(self.forbidden))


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
        fixed = distinct_pairs(np.concatenate([fixed, more])) if len(fixed) else more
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
