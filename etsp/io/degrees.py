"""Telling latitudes and longitudes from planar numbers."""

import numpy as np

from ..problem import Problem
from ..support.arrays import Floats
from .request import Request


def outside_degrees(points: Floats) -> int | None:
    """The first row that is no latitude and longitude."""
    outside = np.flatnonzero((np.abs(points) > (90, 360)).any(axis=1))
    return int(outside[0]) if len(outside) else None


def look_like_degrees(points: Floats, labelled: bool) -> bool:
    """In either order. Made-up points have few decimals, or fill a square at the origin."""
    if points.shape[1:] != (2,) or not len(points):
        return False
    sizes = np.abs(points).max(axis=0)
    if not 5 < sizes.max() <= 180 or sizes.min() > 90:
        return False
    if (np.round(points, 1) != points).mean() < 0.7:
        return False
    off_the_origin = (np.abs(points).min(axis=0) > np.ptp(points, axis=0) / 2).any()
    return bool(labelled or off_the_origin or (sizes.max() > 100 and points.min() < 0))


def hint_at_degrees(problem: Problem, request: Request, labelled: bool) -> None:
    points = problem.points
    if not request.metric and points is not None and look_like_degrees(points, labelled):
        request.warn(
            "the coordinates look like degrees, but nothing says so, and they are measured in "
            "the plane; for latitude and then longitude, pass --metric great_circle (metric= "
            "in Python)"
        )
