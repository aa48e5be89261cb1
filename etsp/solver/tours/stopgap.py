"""A tour and a bound from one pass over a matrix, in case there is no time to prepare it."""

import math

import numpy as np

from ...problem import Problem
from ...support.arrays import Indices, Integers
from ...support.edges import among
from ...variant import Variant
from ..instance.lengths import step_lengths, steps_of, total_length


def nearest_neighbour_tour(problem: Problem, variant: Variant) -> tuple[Indices, float]:
    """It tries to meet the constraints. The bound holds for all tours."""
    matrix, size = problem._matrix, len(problem)
    assert matrix is not None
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
        row = matrix.entries[point].astype(np.float64)
        row[point] = np.inf
        if matrix.missing is not None:
            row[matrix.missing[point]] = np.inf
        cheapest.append(float(row.min()))
        row[barred.get(point, [])] = np.inf
        row += shut
        fixed = [other for other in onwards.get(point, ()) if waiting[other]]
        point = int(row.argmin())
        if fixed or row[point] == np.inf:
            point = fixed[0] if fixed else _any_but_the_end(waiting, variant.end)
    return np.array(order, np.int32), _bound(
        cheapest, variant.path, matrix.entries.dtype.kind == "i"
    )


def length_if_allowed(problem: Problem, variant: Variant, order: Indices | Integers) -> float:
    """Infinite if the order breaks a constraint."""
    steps, size = steps_of(order, variant.path), len(order)
    if problem.symmetric:
        kept, broken = among(variant.fixed, steps), among(variant.forbidden, steps)
    else:
        after = np.full(size, -1)
        after[steps[:, 0]] = steps[:, 1]
        kept, broken = (
            after[ends[:, 0]] == ends[:, 1] for ends in (variant.fixed, variant.forbidden)
        )
    ends_fit = variant.start in (None, order[0]) and variant.end in (None, order[-1])
    if not (kept.all() and ends_fit) or broken.any():
        return math.inf
    return total_length(problem, step_lengths(problem, steps))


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
