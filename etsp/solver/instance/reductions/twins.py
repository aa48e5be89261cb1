"""Leaving out twins that no optimal tour needs. One that is left out follows a twin, at no cost.

A point that a constraint names always stays. Any other twin can be taken out of a tour unless its
two neighbours are further apart than they are through it, or may not be joined. No two twins have
the same two neighbours, but on four points. So a place needs one twin more than it has such pairs.
"""

import numpy as np

from ...._core.instance import Costs, count_shortcuts
from ...._core.support import Context
from ....sources.points import Points
from ....sources.tables import Table
from ....support.arrays import Integers, Mask
from ....validation.numbers import LARGEST_EXACT, is_within
from ....variant import Variant
from .chain import Question, Reduction
from .renumbering import renumber

_LARGEST_EXACT_COORDINATE = 2**22
"""Up to here, floating point cannot move the root of a whole number past a whole number."""
_FEW_POINTS = 100_000
"""They are merged in a moment, whatever the deadline."""
_ISOLATION = 7
"""A rounded distance of this much is a true one of more than 1.5 / (2 - sqrt(3))."""
_MOST_TRIANGLES = 4e9
"""That a table is searched for. They take about a second."""


def merge_twins(context: Context, question: Question) -> tuple[Reduction, Question] | None:
    source, variant = question.source, question.variant
    first = source.first_twins()
    if first is None:
        return None
    size = len(first)
    if size > _FEW_POINTS:
        context.check()
    places = np.flatnonzero(first == np.arange(size))
    counts, needed = np.bincount(first)[places], np.zeros(size, np.int64)
    if isinstance(source, Points):
        needed[places] = _needed_by_metric(context, source, places, counts, len(variant.forbidden))
    elif isinstance(source, Table):
        needed[places] = _needed_by_table(context, source, places, counts)

    free = np.flatnonzero(~_named(variant, size))
    order = np.sort(first[free].astype(np.int64) << 32 | free) & 2**32 - 1  # Place by place.
    turn = np.arange(len(order))
    begins = np.maximum.accumulate(turn * (np.diff(first[order], prepend=-1) > 0))
    stays = turn - begins < needed[first[order]]
    if stays.all():
        return None
    kept = np.ones(size, np.bool_)
    kept[order] = stays
    numbers = kept.cumsum(dtype=np.int64) - 1
    numbers[order] = numbers[order[stays]][stays.cumsum() - 1]
    return renumber(question, np.flatnonzero(kept), numbers)


def _named(variant: Variant, size: int) -> Mask:
    named = np.zeros(size, np.bool_)
    named[variant.fixed] = named[variant.forbidden] = True
    named[[point for point in (variant.start, variant.end) if point is not None]] = True
    return named


def _needed_by_metric(
    context: Context, source: Points, places: Integers, counts: Integers, forbidden: int
) -> Integers | int:
    points, rule = source.coordinates, source.metric.rule
    if not source.whole:
        return 1 + forbidden  # By the triangle inequality, only forbidden edges make such pairs.
    if rule == "geo" or not is_within(points, _LARGEST_EXACT_COORDINATE):
        return counts
    if rule != "rounded":
        # On whole coordinates these metrics only round up, which keeps the triangle inequality.
        return 1 + forbidden if (points == np.round(points)).all() else counts
    if forbidden:
        return counts
    # Rounding to the nearest can make a second visit pay, but not a third. Three visits make three
    # loops, of which two leave at an angle of at most 120 degrees. Joining those two directly saves
    # at least (2 - sqrt(3)) times the shorter edge, and rounding three edges takes back under 1.5.
    if counts.max() <= 2 or len(places) == 1:
        return 2
    distinct = points.take(places, 0)
    costs = Costs(context, rule, distinct)
    ends = costs.neighbour_edges(distinct, 1, 0)
    crowded = np.zeros(len(places), dtype=np.bool_)
    crowded[ends[costs.of_edges(ends) < _ISOLATION]] = True
    return np.where(crowded, counts, 2)


def _needed_by_table(
    context: Context, table: Table, places: Integers, counts: Integers
) -> Integers:
    """A negative step could pay at the end of a path. Whole lengths must add up exactly."""
    entries = table.square().entries
    if entries.min() < 0 or entries.max() > LARGEST_EXACT // 2:
        return counts
    affordable = min(np.count_nonzero(counts > 1), int(_MOST_TRIANGLES / len(places) ** 2))
    through = np.argsort(-counts, kind="stable")[:affordable].astype(np.int32)
    distances, needed = table.select(places).with_infinities(), counts.copy()
    needed[through] = 1 + count_shortcuts(
        context, distances.astype(np.float64), table.symmetric, counts, through
    )
    return needed
