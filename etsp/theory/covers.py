"""Euclidean Path Cover, the subproblem of Section III."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .._core.recursive import UNLIMITED
from .._core.tables import MOST_REDUCED_ENDS
from ..errors import InputError
from ..problem import Problem
from ..solver.recursive.path_cover import COUNTS, Recursion, Settings, edges_of
from ..sources.checking import check_matrix_size
from ..support.arrays import Indices, Integers
from ..validation.indices import as_subset
from .costs import costs_of
from .matchings import Matching, mates_of, reduce

_MOST_INNER_POINTS = 20
_FIRST_WIDENING = 64
"""The first search goes this fraction of the mean weight of a pair past the lower bound."""


@dataclass(frozen=True)
class PathCover:
    """Disjoint paths that together visit every point.

    Attributes:
        paths: Each lists the indices from one boundary point to another.
        length: Of all paths together.
    """

    paths: tuple[tuple[int, ...], ...]
    length: float

    @property
    def matching(self) -> tuple[tuple[int, int], ...]:
        """The two ends of each path."""
        return tuple((path[0], path[-1]) for path in self.paths)


def representative_set(
    points: ArrayLike, boundary: ArrayLike, *, distances: ArrayLike | None = None
) -> list[PathCover]:
    """Algorithm 1: covers whose path ends are the boundary points, shortest first.

    For every matching M of the boundary, the shortest cover whose matching fits M is among them, up
    to ties. There are 2^(|B|/2 - 1). A cover need not be the shortest for its own matching; for
    that, use `path_cover`.
    """
    problem, geometry, costs = costs_of(points, distances)
    size = len(problem)
    check_matrix_size(size)
    ends = as_subset(boundary, size, "boundary")
    if len(ends) % 2 or not 0 < len(ends) <= MOST_REDUCED_ENDS:
        raise InputError(
            f"the boundary needs an even number of points from 2 to {MOST_REDUCED_ENDS}, not "
            f"{len(ends)}"
        )
    weights = costs.matrix()
    widening = max(1, int(np.abs(weights).mean()) // _FIRST_WIDENING)
    guess = int(np.sort(weights)[:, min(3, size - 1)].sum())
    np.fill_diagonal(weights, UNLIMITED)
    demand = np.full(size, 2, dtype=np.uint8)
    demand[ends] = 1
    recursion = Recursion(
        costs.context,
        costs,
        weights,
        geometry.positions,
        demand.tobytes(),
        Settings(),
        dict.fromkeys(COUNTS, 0),
    )
    limit = recursion.lower_bound(guess)
    # Every matching has some cover, so the answer has full rank, and is complete once it does.
    while True:
        covers = [
            _cover(problem, _paths(edges_of(entry), ends)) for entry in recursion.solve(limit)
        ]
        kept = reduce((cover.matching, rank) for rank, cover in enumerate(covers))
        if len(kept) == 2 ** (len(ends) // 2 - 1):
            return [covers[rank] for _, rank in kept]
        limit, widening = limit + widening, widening + widening // 2 + 1


def path_cover(
    points: ArrayLike, matching: Matching, *, distances: ArrayLike | None = None
) -> PathCover:
    """The shortest cover whose paths join exactly the given pairs.

    An exchange between two paths would change the matching, so neither packing nor Reduce applies.
    This is a dynamic program over subsets, for up to 20 points that are not path ends.
    """
    problem, _, costs = costs_of(points, distances)
    check_matrix_size(len(problem))
    mates = mates_of(matching)
    ends = as_subset(list(mates), len(problem), "matching").tolist()
    inner = [point for point in range(len(problem)) if point not in mates]
    if not ends:
        raise InputError("the matching needs at least one pair")
    if len(inner) > _MOST_INNER_POINTS:
        raise InputError(
            f"path_cover takes up to {_MOST_INNER_POINTS} points that are not path ends, not "
            f"{len(inner)}"
        )
    pairs = list(zip(ends[::2], ends[1::2], strict=True))
    return _cover(problem, _cheapest_paths(costs.matrix(), pairs, inner))


def _cheapest_paths(
    weights: Integers, pairs: list[tuple[int, int]], inner: list[int]
) -> list[list[int]]:
    """Lays the paths one after another; a state is the inner points used so far, and the last."""
    count = len(inner)
    subsets = np.arange(1 << count)
    members = sum((subsets >> k & 1 for k in range(count)), np.zeros_like(subsets))
    layers = [np.flatnonzero(members == size) for size in range(count)]
    done = np.where(subsets == 0, 0, UNLIMITED)
    trail = []
    for start, end in pairs:
        # The last row is for a path that is still at its start.
        at = [*inner, start]
        best = np.full((count + 1, len(subsets)), UNLIMITED)
        came_from = np.zeros(best.shape, dtype=np.int8)
        best[count] = done
        for layer in layers:
            for k in range(count):
                before = layer[layer >> k & 1 == 0]
                options = best[:, before] + weights[at, inner[k]][:, None]
                came_from[k, before | 1 << k] = options.argmin(axis=0)
                best[k, before | 1 << k] = options.min(axis=0)
        best += weights[at, end][:, None]
        done = best.min(axis=0)
        trail.append((came_from, best.argmin(axis=0).astype(np.int8)))
    paths, used = [], len(subsets) - 1
    for (start, end), (came_from, last) in zip(reversed(pairs), reversed(trail), strict=True):
        path, k = [end], int(last[used])
        while k < count:
            path.append(inner[k])
            k, used = int(came_from[k, used]), used ^ 1 << k
        paths.append([start, *reversed(path)])
    return paths[::-1]


def _paths(edges: Indices, ends: Indices) -> list[list[int]]:
    neighbours: dict[int, set[int]] = {}
    for first, second in edges.tolist():
        neighbours.setdefault(first, set()).add(second)
        neighbours.setdefault(second, set()).add(first)
    paths = []
    for end in sorted(ends.tolist()):
        path = [end]
        while neighbours[path[-1]]:
            path.append(neighbours[path[-1]].pop())
            neighbours[path[-1]].remove(path[-2])
        if len(path) > 1:
            paths.append(path)
    return paths


def _cover(problem: Problem, paths: list[list[int]]) -> PathCover:
    steps = [step for path in paths for step in pairwise(path)]
    if problem.distances is not None:
        length = sum(problem.distances[step].item() for step in steps)
    else:
        assert problem.points is not None
        length = math.fsum(math.dist(problem.points[p], problem.points[q]) for p, q in steps)
    return PathCover(tuple(map(tuple, paths)), length)
