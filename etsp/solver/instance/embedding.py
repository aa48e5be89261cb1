"""Positions for the points of a matrix. They only guide the search."""

import math

import numpy as np

from ...support.arrays import Floats, Integers

_EMBEDDING_AXES = 3
"""Enough for places on a map or a globe. Positions only guide the separators."""
_RELAXATIONS = 12
"""The most edges on a path whose length stands for a distance. Each takes a pass over all."""
_MOST_RELAXED = 1000
"""A larger matrix is embedded by its direct entries."""
_SAMPLED_ROWS = 200
"""Enough for a median."""


def embed(costs: Integers) -> Floats:
    """Positions by FastMap (Faloutsos and Lin, 1995).

    It works on path lengths, so that a big M does not hide the structure.
    """
    size = len(costs)
    # Paths through many short edges must not come for free.
    third = min(3, size - 1)
    sample = np.partition(costs[:: size // _SAMPLED_ROWS + 1], third)[:, third]
    toll = max(1.0, float(np.median(sample)))
    lengths = np.maximum(costs, 0).astype(np.float32) + toll if size <= _MOST_RELAXED else None
    positions = np.zeros((size, _EMBEDDING_AXES))

    def left_over(point: int) -> Floats:
        """The squared distances from a point that the axes so far do not explain."""
        reach = np.maximum(costs[point], 0).astype(np.float32) + toll
        reach[point] = 0
        for _ in range(_RELAXATIONS):
            if lengths is None:
                break
            before, reach = reach, np.minimum(reach, (lengths + reach).min(axis=1))
            if (reach > 0.9 * before).sum() >= size - 1:
                break
        explained = ((positions - positions[point]) ** 2).sum(axis=1)
        squares: Floats = np.maximum(reach.astype(np.float64) ** 2 - explained, 0)
        return squares

    for axis in range(_EMBEDDING_AXES):
        from_first = left_over(int(left_over(0).argmax()))
        from_second = left_over(int(from_first.argmax()))
        span = float(from_first.max())
        if span > 0:
            positions[:, axis] = (from_first + span - from_second) / (2 * math.sqrt(span))
    return positions
