"""From a problem to its result in one call of the core. csrc/small/direct.h has the technique.

This module loads nothing of the general method, since most small solves never need it.
"""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._core.small import FEWEST_POINTS, MOST_POINTS, Outcome, solve_directly
from ...problem import Problem, source_of
from ...result import ReadOnly, Result, Status
from ...sources.points import Points
from ...sources.tables import Table
from ...support.arrays import Floats, Indices, Matrix
from ...validation.indices import NO_EDGES, as_tour
from ...validation.metrics import EARTH_RADIUS, STEP_TOLERANCE, Metric, geo_radians
from ...variant import Variant
from ..instance.reductions.chain import Question, reduce
from ..instance.reductions.direction import double_stops
from ..instance.reductions.listing import listing_of
from ..instance.reductions.path import add_hub
from ..run.options import COUNTS, Options


class Shape(NamedTuple):
    """The fields of csrc/small/direct.h that say what is asked."""

    arrangement: tuple[int, bool, bool]
    listing: tuple[bool, bool, int | None, int | None]
    fixed: Indices
    forbidden: Indices
    first_tour: Indices | None = None


Input: TypeAlias = tuple[str, Matrix, bool, Shape]
"""The rule, its numbers, and whether those give true lengths."""

_SECONDS_PER_PAIR = 4e-6
"""About twice what the search can take before it gives up. It watches no deadline here."""


def suits(options: Options, size: int) -> bool:
    """Whether all that is asked of so many points is the optimum."""
    goals = options.goals
    return (
        FEWEST_POINTS <= size <= MOST_POINTS
        and options.method == "auto"
        and options.checkpoint is None
        and options.certificate is None
        and not (goals.gap or goals.trace)
        and float(goals.cutoff) == goals.cutoff
        and goals.progress is None
        and options.seconds >= _SECONDS_PER_PAIR * size * (size + 50)
    )


def _numbers(points: Floats, metric: Metric) -> Floats:
    return geo_radians(points) if metric.rule == "geo" else points


def inputs_of_rows(batch: Matrix, metric: Metric) -> list[Input]:
    """For a batch-by-n-by-d array of plain instances."""
    rule, true_lengths = metric.rule, not metric.whole
    rows = _numbers(np.ascontiguousarray(batch, np.float64), metric)
    return [(rule, row, true_lengths, _plain_shape(batch.shape[1])) for row in rows]


@functools.cache
def _plain_shape(places: int) -> Shape:
    listing = listing_of(Variant(NO_EDGES, NO_EDGES), True)
    return Shape((places, False, False), listing, NO_EDGES, NO_EDGES)


def input_of(problem: Problem, variant: Variant, options: Options) -> Input | None:
    """`None` unless it suits the direct search."""
    source = source_of(problem)
    places, symmetric = len(source), source.symmetric
    if not suits(options, (places + variant.path) * (1 if symmetric else 2)):
        return None
    if isinstance(source, Points) and source.from_corner is None:
        rule, numbers = source.metric.rule, _numbers(source.points, source.metric)
    elif isinstance(source, Table) and not source.missing_steps:
        rule, numbers = "matrix", source.square().entries
    else:
        return None
    true_lengths, tour = rule != "matrix" and not source.whole, options.initial_tour
    if symmetric and tour is None and variant.is_plain and not variant.depot:
        return rule, numbers, true_lengths, _plain_shape(places)
    chain, question = reduce(Question(source, variant), add_hub, double_stops)
    first = None if tour is None else chain.forward(as_tour(tour, places, "initial_tour"))
    listing, reduced = listing_of(variant, symmetric), question.variant
    shape = Shape(question.arrangement, listing, reduced.fixed, reduced.forbidden, first)
    return rule, numbers, true_lengths, shape


def search(
    inputs: list[Input], options: Options, cancelled: Callable[[], bool] | None = None
) -> list[Outcome | None]:
    seed, memory, cutoff = options.seed, options.memory_limit, options.goals.cutoff
    return solve_directly(inputs, seed, memory, EARTH_RADIUS, STEP_TOLERANCE, cutoff, cancelled)


def result_of(
    found: Outcome, options: Options, labels: tuple[str, ...] | None = None, path: bool = False
) -> Result:
    """Of a search that is complete."""
    result = Result._optimal(found.tour, found.length, _Statistics(found), labels, path)
    if found.length < options.goals.cutoff:
        return result
    return replace(result, status=Status.CUTOFF, lower_bound=options.goals.cutoff)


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
