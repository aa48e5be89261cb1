"""When the narrow methods run.

Each ends the search if it comes to its own end, and none gains much from stopping early. So each
waits until the other work has cost as much as it is forecast to. Whichever way would have been the
quicker, the run then takes only a few times as long.
"""

import math
from collections.abc import Iterator
from typing import TypeAlias

from ..run.state import Run

Method: TypeAlias = Iterator[float | None]
"""Before each step it yields the work that the step is likely to take, or `None` to be asked again
next time."""

_ORDINARY_WORK, _ORDINARY_WORK_PER_PAIR = 3e7, 200
"""About what the LP takes for an ordinary input: so much, and so much times the size squared."""
_SHARE_OF_TIME = 0.7
"""Of the time left, for one step. The rest must do for a tour and a bound if it fails."""


class Standby:
    def __init__(self, run: Run, share: float) -> None:
        self._run, self._share = run, share
        self._waiting: dict[Method, float] = {}
        self._spent = 0

    def add(self, *methods: Method) -> None:
        self._waiting.update(dict.fromkeys(methods if self._share else (), 0.0))

    def close(self) -> None:
        """A method may refer back to this, and the cycle would hold its memory."""
        self._waiting.clear()

    def run_what_is_due(self) -> None:
        run, waiting = self._run, self._waiting
        due = list(waiting)
        while due and not run.best.finished:
            method = min(due, key=waiting.__getitem__)
            if waiting[method] > self._credit:
                return
            began = run.context.work
            work = self._advance(method)
            self._spent += run.context.work - began
            waiting[method] = work or 0.0
            if work is None or math.isinf(work):
                due.remove(method)
            if work == math.inf:
                del waiting[method]

    def _advance(self, method: Method) -> float | None:
        try:
            return next(method, math.inf)
        except MemoryError:
            self._run.context.check()  # The caller's progress function may have raised it.
            self._run.stats["tables_out_of_memory"] += 1
            return math.inf

    @property
    def _credit(self) -> float:
        run = self._run
        ordinary = _ORDINARY_WORK + _ORDINARY_WORK_PER_PAIR * run.instance.size**2
        earned = self._share * (ordinary + run.context.work - self._spent) - self._spent
        return min(max(earned, 0), _SHARE_OF_TIME * run.clock.work_left, run.clock.longest_step)
