"""Costs from coordinates."""

import math
import sys
from dataclasses import replace

import numpy as np

from ..._core.instance import edge_lengths, from_first_place, measure_points
from ...errors import InputError
from ...sources.points import Points
from ...support.arrays import Floats, Indices
from ...validation.metrics import EARTH_RADIUS, geo_radians
from ...validation.numbers import is_within
from .geometry import Geometry
from .scale import Scale

_LARGEST_TRUE_ANGLE = 2**26
"""In radians. GEO adds angles before it takes a cosine. Far beyond this, that sum is rounded so
coarsely that its distances are no longer those of any places on a globe."""
_SHRUNK_GLOBE = 2.0**-20
"""On a globe of this size, the distance of two positions promises no more than the least cost."""
_SMALLEST_EXTENT = 1e-100
"""In kilometres. Squares of much less would vanish."""
_MOST_COPIED_AXES = 3
"""With more, a scaled copy can take a second to make, so each length is scaled instead."""
_SAFE_SHIFT = 200
"""Below it, no square that matters overflows or vanishes before it is scaled."""


def geometry_of_points(source: Points) -> Geometry:
    rule, numbers = source.metric.rule, source.coordinates
    if source.metric.spherical:
        numbers = geo_radians(numbers) if rule == "geo" else from_first_place(numbers)
    units, (low, high) = measure_points(numbers, rule, not source.whole, EARTH_RADIUS)
    if not units["fits"]:
        raise InputError(
            f"the points span {units['longest_side']:.3g}, too far for the whole distances of "
            f"{source.name} to be exact in 64 bits; scale them down, or use the metric 'euclidean'"
        )
    geometry = Geometry(
        rule,
        numbers,
        positions=numbers,
        scale=Scale(exact=source.whole, exponent=units["exponent"]),
        lowest=0,
        highest=units["highest"],
        whole_roots=units["whole_roots"],
    )
    if rule == "geo":
        return _on_tsplibs_globe(geometry)
    if rule == "sphere":
        if 0 < units["longest_side"] < _SMALLEST_EXTENT:
            raise InputError("the places are too close together for the precision of great_circle")
        return replace(geometry, factor=math.ldexp(EARTH_RADIUS, -units["exponent"]))
    return geometry if source.whole else _scaled(geometry, low, high)


def _scaled(geometry: Geometry, low: Floats, high: Floats) -> Geometry:
    """Scaling by a power of two is exact. An axis far from 0 is moved, which is exact as well."""
    shift, offset = -geometry.scale.exponent, low * (np.abs(low) > 4 * (high - low))
    if len(low) > _MOST_COPIED_AXES and abs(shift) < _SAFE_SHIFT and not offset.any():
        return replace(geometry, factor=2.0**shift)
    scaled = geometry.numbers - offset
    if abs(shift) < sys.float_info.max_exp - 2:
        scaled *= 2.0**shift  # The same as ldexp, and several times as quick.
    else:
        np.ldexp(scaled, shift, out=scaled)
    return replace(geometry, numbers=scaled, positions=scaled)


def _on_tsplibs_globe(geometry: Geometry) -> Geometry:
    latitude, longitude = geometry.numbers.T
    ring = np.cos(latitude)
    positions = np.column_stack(
        [ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]
    )
    if is_within(geometry.numbers, _LARGEST_TRUE_ANGLE):
        return replace(geometry, positions=positions)
    return replace(geometry, positions=positions * _SHRUNK_GLOBE, misplaced=True)


def unrounded_lengths(geometry: Geometry, ends: Indices) -> Floats:
    """The true lengths of edges, which the costs approximate."""
    units = edge_lengths(geometry.numbers, ends, geometry.rule == "sphere")
    lengths: Floats = np.ldexp(units * geometry.factor, geometry.scale.exponent)
    return lengths
