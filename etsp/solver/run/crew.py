"""Splitting one step of the search between the caller and the workers that are idle."""

import functools
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from ..._core.support import Context
from ...support.log import log
from ..instance.instance import Blueprint, Instance
from .parallel.cancellation import Cancellation, LocalCancellation, within_limits
from .parallel.workers import SECONDS_PER_WAIT, Workers, result_of

_T = TypeVar("_T")
Part = Callable[[Context, Instance], _T]
"""Unless the crew shares memory, it can be pickled. It allocates only from the context, since
threads share the instance."""

_LEAST_THREAD_WORK = 1_000_000
_LEAST_PROCESS_WORK = 100_000_000
"""Of a part that is worth handing over."""
_PATIENCE = 3
"""Times the caller's own part, and then as many seconds. After that it does the others too."""


@dataclass(frozen=True)
class Errand(Generic[_T]):
    """A part that the caller does not wait for."""

    is_done: Callable[[], bool]
    result: Callable[[], _T]
    """It waits as `Crew.do` does, and the caller does a part that is lost."""


class Crew:
    def __init__(self, instance: Instance, workers: Workers, random: np.random.Generator) -> None:
        self._instance, self._workers, self._random = instance, workers, random

    @property
    def shares_memory(self) -> bool:
        """Whether a part may read the caller's data. Only our own threads are sure to stop."""
        return self._workers.are_our_own

    def hands(self, work: float) -> int:
        """Into how many parts a step of this much work can be split now."""
        least = _LEAST_THREAD_WORK if self._workers.local else _LEAST_PROCESS_WORK
        return max(1, min(1 + self._workers.idle, int(work / least)))

    def do(self, parts: Sequence[Part[_T]]) -> list[_T]:
        """All of their work counts as the caller's, so every budget stays as it is."""
        instance, workers = self._instance, self._workers
        context, started = instance.context, time.monotonic()
        cancellation = LocalCancellation() if workers.local else workers.cancellation
        futures = [self._start(part, cancellation) for part in parts[1:]]
        try:
            results = [parts[0](context, instance)]
            until = _end_of_patience(started)
            return results + [
                self._finish(part, future, until)
                for part, future in zip(parts[1:], futures, strict=True)
            ]
        finally:
            if workers.local:
                cancellation.set()
            for future in futures:
                future.cancel()
            if self.shares_memory:  # The caller is about to change what they read.
                wait([future for future in futures if not future.cancelled()])

    def send(self, part: Part[_T]) -> "Errand[_T]":
        """The caller goes on meanwhile, so the part must read nothing that it changes."""
        future, started = self._start(part, self._workers.cancellation), time.monotonic()
        return Errand(future.done, lambda: self._finish(part, future, _end_of_patience(started)))

    def _start(self, part: Part[Any], cancellation: Cancellation) -> Future[Any]:
        instance, workers = self._instance, self._workers
        given = instance if workers.local else workers.shared(instance.blueprint)
        limits = instance.context.seconds_left, workers.share_of(instance.context.bytes_left)
        seed = int(self._random.integers(2**63))
        do = functools.partial(_on_the_instance, part)
        return workers.start(within_limits, given, do, seed, *limits, cancellation)

    def _finish(self, part: Part[_T], future: Future[Any], until: float) -> _T:
        context = self._instance.context
        while not future.done() and time.monotonic() < until:
            if self._workers.local and future.cancel():
                break
            wait([future], SECONDS_PER_WAIT)
            context.check()
        if not future.done() or future.cancelled():
            return part(context, self._instance)
        if (error := future.exception()) is not None:
            context.check()
            self._workers.report_loss(error)
            log.warning("a worker lost a part (%r); doing it here", error)
            return part(context, self._instance)
        result: _T
        result, work = result_of(future)
        context.count_work(work)
        return result


def _end_of_patience(started: float) -> float:
    now = time.monotonic()
    return now + _PATIENCE * (now - started + 1)


def _on_the_instance(part: Part[_T], given: Instance | Blueprint, context: Context) -> _T:
    return part(context, given if isinstance(given, Instance) else given.build(context))
