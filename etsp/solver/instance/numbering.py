"""How the problem's points become the instance's.

- An open path is a tour through one more point, the *hub*, which costs nothing to reach.
- With asymmetric distances each of the m points is doubled (Jonker and Volgenant, 1983). A tour
  arrives at point i, takes a fixed edge to point m + i, and leaves from there.
- Twins that no optimal tour needs are merged.
- Very many points are sorted along a curve.
"""

from dataclasses import dataclass

import numpy as np

from ...support.arrays import Floats, Indices, Integers, inverse
from ...variant import Variant


def place_hub(positions: Floats, fixed: Indices) -> Floats:
    """The positions with one for the hub: at an end of the path, if a fixed edge holds one."""
    held = fixed[fixed.max(axis=1) == len(positions)]
    return np.concatenate([positions, positions[[held[0].min() if len(held) else 0]]])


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
