"""Line 4 of Algorithm 1: the separator of a subproblem.

It balances the boundary B when that is large, and otherwise the points P; but never B at two levels
in a row. So P shrinks by a constant factor every two levels, whatever gamma is, and that gives the
time bound. docs/recursive.md has the argument.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._core.support import Context
from ...support.arrays import Floats, Mask
from ..separators.cube import find_separator, outer_separator, share_inside

_BYTES_PER_SEPARATOR = 300
"""About what Python needs beside its arrays, which the core does not count."""


@dataclass(frozen=True)
class SplitSettings:
    gamma: float = 4.0
    """B is large when |B| > gamma * |P|^(1 - 1/d). A square's own rim has about this many."""
    outer_cubes: bool = True
    """Try a cube at the edge of the points first. Holes in the middle weaken the lower bounds."""


class Split(NamedTuple):
    inside: Mask
    balances_boundary: bool


class Splitter:
    """Finds separators, and remembers them in `bytes` of memory."""

    def __init__(
        self, context: Context, positions: Floats, settings: SplitSettings, stats: dict[str, Any]
    ) -> None:
        self._context, self._settings, self._stats = context, settings, stats
        self._known: dict[tuple[bytes, bytes], Mask] = {}
        self.bytes = 0
        # Cubes of size 0 take the points one by one; in this order the boundary stays short.
        self._axis = int(np.ptp(positions, axis=0).argmax())
        self._sweep = np.argsort(positions[:, self._axis], kind="stable")
        self._positions = positions[self._sweep]

    def split(self, demand: bytes, parent_balanced_boundary: bool) -> Split:
        """The subproblem must have two points or more, and two of them in B."""
        demands = np.frombuffer(demand, dtype=np.uint8)[self._sweep]
        points, boundary = len(demand) - demand.count(0), demand.count(1)
        large = boundary > self._settings.gamma * points ** (1 - 1 / self._positions.shape[1])
        present = demands > 0
        if large and not parent_balanced_boundary:
            self._stats["balanced_on_boundary"] += 1
            return Split(self._inside(present, demands == 1, boundary), True)
        return Split(self._inside(present, present, points), False)

    def _inside(self, present: Mask, subset: Mask, count: int) -> Mask:
        """Corollary 3 for a subset of `count` points. The arguments are in the sweep's order."""
        inside = np.zeros(len(present), dtype=np.bool_)
        if share_inside(count, self._positions.shape[1]) == 1:
            inside[self._sweep[subset.argmax()]] = True
            return inside
        key = present.tobytes(), subset.tobytes()
        if key not in self._known:
            points, members = self._positions[present], subset[present]
            found = None
            if self._settings.outer_cubes:
                found = outer_separator(points, members, self._axis)
            if found is None:
                found = find_separator(self._context, points, members).inside
                self._stats["smallest_cubes"] += 1
            inside[self._sweep[present][found]] = True
            self._known[key] = inside
            self.bytes += 3 * len(present) + _BYTES_PER_SEPARATOR
        return self._known[key]
