"""Pairs that no shortest tour joins, because a third point lies between them in a row.

With true lengths, let an edge of a shortest tour pass through a point c. Moving c into that edge
must gain nothing, so the tour goes straight through c, and along the same line, or two edges would
cross. The same holds at each point that either strand passes over. So the strands run side by side
until they meet, at both ends, and all points lie on the line (Quintas and Supnick, 1965).

Ties hide this from the exchanges, and without it the LP spreads its values along the rows.
"""

from dataclasses import replace

import numpy as np

from ...support.arrays import Floats, Indices
from .instance import MOST_POINTS_WITH_MATRIX, Instance

_MOST_AXES = 3
"""In more dimensions, long rows are rare."""


def without_leaps(instance: Instance, fewest: float) -> Instance:
    """The instance with those pairs forbidden, if it has the `fewest` for each point.

    Its tours are the instance's, and among them is one of the least true length.
    """
    geometry = instance.geometry
    if instance.constrained or not geometry.has_true_lengths:
        return instance
    if instance.size > MOST_POINTS_WITH_MATRIX or geometry.numbers.shape[1] > _MOST_AXES:
        return instance
    pairs = np.sort(leaps_of(geometry.numbers)[:, :2], axis=1)
    if not len(pairs) or len(pairs) < fewest * instance.size:
        return instance
    return Instance(instance.context, replace(instance.blueprint, forbidden=pairs))


def leaps_of(points: Floats) -> Indices:
    """In rows along an axis, where equality is exact: the lower end, the higher, and a point
    between. None if points coincide, or form one row."""
    found = [np.empty((0, 3), np.int32)]
    for axis in range(points.shape[1]):
        order = np.lexsort(np.roll(points, -axis, axis=1).T).astype(np.int32)
        differs = points[order[1:]] != points[order[:-1]]
        begins_a_row = np.delete(differs, axis, axis=1).any(axis=1)
        if not begins_a_row.any() or not differs.any(axis=1).all():
            return found[0]
        row = np.append(0, begins_a_row.cumsum())
        for apart in range(2, np.bincount(row).max()):
            first = np.flatnonzero(row[apart:] == row[:-apart])
            found.append(order[np.column_stack([first, first + apart, first + 1])])
    return np.concatenate(found)
