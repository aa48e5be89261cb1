"""One face for our own threads, any executor, and a Dask client."""

import contextlib
import os
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import (
    FIRST_COMPLETED,
    Future,
    ThreadPoolExecutor,
    wait,
)
from typing import Any, TypeVar, cast
from urllib.parse import urlsplit

from ...._core.support import OutOfTime
from ....support.loading import loading
from ....support.memory import threads_that_fit
from . import losses
from .cancellation import Cancellation, Cancelled, ClusterCancellation, LocalCancellation
from .parcels import Parcel

_T = TypeVar("_T")
SECONDS_PER_WAIT = 0.05
"""Between checks of the deadline and Ctrl-C; as often as the core polls."""
_SECONDS_BETWEEN_COUNTS = 1.0
"""Of a Dask cluster's workers."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """A context manager that cancels what is still running when it is left.

    Args:
        executor: The caller's, which is never shut down; or `None` for `threads` of our own.
    """

    def __init__(self, executor: Any, threads: int) -> None:
        if executor is not None:
            losses.refuse_in_a_starting_worker()
        self._own = (
            ThreadPoolExecutor(threads_that_fit(threads), "etsp") if executor is None else None
        )
        self._client = executor if hasattr(executor, "get_executor") else None
        self._executor = self._own or executor
        self._count = getattr(self._executor, "_max_workers", None) or available_cores()
        self._counted, self._empty, self._warned = 0.0, False, False
        self.running: dict[Future[Any], Any] = {}
        """Each task's future, with the note that it was submitted with."""
        self.cancellation: Cancellation = LocalCancellation()
        self.local = isinstance(self._executor, ThreadPoolExecutor)
        self._on_one_machine = self._count
        self._sent: tuple[object, object] | None = None
        if self._client is not None:
            with loading():
                from distributed import Event

            self._executor = self._client.get_executor(pure=False)
            self.cancellation = ClusterCancellation(Event(client=self._client))

    def __enter__(self) -> "Workers":
        self.cancellation.clear()
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()
        self._sent = None
        if self._own is not None:
            self._own.shutdown()

    def cancel(self) -> None:
        self.cancellation.set()
        # A cluster that has gone away has nothing left to cancel.
        with contextlib.suppress(Exception):
            for future in self.running:
                future.cancel()

    @property
    def are_our_own(self) -> bool:
        return self._own is not None

    @property
    def count(self) -> int:
        """How many tasks can run at once. A cluster may grow and shrink."""
        if self._client is not None and time.monotonic() > self._counted + _SECONDS_BETWEEN_COUNTS:
            self._counted = time.monotonic()
            with contextlib.suppress(Exception):
                machines: Counter[str | None] = Counter()
                for address, threads in self._client.nthreads().items():
                    machines[urlsplit(address).hostname] += threads
                self._count, self._empty = max(1, machines.total()), not machines
                self._on_one_machine = max(machines.values(), default=1)
        return int(self._count)

    @property
    def have_begun(self) -> bool:
        """Whether some task is being worked on. Dask tells only whether it has any worker."""
        if self._client is not None:
            return bool(self.count) and not self._empty
        return any(future.running() or future.done() for future in self.running)

    def report_loss(self, error: BaseException) -> None:
        """Only the first, and none that a limit or the end of the run explains."""
        if not self._warned and not isinstance(error, Cancelled | OutOfTime | MemoryError):
            self._warned = True
            losses.warn_of_loss(error)

    @property
    def idle(self) -> int:
        """How many more can run beside the caller, which counts as one of our own threads."""
        busy = sum(not future.done() for future in self.running)
        return max(0, self.count - (self._own is not None) - busy)

    def share_of(self, memory: int) -> int:
        """For one task. Only Dask tells which workers are on different machines."""
        return memory // min(self.count, self._on_one_machine)

    def shared(self, value: object) -> Any:
        """What to pass for a large argument of many tasks. Dask sends it to each worker once."""
        if self._client is None:
            return value
        if self._sent is None or self._sent[0] is not value:
            try:
                # Unlike scattered data, a task's result is made again if its workers are lost.
                self._sent = value, self._client.submit(_unchanged, Parcel(value), pure=False)
            except Exception:
                return value
        return self._sent[1]

    def submit(self, note: object, function: Callable[..., _T], *arguments: Any) -> None:
        """Its outcome comes from `collect`."""
        self.running[self.start(function, *arguments)] = note

    def start(self, function: Callable[..., _T], *arguments: Any) -> Future[Any]:
        """For `result_of`. A refusal by the executor becomes the task's failure."""
        future: Future[Any]
        try:
            if self._client is None:
                return cast(Future[Any], self._executor.submit(function, *arguments))
            sent = self._sent and arguments[0] is self._sent[1]
            first = arguments[0] if sent else Parcel(arguments[0])
            future = self._executor.submit(_call, function, first, Parcel(arguments[1:]))
        except Exception as error:
            future = Future()
            future.set_exception(error)
        return future

    def peek(self) -> list[Any]:
        """The results that `collect` would give now, without the failures."""
        done = [future for future in self.running if future.done() and not future.cancelled()]
        return [result_of(future) for future in done if future.exception() is None]

    def collect(self, block: bool = True) -> list[tuple[Any, Any]]:
        """The notes of finished tasks, each with its result or with why it has none.

        It waits only briefly, so that the caller can notice its deadline and Ctrl-C.
        """
        wait(self.running, SECONDS_PER_WAIT * block, FIRST_COMPLETED)
        finished = []
        for future in [future for future in self.running if future.done()]:
            failure = (
                RuntimeError("the task was cancelled") if future.cancelled() else future.exception()
            )
            if failure is not None and not future.cancelled():
                self.report_loss(failure)
            finished.append(
                (self.running.pop(future), result_of(future) if failure is None else failure)
            )
        return finished


def _unchanged(value: _T) -> _T:
    return value


def _call(function: Callable[..., object], first: Parcel, others: Parcel) -> Parcel:
    return Parcel(function(first.value, *others.value))


def result_of(future: Future[Any]) -> Any:
    result = future.result()
    return result.value if isinstance(result, Parcel) else result
