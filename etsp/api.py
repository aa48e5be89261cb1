"""The functions that solve a problem. Wiring only."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .driver import drive
from .errors import InputError
from .instance import Variant
from .problem import Edges, Problem
from .result import Progress, Result
from .run.options import check_options
from .validation.metrics import find_metric
from .validation.values import as_edges, as_index


def solve(
    points_or_problem: ArrayLike | Problem,
    *,
    metric: str | None = None,
    distances: ArrayLike | None = None,
    fixed_edges: Edges | None = None,
    forbidden_edges: Edges | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    gap: float | None = None,
    cutoff: float | None = None,
    initial_tour: ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    seed: int = 0,
    threads: int = 1,
    executor: Any = None,
    trace: bool = False,
) -> Result:
    """Find a shortest tour through the points, and prove that it is one.

    Args:
        points_or_problem: An n-by-d array-like, a DataFrame, or a `Problem`.
        metric: `"euclidean"`, `"great_circle"` or a TSPLIB metric. By default a `Problem`'s own,
            and `"euclidean"` for points.
        distances: A symmetric matrix that gives the costs in place of a metric.
        fixed_edges: Pairs of indices that the tour must join, besides a `Problem`'s own.
        forbidden_edges: Pairs of indices that it must not join.
        method: `"auto"` is the fast one. `"recursive"` is the paper's Algorithm 1.
        time_limit: In seconds.
        memory_limit: In bytes. By default half of what the machine or its container has.
        gap: Stop once `Result.gap` is proved to be at most this.
        cutoff: Only tours shorter than this matter.
        initial_tour: The indices of a tour to start from.
        progress: Called with a `Progress` as the run goes on. A true result stops the run.
        seed: The same input and seed give the same tour, unless a limit ends the run. With more
            than one worker they give the same length.
        threads: How many the default method may use.
        executor: A `concurrent.futures` executor or a Dask client, to take the branches.
        trace: Keep what `plot` needs in order to show the work.

    Returns:
        The best tour and a valid lower bound, however the run ended.

    Raises:
        InputError: If an argument cannot be used.
    """
    options = check_options(
        method=method,
        time_limit=time_limit,
        memory_limit=memory_limit,
        gap=gap,
        cutoff=cutoff,
        initial_tour=initial_tour,
        progress=progress,
        seed=seed,
        threads=threads,
        executor=executor,
        trace=trace,
    )
    problem = as_problem(points_or_problem, metric, distances)
    return drive(problem, as_variant(problem, fixed_edges, forbidden_edges), options)


def solve_path(
    points_or_problem: ArrayLike | Problem,
    start: int | None = None,
    end: int | None = None,
    *,
    metric: str | None = None,
    distances: ArrayLike | None = None,
    fixed_edges: Edges | None = None,
    forbidden_edges: Edges | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    gap: float | None = None,
    cutoff: float | None = None,
    initial_tour: ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    seed: int = 0,
    threads: int = 1,
    executor: Any = None,
    trace: bool = False,
) -> Result:
    """Find a shortest open path through the points, and prove that it is one.

    `start` and `end` are the indices of the first and last point; `None` leaves that end free. The
    result's `tour` lists the path from its start. The other arguments are those of `solve`.
    """
    options = check_options(
        method=method,
        time_limit=time_limit,
        memory_limit=memory_limit,
        gap=gap,
        cutoff=cutoff,
        initial_tour=initial_tour,
        progress=progress,
        seed=seed,
        threads=threads,
        executor=executor,
        trace=trace,
    )
    problem = as_problem(points_or_problem, metric, distances)
    return drive(problem, as_variant(problem, fixed_edges, forbidden_edges, (start, end)), options)


def as_problem(
    given: ArrayLike | Problem, metric: str | None, distances: ArrayLike | None
) -> Problem:
    if distances is not None and metric is not None:
        raise InputError("give a metric or distances, not both")
    if not isinstance(given, Problem):
        if distances is not None:
            return Problem.from_matrix(distances, points=given)
        return Problem(given, "euclidean" if metric is None else metric)
    name, labels, fixed = given.name, given.labels, given.fixed_edges
    if distances is not None:
        problem = Problem.from_matrix(
            distances, points=given.points, name=name, labels=labels, fixed_edges=fixed
        )
        if len(problem) != len(given):
            raise InputError(f"there are {len(given)} points, but distances for {len(problem)}")
        return problem
    if metric is None or metric == given.metric:
        return given
    if given.points is None:
        raise InputError(
            f"the metric {find_metric(metric).name} needs coordinates, but this problem is a matrix"
        )
    return Problem(given.points, metric, name=name, labels=labels, fixed_edges=fixed)


def as_variant(
    problem: Problem,
    fixed_edges: Edges | None,
    forbidden_edges: Edges | None,
    ends: tuple[int | None, int | None] | None = None,
) -> Variant:
    """`ends` are those of an open path."""
    size, fixed = len(problem), problem.fixed_edges
    if fixed_edges is not None:
        fixed = np.unique(
            np.concatenate([fixed, as_edges(fixed_edges, size, "fixed_edges")]), axis=0
        )
    forbidden = as_edges(forbidden_edges, size, "forbidden_edges")
    if ends is None:
        return Variant(fixed, forbidden)
    start, end = (
        None if point is None else as_index(point, size, name)
        for point, name in zip(ends, ("start", "end"), strict=True)
    )
    if start is not None and start == end and size > 1:
        raise InputError(
            f"start and end are both {start}; a path that returns is a tour, so use solve"
        )
    return Variant(fixed, forbidden, True, start, end)
