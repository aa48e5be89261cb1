"""From a problem to its result in one call of the core. csrc/small/direct.h has the technique.

This module loads nothing of the general method, since most small solves never need it.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..._core.small import FEWEST_POINTS, MOST_POINTS, Outcome, solve_directly
from ...problem import Problem
from ...result import ReadOnly, Result
from ...support.arrays import Floats, Matrix
from ...validation.metrics import EARTH_RADIUS, METRICS, STEP_TOLERANCE, Metric, geo_radians
from ...variant import Variant
from ..run.options import COUNTS, Options

Input: TypeAlias = tuple[str, Matrix, bool, bool, bool, int, int]

_SECONDS_PER_PAIR = 4e-6
"""About twice what the search can take before it gives up. It watches no deadline here."""


def suits(options: Options, size: int) -> bool:
    """Whether all that is asked of so many points is the optimum."""
    goals = options.goals
    return (
        FEWEST_POINTS <= size <= MOST_POINTS
        and options.method == "auto"
        and options.initial_tour is None
        and options.checkpoint is None
        and options.certificate is None
        and not (goals.gap or goals.trace or goals.cutoff < math.inf)
        and goals.progress is None
        and options.seconds >= _SECONDS_PER_PAIR * size * (size + 50)
    )


def _numbers(points: Floats, metric: Metric) -> Floats:
    return geo_radians(points) if metric.rule == "geo" else points


def inputs_of_rows(batch: Matrix, metric: Metric) -> list[Input]:
    """For a batch-by-n-by-d array of plain instances."""
    rule, true_lengths = metric.rule, not metric.whole
    rows = _numbers(np.ascontiguousarray(batch, np.float64), metric)
    return [(rule, row, true_lengths, True, False, 0, -1) for row in rows]


def input_of(problem: Problem, variant: Variant, options: Options) -> Input | None:
    """`None` unless it is a tour or path without constraints that suits the direct search."""
    matrix, points, symmetric = problem._matrix, problem.points, problem.symmetric
    size = (len(problem) + variant.path) * (1 if symmetric else 2)
    if len(variant.fixed) or len(variant.forbidden) or not suits(options, size):
        return None
    start, end = (variant.start, variant.end) if variant.path else (variant.depot, None)
    ends = variant.path, -1 if start is None else start, -1 if end is None else end
    if matrix is not None:
        return (
            ("matrix", matrix.entries, False, symmetric, *ends) if matrix.missing is None else None
        )
    if points is None or problem._from_corner is not None:
        return None
    metric = METRICS[problem.metric]
    return metric.rule, _numbers(points, metric), not metric.whole, True, *ends


def search(
    inputs: list[Input], options: Options, cancelled: Callable[[], bool] | None = None
) -> list[Outcome | None]:
    seed, memory = options.seed, options.memory_limit
    return solve_directly(inputs, seed, memory, EARTH_RADIUS, STEP_TOLERANCE, cancelled)


def result_of(found: Outcome, labels: tuple[str, ...] | None = None, path: bool = False) -> Result:
    """Of a search that is complete."""
    return Result._optimal(found.tour, found.length, _Statistics(found), labels, path)


class _Statistics(ReadOnly):
    """They are made when they are asked for."""

    __slots__ = ("_found",)

    def __init__(self, found: Outcome) -> None:
        self._found = found

    def __getattr__(self, name: str) -> dict[str, Any]:
        if name != "_items":
            raise AttributeError(name)
        found = self._found
        seconds = {"small": found.seconds, "total": found.seconds}
        self._items = {"time": seconds, **dict.fromkeys(COUNTS, 0), **found.counts}
        return self._items
