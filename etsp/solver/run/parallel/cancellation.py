"""Telling running tasks to stop. Executors can only cancel those that have not begun."""

import contextlib
import os
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from ...._core.support import Context

_T = TypeVar("_T")
_SECONDS_BETWEEN_QUESTIONS = 0.25
"""To a Dask scheduler."""


class Cancelled(Exception):
    """Ends a task that is no longer wanted."""


class Cancellation(ABC):
    """A flag that travels with each task."""

    leaves_the_process: bool
    """Whether tasks in other processes learn that it is set."""

    @abstractmethod
    def clear(self) -> None:
        """Before the first task."""

    @abstractmethod
    def set(self) -> None: ...

    @abstractmethod
    def is_set(self) -> bool: ...

    @contextlib.contextmanager
    def context(self, seed: int, seconds: float, memory: int = sys.maxsize) -> Iterator[Context]:
        """For a task. Its work ends with `Cancelled` once this is set."""

        def poll() -> None:
            if self.is_set():
                raise Cancelled

        context = Context(seed, seconds)
        context.limit_bytes(memory)
        context.on_poll = poll
        try:
            yield context
        finally:
            context.close()


def within_limits(
    given: Any,
    do: Callable[[Any, Context], _T],
    seed: int,
    seconds: float,
    memory: int,
    cancellation: Cancellation,
) -> tuple[_T, int]:
    """What a worker runs. Returns the result and the work."""
    with cancellation.context(seed, seconds, memory) as context:
        return do(given, context), context.work


class LocalCancellation(Cancellation):
    """For threads. In a child of this process only this one's death sets it, and elsewhere nothing.

    Args:
        sender: The id of the process that it was sent from.
    """

    leaves_the_process = False

    def __init__(self, sender: int | None = None) -> None:
        self._event = threading.Event()
        self._parent_id = sender if sender == os.getppid() else None
        # A pool's worker has a handle of the process that made it. That is the only sign on
        # Windows, where the parent's id outlives it, and where a server forks the workers.
        processes = sys.modules.get("multiprocessing.process")
        maker = None if processes is None else processes.parent_process()
        self._maker = maker if maker is not None and maker.pid == sender else None

    def __reduce__(self) -> tuple[type["LocalCancellation"], tuple[int]]:
        return LocalCancellation, (os.getpid(),)

    def clear(self) -> None:
        self._event.clear()

    def set(self) -> None:
        self._event.set()

    def is_set(self) -> bool:
        if self._parent_id is not None and self._parent_id != os.getppid():
            return True
        if self._maker is not None and not self._maker.is_alive():
            return True
        return self._event.is_set()


class ClusterCancellation(Cancellation):
    """For Dask's workers.

    A scheduler keeps an event for as long as it is set. So its event is set while the tasks are
    wanted, and a run that has ended leaves nothing there.
    """

    leaves_the_process = True

    def __init__(self, wanted: Any) -> None:
        self._wanted, self._asked = wanted, 0.0

    def __reduce__(self) -> tuple[type["ClusterCancellation"], tuple[Any]]:
        return ClusterCancellation, (self._wanted,)

    def clear(self) -> None:
        with contextlib.suppress(Exception):  # A cluster that has gone away gets no task.
            self._wanted.set()

    def set(self) -> None:
        with contextlib.suppress(Exception):
            self._wanted.clear()

    def is_set(self) -> bool:
        if time.monotonic() < self._asked + _SECONDS_BETWEEN_QUESTIONS:
            return False
        self._asked = time.monotonic()
        return not self._wanted.is_set()
