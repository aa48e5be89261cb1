"""Costs from coordinates."""

import math
import sys

import numpy as np

from ..._core.instance import bounding_box, curve_keys, edge_lengths, from_first_place
from ...errors import InputError
from ...problem import Problem
from ...support.arrays import Floats, Indices
from ...validation.metrics import EARTH_RADIUS, METRICS, Metric, geo_radians
from ...validation.numbers import is_within
from .scale import LARGEST_TOTAL, UNITS_PER_EDGE, Geometry, Scale

_LARGEST_COST = 2**50
"""Up to here a double holds a distance to well within a unit."""
_LARGEST_SAFE_ROOT = 2**24
"""Up to here, a double rounds the root of a whole number to the right whole number."""
_LARGEST_GEO_COST = 20_040
"""Half the way round TSPLIB's globe, in kilometres."""
_LARGEST_TRUE_ANGLE = 2**26
"""In radians. GEO adds angles before it takes a cosine. Far beyond this, that sum is rounded so
coarsely that its distances are no longer those of any places on a globe."""
_SHRUNK_GLOBE = 2.0**-20
"""On a globe of this size, the distance of two positions promises no more than the least cost."""
_MOST_COPIED_AXES = 3
"""With more, a scaled copy can take a second to make, so each length is scaled instead."""
_SAFE_SHIFT = 200
"""Below it, no square that matters overflows or vanishes before it is scaled."""
_NUMBER_BITS = 21
"""Enough for the most points, and left free by the curve's keys."""


def coordinates_of(problem: Problem) -> tuple[Floats, Metric]:
    assert problem.points is not None
    metric = METRICS[problem.metric]
    if problem._from_corner is None or metric.spherical:
        return problem.points, metric
    return problem._from_corner, metric


def along_a_curve(positions: Floats) -> Indices:
    # Sorting keys that end in the point's number is much quicker than an argsort.
    keys = curve_keys(positions) << _NUMBER_BITS | np.arange(len(positions))
    keys.sort()
    return (keys & (1 << _NUMBER_BITS) - 1).astype(np.int32)


def geometry_of_points(points: Floats, metric: Metric) -> Geometry:
    if metric.rule == "geo":
        return _on_tsplibs_globe(geo_radians(points))
    if metric.rule == "sphere":
        return _on_sphere(points)
    low, high = bounding_box(points)
    sides = high - low
    largest = min(_LARGEST_COST, LARGEST_TOTAL // (len(points) + 1))
    if metric.whole:
        if sides.sum() >= largest:
            raise InputError(
                f"the points span {sides.max():.3g}, too far for the whole distances of "
                f"{metric.name} to be exact in 64 bits; scale them down, or use the metric "
                "'euclidean'"
            )
        highest = int(sides.sum()) + 1
        whole_roots = highest > _LARGEST_SAFE_ROOT and bool((points == np.rint(points)).all())
        return Geometry(
            metric.rule, points, points, Scale(True), 0, highest, whole_roots=whole_roots
        )
    diagonal = math.hypot(*sides)
    shift = _shift(len(points), float(sides.max()), diagonal, largest)
    # Scaling by a power of two is exact. An axis far from 0 is moved, which is exact as well.
    offset = low * (np.abs(low) > 4 * sides)
    highest = int(math.ldexp(diagonal, shift) * 1.001) + 1
    if len(sides) > _MOST_COPIED_AXES and abs(shift) < _SAFE_SHIFT and not offset.any():
        return Geometry("rounded", points, points, Scale(False, -shift), 0, highest, 2.0**shift)
    scaled = points - offset
    if abs(shift) < sys.float_info.max_exp - 2:
        scaled *= 2.0**shift  # The same as ldexp, and several times as quick.
    else:
        np.ldexp(scaled, shift, out=scaled)
    return Geometry("rounded", scaled, scaled, Scale(False, -shift), 0, highest)


def _on_tsplibs_globe(radians: Floats) -> Geometry:
    positions = _on_unit_sphere(radians)
    misplaced = not is_within(radians, _LARGEST_TRUE_ANGLE)
    if misplaced:
        positions *= _SHRUNK_GLOBE
    return Geometry(
        "geo", radians, positions, Scale(True), 0, _LARGEST_GEO_COST, misplaced=misplaced
    )


def _on_unit_sphere(radians: Floats) -> Floats:
    latitude, longitude = radians.T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _on_sphere(points: Floats) -> Geometry:
    vectors = from_first_place(points)
    sides = (vectors.max(axis=0) - vectors.min(axis=0)) * EARTH_RADIUS
    if 0 < sides.max() < 1e-100:
        raise InputError("the places are too close together for the precision of great_circle")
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


def unrounded_lengths(geometry: Geometry, ends: Indices) -> Floats:
    """The true lengths of edges, which the costs approximate."""
    units = edge_lengths(geometry.numbers, ends, geometry.rule == "sphere")
    lengths: Floats = np.ldexp(units * geometry.factor, geometry.scale.exponent)
    return lengths
