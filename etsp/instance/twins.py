"""Leaving out coincident points that no optimal tour needs.

A point that is left out follows a twin in the tour, at no cost.
"""

import numpy as np

from .._core.instance import Costs
from .._core.support import Context
from ..support.arrays import Floats, Integers, Mask
from ..validation.metrics import Metric

_LARGEST_EXACT_COORDINATE = 2**22
"""Up to here, floating point cannot move the root of a whole number past a whole number."""
_ISOLATION = 7
"""A rounded distance of this much is a true one of more than 1.5 / (2 - sqrt(3))."""


def merge_twins(context: Context, points: Floats, metric: Metric) -> tuple[Floats, Integers | None]:
    """The points that stay, and which of them stands for each point; `None` if all stay."""
    first_axis = np.sort(points[:, 0])
    if not (first_axis[1:] == first_axis[:-1]).any():
        return points, None
    order = np.lexsort(points.T)
    ordered = points[order]
    fresh = np.concatenate([[True], (ordered[1:] != ordered[:-1]).any(axis=1)])
    stays = fresh if fresh.all() else _needed(context, ordered, fresh, metric)
    if stays.all():
        return points, None
    twin_of = np.empty(len(points), dtype=np.int64)
    twin_of[order] = stays.cumsum() - 1
    return ordered[stays], twin_of


def _needed(context: Context, points: Floats, fresh: Mask, metric: Metric) -> Mask:
    """Twins follow each other in `points`, and `fresh` marks the first of each place."""
    if not metric.whole:
        return fresh  # By the triangle inequality, some optimal tour visits each place once.
    if metric.rule == "geo" or np.abs(points).max() > _LARGEST_EXACT_COORDINATE:
        return np.ones_like(fresh)
    if metric.rule != "rounded":
        # On whole coordinates these metrics only round up, which keeps the triangle inequality.
        safe: Mask = fresh | (points != np.round(points)).any()
        return safe
    # Rounding to the nearest can make a second visit pay, but not a third. Three visits make three
    # loops, of which two leave at an angle of at most 120 degrees. Joining those two directly saves
    # at least (2 - sqrt(3)) times the shorter edge, and rounding three edges takes back under 1.5.
    first_two = fresh | np.roll(fresh, 1)
    places = points[fresh]
    if first_two.all() or len(places) == 1:
        return first_two
    costs = Costs(context, metric.rule, places)
    ends = costs.neighbour_edges(places, 1, 0)
    crowded = np.zeros(len(places), dtype=np.bool_)
    crowded[ends[costs.of_edges(ends) < _ISOLATION]] = True
    needed: Mask = first_two | crowded[fresh.cumsum() - 1]
    return needed
