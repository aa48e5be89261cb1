"""Whole costs from a matrix, with its path, its directions and its constraints built in."""

import math

import numpy as np

from ...support.arrays import Floats, Indices, Integers, Mask, Matrix
from ...support.blocks import Check, blocks, never
from ...validation.matrices import Distances
from ...validation.numbers import LARGEST_EXACT
from ...variant import Variant
from .embedding import embed
from .numbering import place_hub
from .potentials import ABSENT, subtract_potentials
from .scale import LARGEST_TOTAL, UNITS_PER_EDGE, Geometry, Scale, penalty_for

_LARGEST_WHOLE_FLOAT = 2.0**60
"""A tour that needs a larger entry is not tried in exact arithmetic."""
_LARGEST_UNITS = 2.0**62
"""Floats are cut off here. That is so far above what a tour needs that their costs are capped."""


class _TooFarBelow(Exception):
    """Entries that are too large can be capped, but not ones that are too small."""


def geometry_of_matrix(
    distances: Distances,
    points: Floats | None,
    variant: Variant,
    at_least: float = 0,
    check: Check = never,
) -> tuple[Geometry, Indices]:
    """The geometry and its fixed edges. `at_least` is what is known of an optimal length's size.

    Entries that are too large are capped, which changes no tour that avoids them.
    """
    entries, missing = distances.entries, _missing(distances, variant)

    def build(scale: Scale) -> tuple[Geometry, Indices]:
        given = distances, missing, points, variant, scale, check
        try:
            return _build(*given, from_least=False)
        except _TooFarBelow:
            return _build(*given, from_least=True)

    if entries.dtype.kind == "i":
        return build(Scale(True))
    tree, most_negative = _spanning_tree(distances, missing, check), -float(entries.min())
    needed = max([most_negative, *tree])
    whole = all((entries[rows] == np.rint(entries[rows])).all() for rows in blocks(entries, check))
    if not at_least and needed < _LARGEST_WHOLE_FLOAT and whole:
        # Every float beyond 2^53 is whole, so there that is no sign that exactness is wanted.
        geometry, fixed = build(Scale(True))
        if needed <= LARGEST_EXACT or not geometry.capped:
            return geometry, fixed
    length = max(sum(tree), most_negative, at_least)
    length = length or float(np.abs(entries[entries != 0]).min(initial=1.0))
    edges = (len(entries) + variant.path) * (1 if distances.symmetric else 2)
    exponent = math.floor(math.log2(length) - math.log2(edges * UNITS_PER_EDGE))
    scale = Scale(False, exponent, reference=int(math.ldexp(length, -exponent)))
    return build(scale)


def _missing(distances: Distances, variant: Variant) -> Mask:
    size = len(distances.entries)
    missing = np.zeros((size, size), np.bool_) if distances.missing is None else distances.missing
    if len(variant.forbidden):
        missing = missing.copy()
        missing[variant.forbidden[:, 0], variant.forbidden[:, 1]] = True
        if distances.symmetric:
            missing |= missing.T
    return missing


def _in_units(entries: Matrix, exponent: int) -> Integers:
    if entries.dtype.kind == "i":
        return entries
    with np.errstate(over="ignore"):
        units = np.rint(np.ldexp(entries, -exponent))
    return units.clip(-_LARGEST_UNITS, _LARGEST_UNITS, out=units).astype(np.int64)


def _spanning_tree(distances: Distances, missing: Mask, check: Check) -> list[float]:
    """The edges of a least spanning forest of the entries' sizes. No tour or path weighs less."""
    entries, sizes = distances.entries, np.empty(missing.shape)
    for rows in blocks(entries, check):
        sizes[rows] = np.where(missing[rows], np.inf, np.abs(entries[rows]))
    for rows in () if distances.symmetric else blocks(entries, check):
        sizes[rows] = np.minimum(sizes[rows], sizes[:, rows].T)
    reach, outside, tree = sizes[0].copy(), np.arange(1, len(sizes)), []
    while len(outside):
        point = outside[reach[outside].argmin()]
        tree.append(float(reach[point]))
        outside = outside[outside != point]
        np.minimum(reach, sizes[point], out=reach)
        check()
    return [size for size in tree if size < math.inf]


