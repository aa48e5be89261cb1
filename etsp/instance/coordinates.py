"""Costs from coordinates."""

import math

import numpy as np

from ..errors import InputError
from ..support.arrays import Floats
from ..validation.metrics import EARTH_RADIUS, Metric, geo_radians, on_unit_sphere
from .scale import LARGEST_TOTAL, UNITS_PER_EDGE, Geometry, Scale

_LARGEST_COST = 2**50
"""Up to here a double holds a distance well enough to round it."""
_LARGEST_GEO_COST = 20_040
"""Half the way round TSPLIB's globe, in kilometres."""


def geometry_of_points(points: Floats, metric: Metric) -> Geometry:
    if metric.rule == "geo":
        radians = geo_radians(points)
        return Geometry("geo", radians, on_unit_sphere(radians), Scale(True), 0, _LARGEST_GEO_COST)
    if metric.rule == "sphere":
        return _on_sphere(points)
    low = points.min(axis=0)
    sides = points.max(axis=0) - low
    largest = min(_LARGEST_COST, LARGEST_TOTAL // (len(points) + 1))
    if metric.whole:
        if sides.sum() >= largest:
            raise InputError(
                f"the points span {sides.max():.3g}, too far for the whole distances of "
                f"{metric.name} to be exact; scale them down, or use the metric 'euclidean'"
            )
        return Geometry(metric.rule, points, points, Scale(True), 0, int(sides.sum()) + 1)
    diagonal = math.hypot(*sides)
    shift = _shift(len(points), float(sides.max()), diagonal, largest)
    # Scaling by a power of two is exact. An axis far from 0 is moved, which is exact as well.
    scaled = np.ldexp(points - low * (np.abs(low) > 4 * sides), shift)
    highest = int(math.ldexp(diagonal, shift) * 1.001) + 1
    return Geometry("rounded", scaled, scaled, Scale(False, -shift), 0, highest)


def _on_sphere(points: Floats) -> Geometry:
    vectors = on_unit_sphere(np.radians(points))
    sides = (vectors.max(axis=0) - vectors.min(axis=0)) * EARTH_RADIUS
    diagonal = math.hypot(*sides) * math.pi / 2
    largest = min(_LARGEST_COST, LARGEST_TOTAL // (len(points) + 1))
    shift = _shift(len(points), float(sides.max()), diagonal, largest)
    highest = int(math.ldexp(diagonal, shift) * 1.001) + 1
    factor = math.ldexp(EARTH_RADIUS, shift)
    return Geometry("sphere", vectors, vectors, Scale(False, -shift), 0, highest, factor)


def _shift(size: int, longest_side: float, diagonal: float, largest: int) -> int:
    """The power of two that turns lengths into costs. Even a path spans the longest side."""
    if longest_side == 0:
        return 0
    wanted = math.log2(size * UNITS_PER_EDGE) - math.log2(longest_side)
    return min(math.ceil(wanted), math.floor(math.log2(largest) - math.log2(diagonal)))


def unrounded_lengths(geometry: Geometry, first: Floats, second: Floats) -> Floats:
    """The unrounded lengths between rows of `geometry.numbers`, in units."""
    lengths: Floats = np.sqrt(((first - second) ** 2).sum(axis=1))
    if geometry.rule == "sphere":
        together = np.sqrt(((first + second) ** 2).sum(axis=1))
        lengths = 2 * geometry.factor * np.arctan2(lengths, together)
    return lengths
