"""Leaving out coincident points that no optimal tour needs.

A point that is left out follows a twin in the tour, at no cost.
"""

import numpy as np

from ..._core.instance import Costs, first_twins
from ..._core.support import Context
from ...support.arrays import Floats, Integers, Mask
from ...validation.metrics import Metric
from ...validation.numbers import is_within

_LARGEST_EXACT_COORDINATE = 2**22
"""Up to here, floating point cannot move the root of a whole number past a whole number."""
_FEW_POINTS = 100_000
"""They are merged in a moment, whatever the deadline."""
_ISOLATION = 7
"""A rounded distance of this much is a true one of more than 1.5 / (2 - sqrt(3))."""


def merge_twins(context: Context, points: Floats, metric: Metric) -> tuple[Floats, Integers | None]:
    """The points that stay, and which of them stands for each point; `None` if all stay."""
    first = first_twins(points)
    if first is None:
        return points, None
    if len(points) > _FEW_POINTS:
        context.check()
    order = np.sort(first.astype(np.int64) << 32 | np.arange(len(first))) & 2**32 - 1
    fresh = first[order] == order
    stays = _needed(context, points, order, fresh, metric)
    if stays.all():
        return points, None
    kept = np.zeros(len(points), dtype=np.bool_)
    kept[order[stays]] = True
    twin_of = np.empty(len(points), dtype=np.int64)
    twin_of[order] = (kept.cumsum() - 1)[order[stays]][stays.cumsum() - 1]
    return points.compress(kept, 0), twin_of


def _needed(context: Context, points: Floats, order: Integers, fresh: Mask, metric: Metric) -> Mask:
    """Twins follow each other in `order`, and `fresh` marks the first of each place."""
    if not metric.whole:
        return fresh  # By the triangle inequality, some optimal tour visits each place once.
    if metric.rule == "geo" or not is_within(points, _LARGEST_EXACT_COORDINATE):
        return np.ones_like(fresh)
    if metric.rule != "rounded":
        # On whole coordinates these metrics only round up, which keeps the triangle inequality.
        safe: Mask = fresh | (points != np.round(points)).any()
        return safe
    # Rounding to the nearest can make a second visit pay, but not a third. Three visits make three
    # loops, of which two leave at an angle of at most 120 degrees. Joining those two directly saves
    # at least (2 - sqrt(3)) times the shorter edge, and rounding three edges takes back under 1.5.
    first_two = fresh | np.roll(fresh, 1)
    if first_two.all() or np.count_nonzero(fresh) == 1:
        return first_two
    places = points.take(order[fresh], 0)
    costs = Costs(context, metric.rule, places)
    ends = costs.neighbour_edges(places, 1, 0)
    crowded = np.zeros(len(places), dtype=np.bool_)
    crowded[ends[costs.of_edges(ends) < _ISOLATION]] = True
    needed: Mask = first_two | crowded[fresh.cumsum() - 1]
    return needed
