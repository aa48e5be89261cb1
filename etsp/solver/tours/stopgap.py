"""A tour and a bound from one pass over a matrix, in case there is no time to prepare it."""

import math

import numpy as np

from ...problem import Problem, source_of
from ...sources.tables import Table
from ...support.arrays import Indices, Integers, Mask
from ...variant import Variant
from ..instance.lengths import step_lengths, steps_of, tour_length
from ..instance.reductions.listing import Listing


def nearest_neighbour_tour(problem: Problem, variant: Variant) -> tuple[Indices, float]:
    """It tries to meet the constraints. The bound holds for all tours."""
    matrix, size = source_of(problem), len(problem)
    assert isinstance(matrix, Table)
    onwards, barred = _lists(problem, variant.fixed), _lists(problem, variant.forbidden)
    entries = np.bincount(
        (variant.fixed if matrix.symmetric else variant.fixed[:, 1]).ravel(), minlength=size
    )
    # A path of fixed edges is entered only at an end, and the last point waits for its turn.
    shut = np.where(entries > matrix.symmetric, np.inf, 0.0)
    if variant.end is not None:
        shut[variant.end] = np.inf
    point = int(shut.argmin()) if variant.start is None else variant.start
    waiting, order, cheapest = np.ones(size, dtype=np.bool_), [], []
    for _ in range(size):
        order.append(point)
        waiting[point], shut[point] = False, np.inf
        lengths, missing = matrix.rows(slice(point, point + 1))
        row = lengths[0].astype(np.float64)
        row[point] = np.inf
        if missing is not None:
            row[missing[0]] = np.inf
        cheapest.append(float(row.min()))
        row[barred.get(point, [])] = np.inf
        row += shut
        fixed = [other for other in onwards.get(point, ()) if waiting[other]]
        point = int(row.argmin())
        if fixed or row[point] == np.inf:
            point = fixed[0] if fixed else _any_but_the_end(waiting, variant.end)
    return np.array(order, np.int32), _bound(cheapest, variant.path, matrix.whole)


def shortest_allowed(
    problem: Problem, variant: Variant, tours: list[Indices]
) -> tuple[Integers, float]:
    """As a result lists it, and its length. It is empty if all break a constraint."""
    best, least = np.empty(0, np.int64), math.inf
    for tour in tours:
        order = Listing(variant, problem.symmetric).back(tour)
        length = tour_length(problem, order, variant.path)
        if length < least and is_allowed(problem, variant, tour):
            best, least = order.astype(np.int64), length
    return best, least


def is_allowed(problem: Problem, variant: Variant, tour: Indices) -> bool:
    """A path may come from either end, if the distances are symmetric."""
    order = Listing(variant, problem.symmetric).back(tour)
    if variant.start not in (None, order[0]) or variant.end not in (None, order[-1]):
        return False
    steps = steps_of(order, variant.path)
    if isinstance(source_of(problem), Table) and math.inf in step_lengths(problem, steps):
        return False
    kept, broken = (_taken(problem, ends, steps) for ends in (variant.fixed, variant.forbidden))
    return bool(kept.all() and not broken.any())


def _taken(problem: Problem, ends: Indices, steps: Indices) -> Mask:
    after = np.full(len(problem), -1)
    after[steps[:, 0]] = steps[:, 1]
    taken: Mask = after[ends[:, 0]] == ends[:, 1]
    return taken | (after[ends[:, 1]] == ends[:, 0]) if problem.symmetric else taken


def _lists(problem: Problem, edges: Indices) -> dict[int, list[int]]:
    lists: dict[int, list[int]] = {}
    for first, second in [*edges.tolist(), *(edges[:, ::-1].tolist() if problem.symmetric else ())]:
        lists.setdefault(first, []).append(second)
    return lists


def _any_but_the_end(waiting: np.typing.NDArray[np.bool_], end: int | None) -> int:
    left = np.flatnonzero(waiting)[:2].tolist()
    return int(next((point for point in left if point != end), end or 0))


def _bound(cheapest: list[float], path: bool, whole: bool) -> float:
    """Every point but a path's last is left once. The margin covers the rounding to doubles."""
    cheapest = sorted(cheapest)[: -1 if path else None]
    if cheapest[-1] == math.inf:
        return -math.inf
    bound = math.fsum(cheapest) - 1e-15 * math.fsum(map(abs, cheapest))
    return math.floor(bound) if whole else bound
