"""The doubles that a metric measures between, and how far they can be relied on."""

import math
from fractions import Fraction

import numpy as np

from ..support.arrays import Floats
from .rejection import require

MEAN_RADIUS = 6371.0088
_TSPLIB_RADIUS = 6378.388
_TSPLIB_PI = 3.141592

_WIDEST_SPAN = 2**50
"""The sides of the points' box, added up. Below it, a double holds each difference of whole
coordinates, and each distance to well within a unit."""
_NARROWEST_SPHERE = 1e-100
"""In kilometres. Far below it, the squares of differences lose their digits."""
_LARGEST_BOXED_ANGLE = 2**26
"""In radians. GEO adds angles before it takes a cosine. Far beyond this, that sum is rounded so
coarsely that its distances are no longer those of any places on a globe."""
_WIDEST_POSITIONS = 2**51
"""In units. Below it, rounding moves a distance between positions by less than 2."""
_MOST_BOXED_AXES = 8

_LEAST_PER_CHORD = {
    "GEO": _TSPLIB_RADIUS,
    "great_circle": MEAN_RADIUS,
    "ATT": 0.316,  # Below 1 / sqrt(10).
    "MAX_2D": 0.577,  # Below 1 / sqrt(3).
    "MAX_3D": 0.577,
}
"""A distance is at least so many times the straight line between two positions; by default once."""
_SHRINKING = 1 - 1e-9
"""It outweighs the relative errors of both."""


def numbers_of(points: Floats, metric: str) -> Floats:
    """What `rules.Ruler` takes."""
    if metric == "GEO":
        degrees = np.trunc(points)
        minutes = points - degrees
        return _TSPLIB_PI * (degrees + 5 * minutes / 3) / 180
    if metric == "great_circle":
        return _from_the_first_place(points)
    return points


def _from_the_first_place(places: Floats) -> Floats:
    """How far east, north and up each place is from the first, on the unit sphere.

    Unlike vectors from the centre, these have errors that are small beside the places' extent.
    """
    latitude = places[:, 0]
    longitude = places[:, 1] - 360 * np.rint(places[:, 1] / 360)
    turns = np.rint((longitude - longitude[0]) / 360)
    east = longitude - 360 * turns - longitude[0]
    north = latitude - latitude[0]
    ring = _sine(90 - np.abs(latitude))  # The radius of the place's parallel.
    inwards = 2 * ring * _sine(east / 2) ** 2
    return np.column_stack(
        [
            ring * _sine(east),
            _sine(north) + _sine(latitude[:1]) * inwards,
            -2 * _sine(north / 2) ** 2 - ring[0] * inwards,
        ]
    )


def _sine(degrees: Floats) -> Floats:
    """By the C library, as the solver does. NumPy's own can differ in the last place."""
    return np.fromiter(map(math.sin, (math.pi / 180 * degrees).tolist()), float)


def widest_range(numbers: Floats) -> float:
    return float(np.ptp(numbers, axis=0).max())


def require_measurable(numbers: Floats, metric: str) -> None:
    """The solver refuses these points too."""
    if metric == "great_circle":
        extent = widest_range(numbers) * MEAN_RADIUS
        reason = "the places are too close together for the precision of great_circle"
        require(extent == 0 or extent >= _NARROWEST_SPHERE, reason)
    elif metric not in ("euclidean", "GEO"):
        reason = f"the points span too far for the whole distances of {metric} to be exact"
        require(np.ptp(numbers, axis=0).sum() < _WIDEST_SPAN, reason)


def positions_of(numbers: Floats, metric: str, exponent: int) -> Floats | None:
    """For `Model.positions`. Without any, all pairs are checked one by one."""
    if numbers.shape[1] > _MOST_BOXED_AXES:
        return None
    if metric != "GEO":
        positions = numbers - numbers.min(axis=0)
    elif np.abs(numbers).max() <= _LARGEST_BOXED_ANGLE:
        latitude, longitude = numbers.T
        ring = np.cos(latitude)
        axes = ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)
        positions = np.column_stack(axes)
    else:
        return None
    factor = _LEAST_PER_CHORD.get(metric, 1) * _SHRINKING
    widest = Fraction(np.abs(positions).max()) * Fraction(factor) / Fraction(2) ** exponent
    if widest >= _WIDEST_POSITIONS:
        return None
    scaled: Floats = np.ldexp(positions, -exponent) * factor
    return scaled
