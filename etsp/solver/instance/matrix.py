"""Whole costs from a table, with its hub, its doubling and its fixed edges built in."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.instance import (
    are_whole,
    arrange_rows,
    in_units,
    largest_cost,
    penalty_for,
    spanning_forest,
    unit_exponent,
)
from ..._core.support import Context, Graph, among
from ...sources.tables import Pairs, Square
from ...support.arrays import Integers, Mask
from ...support.blocks import blocks
from ...validation.numbers import LARGEST_EXACT
from .geometry import Geometry
from .potentials import ABSENT, subtract_potentials
from .reductions.chain import Question
from .reductions.direction import own_steps, steps_as_edges
from .reductions.path import spokes_of
from .scale import Scale

_LARGEST_WHOLE_FLOAT = 2.0**60
"""A tour that needs a larger entry is not tried in exact arithmetic."""


class _TooFarBelow(Exception):
    """Entries that are too large can be capped, but not ones that are too small."""


def geometry_of_square(
    context: Context, square: Square, question: Question, at_least: float
) -> Geometry:
    """All its points lie at 0. `at_least` is what is known of an optimal length's size.

    Entries that are too large are capped, which changes no tour that avoids them.
    """

    def build(scale: Scale) -> Geometry:
        try:
            return _build(context, square, question, scale, from_least=False)
        except _TooFarBelow:
            return _build(context, square, question, scale, from_least=True)

    if square.whole:
        return build(Scale(exact=True))
    entries = square.entries
    forest, heaviest = spanning_forest(context, entries, square.missing, square.symmetric)
    most_negative = -float(entries.min())
    needed = max(most_negative, heaviest)
    if not at_least and needed < _LARGEST_WHOLE_FLOAT and are_whole(entries):
        # Every float beyond 2^53 is whole, so there that is no sign that exactness is wanted.
        geometry = build(Scale(exact=True))
        if needed <= LARGEST_EXACT or not geometry.capped:
            return geometry
    length = max(forest, most_negative, at_least)
    length = length or float(np.abs(entries[entries != 0]).min(initial=1.0))
    return build(_scale_for(length, question.size))


def geometry_of_pairs(context: Context, pairs: Pairs, question: Question) -> Geometry | None:
    """The same without a matrix, or `None` if the lengths need more care than scaling."""
    places, size, values = len(pairs), question.size, pairs.values
    if values.min(initial=0) < 0:
        return None
    scale = Scale(exact=True)
    if not pairs.whole and not are_whole(values):
        forest, _ = spanning_forest(context, values, graph=Graph(context, places, pairs.steps))
        if not forest:
            return None
        scale = _scale_for(forest, size)
    ends, costs = pairs.steps, _in_units(values, scale)
    if costs.max(initial=0) > largest_cost(size):
        return None
    free = []
    if question.hub:
        free += [spokes_of(places), spokes_of(places)[:, ::-1]]
    if question.doubled:
        free.append(own_steps(size // 2))
    ends = np.concatenate([ends, *free]).astype(np.int32)
    costs = np.pad(costs, (0, len(ends) - len(costs)))
    if question.doubled:
        ends = steps_as_edges(ends, size // 2)
    else:
        ends, costs = ends[ends[:, 0] < ends[:, 1]], costs[ends[:, 0] < ends[:, 1]]
    # Every tour pays the same for its fixed edges, so they move to the constant.
    fixed = among(ends, question.variant.fixed)
    scale, costs = replace(scale, constant=sum(costs[fixed].tolist())), costs * ~fixed
    return Geometry(
        "matrix",
        costs,
        positions=np.zeros((size, 1)),
        scale=scale,
        lowest=0,
        highest=int(costs.max(initial=0)),
        missing=size * (size - 1) // 2 - len(ends),
        doubled=question.doubled,
        offsets=np.zeros(size + 1, np.int64),
        pairs=ends,
    )


def _scale_for(length: float, edges: int) -> Scale:
    exponent = unit_exponent(length, edges)
    return Scale(exact=False, exponent=exponent, reference=int(math.ldexp(length, -exponent)))


def _in_units(lengths: NDArray[Any], scale: Scale) -> Integers:
    return lengths if lengths.dtype.kind == "i" else in_units(lengths, scale.exponent)


def _arranged(
    context: Context, square: Square, question: Question, scale: Scale
) -> tuple[Integers, Mask]:
    """The costs, and which pairs are missing."""
    size = question.size
    costs, missing = np.zeros((size, size), np.int64), np.full((size, size), question.doubled)
    for rows in blocks(len(square), context.check):
        entries, lacking = square.rows(rows)
        arrange_rows(question.arrangement, rows.start, _in_units(entries, scale), costs)
        lacking = np.zeros(entries.shape, np.bool_) if lacking is None else lacking
        arrange_rows(question.arrangement, rows.start, np.ascontiguousarray(lacking), missing)
    np.fill_diagonal(missing, False)
    return costs, missing


def _build(
    context: Context, square: Square, question: Question, scale: Scale, from_least: bool
) -> Geometry:
    costs, missing = _arranged(context, square, question, scale)
    size, fixed, check = len(costs), question.variant.fixed, context.check
    doubled = question.doubled or _is_doubled(costs[: len(square), : len(square)])
    # Every tour pays the same for its fixed edges, so they move to the constant.
    settled = fixed[~missing[fixed[:, 0], fixed[:, 1]]] if size > 2 else fixed[:0]
    constant, offsets = subtract_potentials(costs, missing, settled, from_least, check)

    largest, lowest, highest = largest_cost(size), 0, 0
    for rows in blocks(size, check):
        costs[rows][costs[rows] == ABSENT] = 0
        lowest, highest = min(lowest, int(costs[rows].min())), max(highest, int(costs[rows].max()))
    if lowest < -largest:
        raise _TooFarBelow
    capped, highest = highest > largest, min(highest, largest)
    for rows in blocks(size, check):
        np.minimum(costs[rows], highest, out=costs[rows])
        costs[rows][missing[rows]] = penalty_for(lowest, highest, size)
    return Geometry(
        "matrix",
        costs,
        positions=np.zeros((size, 1)),
        scale=replace(scale, constant=constant),
        lowest=lowest,
        highest=highest,
        capped=capped,
        missing=int(np.count_nonzero(missing)) // 2,
        doubled=doubled,
        offsets=offsets,
    )


def _is_doubled(entries: Integers) -> bool:
    """Whether the caller has doubled the points, with one big M between any two of a half."""
    if len(entries) < 6:
        return False
    big = entries[0, 1:].max()
    half = np.union1d(np.flatnonzero(entries[0] == big), [0])
    if 2 * len(half) != len(entries):
        return False
    return bool((entries[np.ix_(half, half)] == big).sum() >= len(half) * (len(half) - 1))