def _build(
    distances: Distances,
    missing: Mask,
    points: Floats | None,
    variant: Variant,
    scale: Scale,
    check: Check,
    from_least: bool,
) -> tuple[Geometry, Indices]:
    entries, symmetric = distances.entries, distances.symmetric
    given, fixed = len(entries), variant.fixed
    costs = np.zeros((given + variant.path,) * 2, dtype=np.int64)
    for rows in blocks(entries, check):
        costs[rows, :given] = _in_units(entries[rows], scale.exponent)
    doubled = not symmetric or _is_doubled(costs[:given, :given])
    if variant.path:
        missing, fixed = np.pad(missing, (0, 1)), np.concatenate([fixed, variant.hub_edges(given)])
    half = 0 if symmetric else len(costs)
    if half:
        costs, missing, fixed = _doubled(costs, missing, fixed, check)
    size = len(costs)
    # Every tour pays the same for its fixed edges, so they move to the constant.
    settled = fixed[~missing[fixed[:, 0], fixed[:, 1]]] if size > 2 else fixed[:0]
    constant, offsets = subtract_potentials(costs, missing, settled, from_least, check)

    largest, lowest, highest = LARGEST_TOTAL // (size + 1), 0, 0
    for rows in blocks(costs, check):
        costs[rows][costs[rows] == ABSENT] = 0
        lowest, highest = min(lowest, int(costs[rows].min())), max(highest, int(costs[rows].max()))
    if lowest < -largest:
        raise _TooFarBelow
    capped, highest = highest > largest, min(highest, largest)
    for rows in blocks(costs, check):
        np.minimum(costs[rows], highest, out=costs[rows])
        costs[rows][missing[rows]] = penalty_for(lowest, highest, size)

    if points is None:
        steps = costs[half : half + given, :given]
        points = embed(np.minimum(steps, steps.T) if half else steps)
    positions = place_hub(points, variant.hub_edges(given)) if variant.path else points
    geometry = Geometry(
        "matrix",
        costs,
        np.tile(positions, (2, 1)) if half else positions,
        Scale(scale.exact, scale.exponent, constant, scale.reference),
        lowest,
        highest,
        capped=capped,
        missing=int(np.count_nonzero(missing)) // 2,
        doubled=doubled,
        offsets=offsets,
    )
    return geometry, np.sort(fixed, axis=1)


def _doubled(
    costs: Integers, missing: Mask, fixed: Indices, check: Check
) -> tuple[Integers, Mask, Indices]:
    """The step from i to j becomes the edge from point m + i to point j. See variant.py."""
    half = len(costs)
    both, lacking = np.zeros((2 * half, 2 * half), np.int64), ~np.eye(2 * half, dtype=np.bool_)
    for rows in blocks(costs, check):
        for whole, part in ((both, costs), (lacking, missing)):
            whole[rows, half:], whole[half:][rows, :half] = part[:, rows].T, part[rows]
    own = np.repeat(np.arange(half, dtype=np.int32), 2).reshape(-1, 2)
    return both, lacking, np.concatenate([own, fixed]) + np.array([half, 0], np.int32)


def _is_doubled(entries: Integers) -> bool:
    """Whether the caller has doubled the points, with one big M between any two of a half."""
    if len(entries) < 6:
        return False
    big = entries[0, 1:].max()
    half = np.union1d(np.flatnonzero(entries[0] == big), [0])
    if 2 * len(half) != len(entries):
        return False
    return bool((entries[np.ix_(half, half)] == big).sum() >= len(half) * (len(half) - 1))
