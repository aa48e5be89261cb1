"""Sharing checked problems out among threads, child processes or an executor."""

import contextlib
import functools
import math
import os
import tempfile
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...problem import Problem, is_on_roads
from ...result import Result, Status
from ...variant import Variant
from ..entry import solve_checked
from ..run.options import Control, Options
from ..run.parallel import losses
from ..run.parallel.cancellation import Cancellation, LocalCancellation
from ..run.parallel.processes import ChildProcesses, can_start_children
from ..run.parallel.workers import Workers
from ..search.warm_start import WarmStart
from ..small import direct
from .certificates import Certificates
from .chunks import chunk_seconds, expected_seconds, in_chunks, search_each

_SECONDS_PER_SQUARED_POINT = 1e-6
"""A rough time for a solve by the general method, by which work is shared out."""
_SECONDS_PER_CHUNK = 0.05
"""Long enough to hide the cost of sending it, and short enough to keep all workers busy."""
_SECONDS_FOR_PROCESSES = 0.6
"""Less work than this is over before child processes have started."""
_MOST_POINTS_FOR_PROCESSES = 400
"""Larger solves spend their time outside Python, so threads share them out as well."""
_SECONDS_TO_BEGIN = 1.0
_SECONDS_TO_ANSWER = 5.0
"""Beyond the time limits of a chunk. A new worker must start, and load etsp."""


class Job(NamedTuple):
    number: int
    problem: Problem
    variant: Variant
    start: WarmStart | None = None
    """If a direct search has given up on it."""


class _Solved(NamedTuple):
    number: int
    result: Result
    certificate: bytes | None = None
    """It travels with the result, since a worker may be on another machine."""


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
    certificates: Certificates | None = None,
    keep_interrupted: bool = False,
) -> Generator[tuple[int, Result], None, None]:
    """The jobs' numbers and results, as they finish.

    With `keep_interrupted`, Ctrl-C still yields the results that the running solves can give.
    """
    if executor is None and certificates is None:
        left = {job.number: job for job in jobs}
        yield from _solve_directly(left, options, count)
        jobs = list(left.values())
    if not jobs:
        return
    solve = functools.partial(solve_chunk, options=options, certified=certificates is not None)
    with contextlib.closing(
        _share_out(jobs, solve, options.seconds, count, executor, keep_interrupted)
    ) as solved:
        for number, result, certificate in solved:
            if certificates is not None and certificate is not None:
                certificates.write(number, certificate)
            yield number, result


def _solve_directly(
    left: dict[int, Job], options: Options, count: int
) -> Iterator[tuple[int, Result]]:
    """Takes the jobs that it solves out of `left`."""
    inputs = {
        job.number: given
        for job in left.values()
        if job.start is None
        and not is_on_roads(job.problem)
        and (given := direct.input_of(job.problem, job.variant, options))
    }
    seconds = {number: expected_seconds(len(given[1])) for number, given in inputs.items()}
    groups = in_chunks(seconds.items(), chunk_seconds(sum(seconds.values()), count))
    chunks = ((numbers, [inputs[number] for number in numbers]) for numbers in groups)
    with contextlib.closing(search_each(chunks, options, count)) as searched:
        for number, found in searched:
            if found is not None and found.complete:
                job = left.pop(number)
                yield number, direct.result_of(found, options, job.problem.labels, job.variant.path)
            elif found is not None:
                left[number] = left[number]._replace(start=WarmStart.after(found))


def _share_out(
    jobs: Sequence[Job],
    solve: Callable[[list[Job], Cancellation], list[_Solved]],
    time_limit: float,
    count: int,
    executor: Any,
    keep_interrupted: bool,
) -> Generator[_Solved, None, None]:
    sizes = [len(job.problem) for job in jobs]
    seconds = sum(map(_general_seconds, sizes))
    with contextlib.ExitStack() as stack:
        if executor is None and count > 1 and len(jobs) > 1 and not keep_interrupted:
            small = max(sizes) <= _MOST_POINTS_FOR_PROCESSES
            if small and seconds > _SECONDS_FOR_PROCESSES and can_start_children():
                executor = stack.enter_context(ChildProcesses(count))
            elif small and seconds <= _SECONDS_FOR_PROCESSES / 10:
                count = 1
        workers = stack.enter_context(Workers(executor, count))
        chunks = in_chunks(
            zip(jobs, map(_general_seconds, sizes), strict=True),
            min(_SECONDS_PER_CHUNK, seconds / (4 * workers.count)),
        )
        patience = _Patience(workers, math.inf if executor is None else time_limit)
        try:
            while True:
                while len(workers.running) < 2 * workers.count and (chunk := next(chunks, None)):
                    workers.submit(chunk, solve, chunk, workers.cancellation)
                if not workers.running:
                    return
                for chunk, outcome in patience.collect():
                    # What a worker lost is solved here.
                    yield from (
                        outcome if isinstance(outcome, list) else solve(chunk, LocalCancellation())
                    )
        except KeyboardInterrupt:
            if keep_interrupted:
                yield from _salvage(workers)
            raise


class _Patience:
    """Takes chunks back from an executor that is silent for longer than the time limit explains."""

    def __init__(self, workers: Workers, seconds: float) -> None:
        self._workers, self._seconds = workers, seconds
        self._heard, self._warned = time.monotonic(), False

    def collect(self) -> list[tuple[list[Job], object]]:
        """As `Workers.collect`. A chunk that is taken back has no outcome."""
        workers, allowed = self._workers, _SECONDS_TO_BEGIN
        if workers.have_begun or self._seconds == math.inf:
            allowed = _SECONDS_TO_ANSWER + self._seconds * max(map(len, workers.running.values()))
        overdue = time.monotonic() > self._heard + allowed
        if finished := workers.collect(block=not overdue):
            self._heard = time.monotonic()
        if finished or not overdue:
            return finished
        if not self._warned:
            self._warned = True
            losses.warn("the executor has not answered within time_limit; has it any free worker?")
        future, chunk = workers.running.popitem()
        future.cancel()
        return [(chunk, None)]


def _salvage(workers: Workers) -> Iterator[_Solved]:
    workers.cancel()
    until = time.monotonic() + 1
    while workers.running and time.monotonic() < until:
        for _, outcome in workers.collect():
            yield from outcome if isinstance(outcome, list) else ()


def _general_seconds(size: int) -> float:
    return _SECONDS_PER_SQUARED_POINT * max(size, 20) ** 2


def solve_chunk(
    chunk: list[Job], cancellation: Cancellation, *, options: Options, certified: bool
) -> list[_Solved]:
    """What a worker runs."""
    solved, control = [], Control(cancelled=cancellation.is_set)
    for job in chunk:
        try:
            solved.append((_solve_certified if certified else _solve)(job, options, control))
        except InputError as error:
            solved.append(_Solved(job.number, failure(str(error))))
        if solved[-1].result.status == Status.INTERRUPTED or cancellation.is_set():
            break
    return solved


def _solve(job: Job, options: Options, control: Control) -> _Solved:
    result = solve_checked(job.problem, job.variant, options, job.start, control=control)
    return _Solved(job.number, result)


def _solve_certified(job: Job, options: Options, control: Control) -> _Solved:
    with tempfile.TemporaryDirectory(prefix="etsp-") as folder:
        path = os.path.join(folder, "certificate")
        solved = _solve(job, options._replace(certificate=path), control)
        with open(path, "rb") as file:
            return solved._replace(certificate=file.read())
