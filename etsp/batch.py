"""Solving many instances."""

import contextlib
import dataclasses
import math
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .api import as_problem
from .driver import drive
from .errors import InputError, InputWarning
from .instance import Variant, as_variant
from .parallel.processes import ChildProcesses, can_start_children
from .parallel.workers import Cancellation, Workers, available_cores, check_executor
from .problem import Problem
from .result import Result, Status
from .run.options import Options, check_count, check_options
from .validation.metrics import find_metric

Job = tuple[int, Problem, Variant]

_SECONDS_PER_SQUARED_POINT = 1e-6
"""A rough time for a solve, by which work is shared out."""
_SECONDS_PER_CHUNK = 0.05
"""Long enough to hide the cost of sending it, and short enough to keep all workers busy."""
_SECONDS_FOR_PROCESSES = 0.6
"""Less work than this is over before child processes have started."""
_MOST_POINTS_FOR_PROCESSES = 400
"""Larger solves spend their time outside Python, so threads share them out as well."""


def solve_many(
    instances: Iterable[ArrayLike | Problem],
    *,
    metric: str | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    gap: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    executor: Any = None,
    progress: Callable[[int, int], object] | None = None,
) -> list[Result]:
    """Solve each instance as `solve` would, on all cores, and return the results in order.

    An instance that cannot be used gets an `InputWarning` and a result with the status `"error"`,
    whose `error` names it and the cause. The others are solved all the same.

    Args:
        instances: Problems or arrays of points, or one batch-by-n-by-d array.
        time_limit: For each instance, as is `memory_limit`.
        workers: How many to solve at once. By default one for each core.
        executor: A `concurrent.futures` executor or a Dask client to use instead.
        progress: Called with how many instances are done, and how many there are.
    """
    options = check_options(
        method=method, time_limit=time_limit, memory_limit=memory_limit, gap=gap, seed=seed
    )
    count = available_cores() if workers is None else check_count("workers", workers)
    check_executor(executor)
    if metric is not None:
        find_metric(metric)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of two arguments, not {progress!r:.60}")
    if (
        not isinstance(instances, Iterable)
        or isinstance(instances, str)
        or getattr(instances, "ndim", 3) in (0, 2)
    ):
        raise InputError(
            "instances must be a list of instances, or an array of the shape (batch, n, d)"
        )
    if memory_limit is None and executor is None:
        options = dataclasses.replace(options, memory_limit=options.memory_limit // count)
    results: dict[int, Result] = {}
    jobs = []
    for index, given in enumerate(instances):
        try:
            problem = as_problem(given, metric, None)
            jobs.append((index, problem, as_variant(problem)))
        except InputError as error:
            results[index] = failure(f"instance {index}: {error}")
    total = len(jobs) + len(results)
    with contextlib.closing(solve_each(jobs, options, count, executor)) as solved:
        for index, result in solved:
            results[index] = (
                failure(f"instance {index}: {result.error}") if result.error else result
            )
            if progress is not None:
                progress(len(results), total)
    ordered = [results[index] for index in range(total)]
    for result in ordered:
        if result.error:
            warnings.warn(result.error, InputWarning, stacklevel=2)
    return ordered


def failure(message: str) -> Result:
    return Result(
        np.empty(0, np.int64), math.inf, -math.inf, Status.ERROR, {"time": {"total": 0.0}}, message
    )


def solve_each(
    jobs: Sequence[Job],
    options: Options,
    count: int,
    executor: Any,
    *,
    keep_interrupted: bool = False,
) -> Generator[tuple[int, Result], None, None]:
    """The jobs' numbers and results, as they finish.

    With `keep_interrupted`, Ctrl-C still yields the results that the running solves can give.
    """
    sizes = [len(problem) for _, problem, _ in jobs]
    seconds = sum(map(_expected_seconds, sizes))
    with contextlib.ExitStack() as stack:
        if executor is None and count > 1 and len(jobs) > 1 and not keep_interrupted:
            small = max(sizes) <= _MOST_POINTS_FOR_PROCESSES
            if small and seconds > _SECONDS_FOR_PROCESSES and can_start_children():
                executor = stack.enter_context(ChildProcesses(count))
            elif small and seconds <= _SECONDS_FOR_PROCESSES / 10:
                count = 1
        workers = stack.enter_context(Workers(executor, count))
        chunks = _chunks(jobs, min(_SECONDS_PER_CHUNK, seconds / (4 * workers.count)))
        try:
            while True:
                while len(workers.running) < 2 * workers.count and (chunk := next(chunks, None)):
                    workers.submit(chunk, solve_chunk, chunk, options, workers.cancellation)
                if not workers.running:
                    return
                for chunk, outcome in workers.collect():
                    # What a worker lost is solved here.
                    yield from (
                        outcome
                        if isinstance(outcome, list)
                        else solve_chunk(chunk, options, Cancellation())
                    )
        except KeyboardInterrupt:
            if keep_interrupted:
                yield from _salvage(workers)
            raise


def _salvage(workers: Workers) -> Iterator[tuple[int, Result]]:
    workers.cancel()
    until = time.monotonic() + 1
    while workers.running and time.monotonic() < until:
        for _, outcome in workers.collect():
            yield from outcome if isinstance(outcome, list) else ()


def _expected_seconds(size: int) -> float:
    return _SECONDS_PER_SQUARED_POINT * max(size, 20) ** 2


def _chunks(jobs: Sequence[Job], seconds: float) -> Iterator[list[Job]]:
    chunk: list[Job] = []
    spent = 0.0
    for job in jobs:
        chunk.append(job)
        spent += _expected_seconds(len(job[1]))
        if spent >= seconds:
            yield chunk
            chunk, spent = [], 0.0
    if chunk:
        yield chunk


def solve_chunk(
    chunk: list[Job], options: Options, cancellation: Cancellation
) -> list[tuple[int, Result]]:
    """What a worker runs."""
    results = []
    for index, problem, variant in chunk:
        try:
            result = drive(problem, variant, options, cancelled=cancellation.is_set)
        except InputError as error:
            result = failure(str(error))
        results.append((index, result))
        if result.status == Status.INTERRUPTED:
            break
    return results
