"""Costs from a matrix, and positions for points that have none."""

import math

import numpy as np

from ..errors import InputError
from ..support.arrays import Floats, Integers, Matrix
from .scale import LARGEST_TOTAL, UNITS_PER_EDGE, Geometry, Scale

_EMBEDDING_AXES = 3
"""Enough for places on a map or a globe. Positions only guide the separators."""
_RELAXATIONS = 12
"""The most edges on a path whose length stands for a distance. Each takes a pass over all."""
_MOST_RELAXED = 1000
"""A larger matrix is embedded by its direct entries."""
_SAMPLED_ROWS = 200
"""Enough for a median."""


def geometry_of_matrix(matrix: Matrix, points: Floats | None, at_least: float) -> Geometry:
    """Entries that are too large are capped, which changes no tour that avoids them.

    `at_least` is what is known of the size of an optimal tour's length.
    """
    size = len(matrix)
    largest = LARGEST_TOTAL // (size + 1)
    exponent = reference = 0
    whole = matrix.dtype.kind == "i" or (
        bool((matrix == np.rint(matrix)).all()) and not at_least and _typical_size(matrix) < largest
    )
    if not whole:
        length = max(_spanning_tree_weight(np.abs(matrix)), -float(matrix.min()), at_least)
        length = length or float(np.abs(matrix[matrix != 0]).min(initial=1.0))
        exponent = math.floor(math.log2(length) - math.log2(size * UNITS_PER_EDGE))
        reference = int(math.ldexp(length, -exponent))
    if matrix.dtype.kind == "f":
        with np.errstate(over="ignore"):
            matrix = np.rint(np.ldexp(matrix, -exponent)).clip(-(2.0**62), 2.0**62).astype(np.int64)
    # Taking the usual nearest distance off every entry keeps small differences visible to the LP.
    offset = _usual_nearest(matrix)
    costs = np.array(matrix)
    np.fill_diagonal(costs, offset)
    lowest, highest = int(costs.min()) - offset, int(costs.max()) - offset
    if lowest < -largest:
        raise InputError(
            f"the distances reach {-lowest:.3g} below their usual size, too far for the sums of "
            f"{size} of them to stay exact in 64 bits"
        )
    np.minimum(costs, min(offset + largest, 2**63 - 1), out=costs)
    costs -= offset
    positions = _embed(costs) if points is None else points
    scale = Scale(whole, exponent, offset, reference)
    return Geometry(
        "matrix",
        costs,
        positions,
        scale,
        lowest,
        min(highest, largest),
        capped=highest > largest,
    )


def _typical_size(matrix: Matrix) -> float:
    return max(-float(matrix.min()), _spanning_tree_weight(np.abs(matrix)))


def _usual_nearest(matrix: Integers) -> int:
    if len(matrix) < 2:
        return 0
    sample = np.arange(0, len(matrix), len(matrix) // _SAMPLED_ROWS + 1)
    rows = matrix[sample]
    rows[np.arange(len(sample)), sample] = np.iinfo(np.int64).max
    return int(np.sort(rows.min(axis=1))[len(sample) // 2])


def _spanning_tree_weight(weights: Matrix) -> float:
    """A lower bound on every tour and every path."""
    reach = weights[0].astype(np.float64)
    outside = np.ones(len(weights), dtype=np.bool_)
    outside[0] = False
    total = 0.0
    for _ in range(len(weights) - 1):
        point = int(np.where(outside, reach, np.inf).argmin())
        total += float(reach[point])
        outside[point] = False
        np.minimum(reach, weights[point], out=reach)
    return total


def _embed(costs: Integers) -> Floats:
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
