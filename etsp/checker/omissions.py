"""What a model of points may leave out without raising the optimum: points, and leaps."""

import numpy as np

from ..support.arrays import Floats
from . import rules
from .question import Pair
from .reading import Numbers
from .rejection import require

_LARGEST_COORDINATE = 2**22
"""Up to here, rounding in doubles moves no distance of whole points past a whole number."""
_ISOLATION = 6
_BYTES_PER_LEAP = 300


def may_keep_only(kept: list[int], points: Floats, metric: str, meter: rules.Meter) -> bool:
    """Whether some shortest tour of all points is at least as long as one of those that are kept.

    That is so where the triangle inequality holds: with true lengths, and on whole points if no
    distance is rounded down.
    """
    if metric in ("euclidean", "great_circle"):
        return True
    if metric == "GEO" or np.abs(points).max() > _LARGEST_COORDINATE:
        return False
    if metric in ("EUC_2D", "EUC_3D"):
        return _keeps_two_of_each_place(kept, points, meter)
    return bool((points == np.rint(points)).all())


def _keeps_two_of_each_place(kept: list[int], points: Floats, meter: rules.Meter) -> bool:
    """With rounding to the nearest, a second visit to a place can pay, but not a third.

    Of three visits, two leave the place at most 120 degrees apart. Joining those two edges saves
    over a quarter of the shorter, and rounding takes back under 1.5. So the other places must be
    at least 6 away.
    """
    is_kept = np.full_like(points[:, 0], False, dtype=bool)
    is_kept[kept] = True
    for place in np.unique(points[~is_kept], axis=0):
        meter.charge(work=len(points))
        is_there = (points == place).all(axis=1)
        is_near = ((points - place) ** 2).sum(axis=1) < _ISOLATION**2
        if np.count_nonzero(is_there[is_kept]) < 2 or (is_near & ~is_there).any():
            return False
    return True


def leaps_in(triples: Numbers, points: Floats, meter: rules.Meter) -> list[Pair]:
    """Pairs that no shortest tour in true lengths has, since a third point lies between them.

    If an edge of a shortest tour passes over a point, moving that point into the edge gains
    nothing, and no edges cross. So the tour goes straight on there, and all points lie on that line
    (Quintas and Supnick, 1965).
    """
    in_range = rules.is_within(triples, len(points))
    require(len(triples) % 3 == 0 and in_range, "its leaps are malformed")
    meter.charge(memory=_BYTES_PER_LEAP * len(triples) // 3)
    low = points[triples[0::3].tolist()]
    high = points[triples[1::3].tolist()]
    between = points[triples[2::3].tolist()]

    reason = "it forbids leaps that may be needed"
    ascends = (low < between) & (between < high)  # For each triple and axis.
    is_level = (low == between) & (between == high)
    require((np.count_nonzero(ascends, axis=1) == 1).all(), reason)
    require((ascends | is_level).all(), reason)
    require(len(np.unique(points, axis=0)) == len(points), reason)
    # The row lies along one axis, so a point that differs on another is off its line.
    require(np.count_nonzero(np.ptp(points, axis=0)) >= 2, reason)
    return list(zip(triples[0::3], triples[1::3], strict=True))
