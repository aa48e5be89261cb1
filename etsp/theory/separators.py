"""Section II, and the condition of Section IV."""

import numbers

import numpy as np
from numpy.typing import ArrayLike

from .._core.recursive import UNLIMITED, Cover, is_admissible
from .._core.support import Context, Graph
from ..errors import InputError
from ..problem import Edges, Problem
from ..solver.instance.geometry import Geometry
from ..solver.separators.cube import Separator, find_separator
from ..sources.checking import check_matrix_size
from ..validation.arguments import check_kind
from ..validation.indices import as_edges, as_subset
from ..validation.kinds import Whole
from ..validation.points import as_points
from .costs import check_plain, costs_of

_EQUAL_LENGTHS = 1e-14


def _margin(geometry: Geometry) -> int:
    """Rounding four lengths can make an exchange that gains nothing seem to gain two units."""
    return 0 if geometry.scale.exact else 2


def separator(points: ArrayLike, subset: ArrayLike | None = None) -> Separator:
    """The separator of Theorem 1, or of Corollary 3 if a subset Q is given by its indices.

    It is a smallest cube that holds |Q| / (4^d + 1) points of Q, scaled by the factor from 1 to 3
    at which the points' total weight is least. Each side has at most 4^d / (4^d + 1) of Q. If
    |Q| <= 4^d + 1, the smallest cube is a single point.
    """
    array = as_points(points)
    members = np.zeros(len(array), dtype=np.bool_)
    members[slice(None) if subset is None else as_subset(subset, len(array), "subset")] = True
    if members.sum() < 2:
        raise InputError("a separator needs at least two points to separate")
    return find_separator(Context(), array, members)


def candidate_sets(
    points: ArrayLike,
    separator: Separator,
    *,
    distances: ArrayLike | None = None,
    most: Whole = 1_000_000,
) -> list[frozenset[tuple[int, int]]]:
    """The candidate sets of Theorem 5: what an optimal tour's crossing edges can be.

    These are the sets of an even number of segments that cross the separator and pass
    `has_packing_property`. A segment is a pair of indices, the lower first.

    Raises:
        MemoryError: If there are more than `most`.
    """
    check_kind(separator, Separator, "separator")
    if not isinstance(most, numbers.Real) or not most >= 0:
        raise InputError(f"most must be a number of at least 0, not {most!r:.60}")
    problem, geometry, costs = costs_of(points, distances)
    size = len(problem)
    check_matrix_size(size)
    inside = np.ascontiguousarray(separator.inside, dtype=np.bool_)
    if inside.shape != (size,):
        raise InputError(f"the separator is for {inside.size} points, not {size}")
    cover = Cover(costs, np.zeros((size, size), dtype=np.int64), 0, _margin(geometry))
    potentials = np.zeros(size, dtype=np.int64)
    try:
        found = cover.candidates(
            b"\2" * size, inside, potentials, UNLIMITED, 0, True, int(min(most, 2**30))
        )
    except MemoryError:
        raise MemoryError(
            f"there are more than {most:,} candidate sets, or too many for the memory"
        ) from None
    return [
        frozenset((min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2], strict=True))
        for *_, ends in found
    ]


def has_packing_property(
    points: ArrayLike, segments: Edges, *, distances: ArrayLike | None = None
) -> bool:
    """Whether the segments can be directed, as parts of one tour, so that no two can be exchanged.

    The directed segments p->q and r->s can be exchanged if D(p, r) + D(q, s) < D(p, q) + D(r, s).
    Every subset of an optimal tour passes. By the proof of Theorem 9, a set that passes has the
    packing property of Definition 4, whose constants the paper leaves open.
    """
    problem, geometry, costs = costs_of(points, distances)
    ends = as_edges(segments, len(problem), "segments")
    return is_admissible(costs, Graph(costs.context, len(problem), ends), _margin(geometry))


def is_almost_euclidean(points: ArrayLike, distances: ArrayLike) -> bool:
    """Whether the matrix keeps the order of lengths: |pq| < |rs| implies D[p, q] < D[r, s].

    Every symmetric matrix is solved exactly, but only for these does the time bound hold. Lengths
    that differ by no more than floating-point error count as equal.
    """
    problem = Problem.from_matrix(distances, points=points)
    if problem.points is None or problem.distances is None:
        raise InputError("points must be given")
    check_plain(problem)
    pairs = np.triu_indices(len(problem), 1)
    squares = np.zeros(len(pairs[0]))
    for axis in problem.points.T:
        squares += (axis[pairs[0]] - axis[pairs[1]]) ** 2
    order = np.argsort(squares)
    lengths, entries = np.sqrt(squares[order]), problem.distances[pairs][order]
    margin = _EQUAL_LENGTHS * np.abs(problem.points).max(initial=0)
    shorter = np.searchsorted(lengths, lengths - margin)
    largest = np.maximum.accumulate(entries)
    return bool((largest[shorter - 1] < entries)[shorter > 0].all())
