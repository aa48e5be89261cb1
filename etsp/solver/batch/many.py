"""`solve_many`: taking a batch apart, and putting its results together."""

import contextlib
import itertools
import math
import os
import warnings
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...errors import InputError, InputWarning
from ...io.atomic import check_destination, write_atomically
from ...io.batch_writing import check_batch_format, format_batch
from ...io.reading import read_many
from ...problem import Problem, as_problem
from ...result import Result
from ...support.loading import loading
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
from .certificates import Certificates
from .chunks import chunk_seconds, expected_seconds, search_each
from .jobs import Job, failure, solve_each

if TYPE_CHECKING:
    from .keeper import BatchKeeper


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
    checkpoint: str | os.PathLike[str] | None = None,
    certificates: str | os.PathLike[str] | None = None,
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
        checkpoint: A file that gets the finished results every second. If it is there, the
            instances that it holds are not solved again.
        certificates: A folder that gets a certificate for each instance, such as `0.certificate`.

    Raises:
        KeyboardInterrupt: Its attribute `results` is the list so far, with `None` for each instance
            that is not finished. It is empty if the instances were still being read.
        OSError: If a file cannot be read or written. Once the solving has begun, it has `results`.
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
    destination = _destination(output, "output", instances)
    saved_at = _destination(checkpoint, "checkpoint", instances)
    if destination and saved_at and os.path.realpath(destination) == os.path.realpath(saved_at):
        raise InputError(f"checkpoint and output are both {saved_at}; one would replace the other")
    batch = _Batch([], found, None)
    try:
        listed = _listed(instances, metric)
        if destination is not None:
            listed = [_problem(index, given, metric) for index, given in enumerate(listed)]
            check_batch_format(destination, listed)
        batch = _Batch(listed, found, None if certificates is None else Certificates(certificates))
        for index in batch.needing_problems():
            try:
                batch.add_job(index, as_problem(listed[index], metric, None))
            except InputError as error:
                batch.results[index] = _named(index, error)
        batch.solve(options, count, executor, saved_at, progress)
        results = [batch.results[index] for index in range(len(listed))]
        for result in results:
            if result.error:
                warnings.warn(result.error, InputWarning, stacklevel=2)
        if destination is not None:
            write_atomically(destination, format_batch(destination, list(listed), results))
    except (KeyboardInterrupt, OSError) as error:
        vars(error)["results"] = batch.so_far()
        raise
    return results


class _Batch:
    """The plain instances of an array get a `Problem` only if a direct search cannot solve them."""

    def __init__(
        self, listed: list[Any] | NDArray[Any], metric: Metric, certificates: Certificates | None
    ) -> None:
        self._listed, self._metric, self._certificates = listed, metric, certificates
        self._is_plain = np.zeros(len(listed), np.bool_)
        if isinstance(listed, np.ndarray):
            self._is_plain = plain_instances(listed, metric)
        self._jobs: dict[int, Job] = {}
        self.results: dict[int, Result] = {}

    def so_far(self) -> list[Result | None]:
        return [self.results.get(index) for index in range(len(self._listed))]

    def needing_problems(self) -> list[int]:
        indices: list[int] = np.flatnonzero(~self._is_plain).tolist()
        return indices

    def add_job(self, index: int, problem: Problem, start: WarmStart | None = None) -> None:
        self._jobs[index] = Job(index, problem, as_variant(problem), start)

    def solve(
        self,
        options: Options,
        count: int,
        executor: Any,
        checkpoint: str | None,
        progress: Callable[[int, int], object] | None,
    ) -> None:
        with contextlib.ExitStack() as stack:
            keeper = None
            if checkpoint is not None:
                keeper = stack.enter_context(self._keeping(checkpoint, options))
                self.results.update(keeper.results)
                if keeper.results and progress is not None:
                    progress(len(self.results), len(self._listed))
            solved = stack.enter_context(contextlib.closing(self._solved(options, count, executor)))
            for index, result in solved:
                self.results[index] = _named(index, result.error) if result.error else result
                if keeper is not None:
                    keeper.add(index, result)
                if progress is not None:
                    progress(len(self.results), len(self._listed))

    def _keeping(self, checkpoint: str, options: Options) -> "AbstractContextManager[BatchKeeper]":
        with loading():
            from .keeper import Row, keeping

        def find(index: int) -> Job | Row | None:
            is_plain = self._is_plain[index]
            return Row(self._listed[index], self._metric) if is_plain else self._jobs.get(index)

        return keeping(checkpoint, find, options, self._certificates)

    def _solved(
        self, options: Options, count: int, executor: Any
    ) -> Generator[tuple[int, Result], None, None]:
        listed, certificates = self._listed, self._certificates
        starts: dict[int, WarmStart] = {}
        rows = self._unsolved(np.flatnonzero(self._is_plain).tolist())
        is_local = executor is None and certificates is None
        if isinstance(listed, np.ndarray) and is_local and direct.suits(options, listed.shape[1]):
            yield from _solve_rows(listed, rows, self._metric, options, count, starts)
        for index in self._unsolved(rows):
            self.add_job(index, Problem(listed[index], self._metric.name), starts.get(index))
        jobs = [self._jobs[index] for index in self._unsolved(sorted(self._jobs))]
        yield from solve_each(jobs, options, count, executor, certificates=certificates)

    def _unsolved(self, indices: list[int]) -> list[int]:
        return list(itertools.filterfalse(self.results.__contains__, indices))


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


def _destination(given: object, name: str, instances: object) -> str | None:
    if given is None:
        return None
    path = as_path(given, name)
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
    plain: list[int],
    metric: Metric,
    options: Options,
    count: int,
    starts: dict[int, WarmStart],
) -> Generator[tuple[int, Result], None, None]:
    """Those instances that need no `Problem`. A search that gives up adds to the `starts`."""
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
