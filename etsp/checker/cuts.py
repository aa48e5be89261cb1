"""Inequalities that the best tour satisfies, each checked from its derivation.

A tour has at most |S| - 1 edges inside a set S of some but not all points. The shortfall is the
set's *surplus*. A cut bounds the sum of its sets' surpluses, and in a parity cut of its odd edges.
"""

from collections import Counter
from itertools import pairwise
from operator import mul
from typing import Any

import numpy as np

from ..support.arrays import Integers
from .reading import is_permutation, is_within, require

SUBTOUR, PARITY, TIGHT, LOOSE, STAR = range(5)


class Cuts:
    """Cut c has the parts from `first_part[c]` on, and part k the marks from `first_mark[k]` on.
    The marks of a part are places in the `order`, and in turn begin and end its spans."""

    def __init__(self, costs: Any, decisions: frozenset[object], arrays: list[Integers]) -> None:
        costs.meter.spend(0, 100 * sum(map(len, arrays)))
        size, self._meter, self._mask_work = costs.size, costs.meter, 1 + costs.size // 512
        self.order, self.kinds, self.prices, parts, spans, steps = arrays
        proper = is_permutation(self.order, size) and is_within(parts - 1, len(spans))
        proper &= is_within(spans, size) and is_within(steps, size + 1)
        proper &= len(self.kinds) == len(self.prices) == len(parts) and parts.sum() == len(spans)
        require(proper and 2 * spans.sum() == len(steps), "the cuts are malformed")
        starts = [np.append(0, each.cumsum()) for each in (parts, 2 * spans, steps, steps[1::2])]
        self.first_part, self.first_mark, sums, points_before = starts
        self.part_of = np.repeat(np.arange(len(spans), dtype=np.int64), 2 * spans)
        self.cut_of = np.repeat(np.arange(len(parts), dtype=np.int64), parts)[self.part_of]
        self.marks = sums[1:] - sums[self.first_mark[self.part_of]]  # Each is a step from the last.
        require(is_within(self.marks, size + 1), "the cuts are malformed")
        require((self.prices >= 0).all(), "a cut has a negative price")
        self.sizes = np.diff(points_before[self.first_mark // 2])
        sides = [self._right_side(*cut, decisions) for cut in enumerate(self.kinds.tolist())]
        self.constant = sum(map(mul, self.prices.tolist(), sides))

    def spans(self, part: int) -> list[list[int]]:
        marks = self.marks[self.first_mark[part] : self.first_mark[part + 1]]
        self._meter.spend(50 + len(marks) * self._mask_work + self.sizes[part])
        return list(marks.reshape(-1, 2).tolist())

    def members(self, part: int) -> list[int]:
        return [p for begin, end in self.spans(part) for p in self.order[begin:end].tolist()]

    def _right_side(self, cut: int, kind: int, decisions: frozenset[object]) -> int:
        """With each surplus written as |S| - 1 - (edges inside S)."""
        sets = range(self.first_part[cut] + (kind == PARITY), self.first_part[cut + 1])
        sizes: list[int] = self.sizes[sets.start : sets.stop].tolist()
        require(all(0 < size < len(self.order) for size in sizes), "a set has all points or none")
        most_inside = sum(sizes) - len(sizes)
        self._meter.spend(100 + len(sizes))
        if kind == PARITY:
            # The first part is the handle. An edge is *odd* if the sets that hold it, and 1 if it
            # leaves the handle, add up to an odd number. A tour leaves the handle an even number
            # of times. So its odd edges and the surpluses add up to `most_inside`, modulo 2.
            require(most_inside % 2, "a parity cut is even")
            return 1 - most_inside
        if kind in (TIGHT, LOOSE):
            taken = len(sets) == 1 and (kind, frozenset(self.members(sets[0]))) in decisions
            require(taken, "a cut is a decision that this branch has not taken")
            return most_inside if kind == TIGHT else 1 - most_inside
        if kind == SUBTOUR:
            return -most_inside
        require(STAR <= kind < STAR + len(sets), "a cut is of an unknown kind")
        self._meter.spend(len(sets) ** 2 * self._mask_work, len(sets) * 128 * self._mask_work)
        masks = [sum((1 << end) - (1 << begin) for begin, end in self.spans(k)) for k in sets]
        return _need_of_star(masks[: kind - STAR], masks[kind - STAR :]) - most_inside


def _need_of_star(handles: list[int], teeth: list[int]) -> int:
    """Nested handles, and t disjoint teeth that each handle divides, with t odd. Sets are bits.

    Let u teeth have no edge of the tour inside them that leaves some handle. The tour leaves that
    handle at least t - u times, and an even number, so its surplus is at least (t - 1) / 2 - u.
    Each way of dividing a tooth without such an edge adds 1 to the tooth's surplus. So that pays
    for all the u, if the tooth is listed as often as handles divide it in any one way.
    """
    require(all(inner & outer == inner for inner, outer in pairwise(handles)), "handles cross")
    layers = [outer & ~inner for inner, outer in pairwise([0, *handles, -1])]
    weights, taken = Counter(teeth), 0
    for tooth, weight in weights.items():
        met = [level for level, layer in enumerate(layers) if tooth & layer]
        require(not tooth & taken, "the teeth of a star overlap")
        require((met[0], met[-1]) == (0, len(handles)), "a handle does not divide a tooth")
        require(all(b - a <= weight for a, b in pairwise(met)), "a tooth weighs too little")
        taken |= tooth
    require(len(weights) % 2, "a star has an even number of teeth")
    return len(handles) * (len(weights) - 1) // 2
