"""`solve_many`: taking a batch apart, and putting its results together."""

import contextlib
import itertools
import math
import os
import warnings
from collections.abc import Callable, Generator, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...errors import InputError, InputWarning
from ...io.atomic import check_destination, write_atomically
from ...io.batch_writing import check_batch_format, format_batch
from ...io.reading import read_many
from ...problem import Problem, as_problem
from ...result import Result
from ...validation.arguments import as_path
from ...validation.batches import plain_instances
from ...validation.kinds import Method, Number, Whole
from ...validation.metrics import Metric, find_metric
from ...validation.numbers import refuse_graph
from ...variant import as_variant
from ..run.options import Options, check_count, check_executor, check_options
from ..run.parallel.workers import available_cores
from ..search.warm_start import WarmStart
from ..small import direct
from .chunks import chunk_seconds, expected_seconds, search_each
from .jobs import Job, failure, solve_each


def solve_many(
    instances: Iterable[ArrayLike | Problem] | str | os.PathLike[str],
    *,
    metric: str | None = None,
    method: Method = "auto",
    time_limit: Number | None = None,
    memory_limit: Number | None = None,
    gap: Number | None = None,
    seed: Whole = 0,
    workers: Whole | None = None,
    executor: Any = None,
    progress: Callable[[int, int], object] | None = None,
    output: str | os.PathLike[str] | None = None,
) -> list[Result]:
    """Solve each instance as `solve` would, on all cores, and return the results in order.

    An instance that cannot be used gets an `InputWarning` and a result with the status `"error"`,
    whose `error` names it and the cause. The others are solved all the same.

    Args:
        instances: Problems or arrays of points, one batch-by-n-by-d array, or the path of a file
            for `read_many`.
        time_limit: For each instance, as is `memory_limit`.
        workers: How many to solve at once. By default one for each core.
        executor: A `concurrent.futures` executor or a Dask client to use instead.
        progress: Called with how many instances are done, and how many there are.
        output: Where to write the instances with their tours, as `.txt` or `.npz`, or the results
            as `.json` or `.jsonl`. An instance that cannot be used is then an `InputError`.
            If writing fails, the `OSError` has the results as its attribute `results`.
    """
    options = check_options(
        method=method, time_limit=time_limit, memory_limit=memory_limit, gap=gap, seed=seed
    )
    count = available_cores() if workers is None else check_count("workers", workers)
    check_executor(executor)
    found = find_metric("euclidean" if metric is None else metric)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of two arguments, not {progress!r:.60}")
    if memory_limit is None and executor is None:
        options = options._replace(memory_limit=options.memory_limit // count)
    destination = _destination(output, instances)
    batch = _listed(instances, metric)
    if destination is not None:
        batch = [_problem(index, given, metric) for index, given in enumerate(batch)]
        check_batch_format(destination, batch)
    results: dict[int, Result] = {}
    starts: dict[int, WarmStart] = {}

    def gather(solved: Generator[tuple[int, Result], None, None]) -> None:
        with contextlib.closing(solved):
            for index, result in solved:
                results[index] = _named(index, result.error) if result.error else result
                if progress is not None:
                    progress(len(results), len(batch))

    if isinstance(batch, np.ndarray) and executor is None and direct.suits(options, batch.shape[1]):
        gather(_solve_rows(batch, found, options, count, starts))
    jobs = []
    for index in list(itertools.filterfalse(results.__contains__, range(len(batch)))):
        try:
            problem = as_problem(batch[index], metric, None)
            jobs.append(Job(index, problem, as_variant(problem), starts.get(index)))
        except InputError as error:
            results[index] = _named(index, error)
    gather(solve_each(jobs, options, count, executor))
    ordered = [results[index] for index in range(len(batch))]
    for result in ordered:
        if result.error:
            warnings.warn(result.error, InputWarning, stacklevel=2)
    if destination is not None:
        try:
            write_atomically(destination, format_batch(destination, list(batch), ordered))
        except OSError as error:
            vars(error)["results"] = ordered
            raise
    return ordered


def _listed(instances: object, metric: str | None) -> list[Any] | NDArray[Any]:
    """An array stays one only if it has three axes."""
    if isinstance(instances, str | os.PathLike):
        return read_many(instances, metric=metric)
    refuse_graph(instances)
    if not isinstance(instances, Iterable) or getattr(instances, "ndim", 3) in (0, 2):
        raise InputError(
            "instances must be a list of instances, an array of the shape (batch, n, d), or a path"
        )
    if isinstance(instances, np.ndarray) and instances.ndim == 3:
        return instances
    return list(instances)


def _destination(output: object, instances: object) -> str | None:
    if output is None:
        return None
    path = as_path(output, "output")
    check_destination(path, instances if isinstance(instances, str | os.PathLike) else None)
    return path


def _problem(index: int, given: Any, metric: str | None) -> Problem:
    try:
        return as_problem(given, metric, None)
    except InputError as error:
        raise InputError(f"instance {index}: {error}") from None


def _named(index: int, cause: object) -> Result:
    return failure(f"instance {index}: {cause}")


def _solve_rows(
    batch: NDArray[Any],
    metric: Metric,
    options: Options,
    count: int,
    starts: dict[int, WarmStart],
) -> Generator[tuple[int, Result], None, None]:
    """Those instances that need no `Problem`. A search that gives up adds to the `starts`."""
    plain = np.flatnonzero(plain_instances(batch, metric)).tolist()
    each = expected_seconds(batch.shape[1])
    step = math.ceil(chunk_seconds(each * len(plain), count) / each)
    groups = (plain[begin : begin + step] for begin in range(0, len(plain), step))
    chunks = ((rows, direct.inputs_of_rows(batch[rows], metric)) for rows in groups)
    with contextlib.closing(search_each(chunks, options, count)) as searched:
        for index, found in searched:
            if found is not None and found.complete:
                yield index, direct.result_of(found, options)
            elif found is not None:
                starts[index] = WarmStart.after(found)
