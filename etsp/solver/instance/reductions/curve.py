"""Very many points are numbered along a curve.

That keeps neighbours together in the cache, and makes their plain order a fair tour.
"""

import numpy as np

from ...._core.instance import curve_keys
from ....sources.points import Points
from ....support.arrays import Floats, Indices, inverse
from .chain import Question, Reduction
from .renumbering import renumber

_MOST_UNSORTED = 3000
_MOST_SORTED_AXES = 6
"""With more, neighbours are too far apart on any curve."""
_NUMBER_BITS = 21
"""Enough for the most points, and left free by the curve's keys."""


def along_a_curve(positions: Floats) -> Indices:
    # Sorting keys that end in the point's number is much quicker than an argsort.
    keys = curve_keys(positions) << _NUMBER_BITS | np.arange(len(positions))
    keys.sort()
    return (keys & (1 << _NUMBER_BITS) - 1).astype(np.int32)


def is_sorted(points: Floats) -> bool:
    return len(points) > _MOST_UNSORTED and points.shape[1] <= _MOST_SORTED_AXES


def sort_points(question: Question) -> tuple[Reduction, Question] | None:
    source = question.source
    if not isinstance(source, Points) or not is_sorted(source.coordinates):
        return None
    order = along_a_curve(source.coordinates)
    return renumber(question, order, inverse(order))
