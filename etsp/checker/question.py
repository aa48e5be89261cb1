"""What is asked beyond the distances, and whether a tour answers it."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from . import rules
from .reading import Numbers, Reader
from .rejection import require

Pair = tuple[int, int]

_BYTES_PER_END = 200
"""Of a fixed or forbidden edge."""


class Question(NamedTuple):
    """Two are the same question just if they are equal."""

    size: int
    symmetric: bool
    path: bool
    start: int | None
    end: int | None
    fixed: frozenset[Pair]
    """With the problem's own. Where distances are symmetric, the lower point comes first."""
    forbidden: frozenset[Pair]

    @property
    def is_plain(self) -> bool:
        return not (self.path or self.fixed or self.forbidden)

    @property
    def hub_edges(self) -> list[Pair]:
        """A path is a tour through one more point, the hub. These fixed steps hold its ends."""
        hub = self.size
        edges = []
        if self.start is not None:
            edges.append((hub, self.start))
        if self.end is not None:
            edges.append((self.end, hub))
        return edges

    def stops_of(self, tour: Numbers) -> list[int]:
        """A tour that must answer this question, with its return to the start if it has one."""
        require(rules.is_permutation(tour, self.size), "its tour does not visit each point once")
        stops = tour.tolist()
        require(self.start is None or self.start == stops[0], "it has other ends")
        require(self.end is None or self.end == stops[-1], "it has other ends")
        if not self.path and self.size > 1:
            stops.append(stops[0])
        if self.fixed or self.forbidden:
            taken = as_edges(pairwise(stops), self.symmetric)
            require(self.fixed <= taken, "its tour breaks a constraint")
            require(self.forbidden.isdisjoint(taken), "its tour breaks a constraint")
        return stops


def as_edges(pairs: Iterable[Iterable[int]], symmetric: bool) -> frozenset[Pair]:
    if symmetric:
        return frozenset((min(p, q), max(p, q)) for p, q in pairs)
    return frozenset((p, q) for p, q in pairs)


def pairs_in(ends: Numbers, size: int) -> list[Pair]:
    require(len(ends) % 2 == 0 and rules.is_within(ends, size), "an edge is malformed")
    pairs = list(zip(ends[0::2], ends[1::2], strict=True))
    require(all(p != q for p, q in pairs), "an edge is malformed")
    return pairs


def stated_question(
    reader: Reader, fixed: Numbers, forbidden: Numbers, *, plain: Question
) -> Question:
    """The certificate's own. It adds to the `plain` one, which is the problem and nothing more."""
    path = reader.field("path", bool)
    start = reader.field("start", int, None)
    end = reader.field("end", int, None)
    for point in (start, end):
        require(point is None or (path and 0 <= point < plain.size), "an end is malformed")
    reader.meter.charge(memory=_BYTES_PER_END * (len(fixed) + len(forbidden)))
    return plain._replace(
        path=path,
        start=start,
        end=end,
        fixed=plain.fixed | as_edges(pairs_in(fixed, plain.size), plain.symmetric),
        forbidden=as_edges(pairs_in(forbidden, plain.size), plain.symmetric),
    )
