"""The state of one solve, whichever method runs it: the best tour, the bound, and the counts."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._arrays import Indices
from ._core.context import Context
from ._instance import Instance
from .result import Result, Status

log = logging.getLogger("etsp")
log.addHandler(logging.NullHandler())


class Run:
    """Lengths and bounds here are in the instance's whole costs."""

    def __init__(self, context: Context, instance: Instance, seed: int) -> None:
        self.context = context
        self.instance = instance
        self.random = np.random.Generator(np.random.SFC64(seed))
        self.tour = np.arange(instance.size, dtype=np.int32)
        self.upper = instance.costs.of_tour(self.tour)
        self.lower = 0
        self.stats: dict[str, Any] = {}
        self._seconds: dict[str, float] = {}
        self._phase = "other"
        self._since = time.perf_counter()

    @property
    def target(self) -> int:
        """Only a tour of at most this cost would be an improvement."""
        return self.upper - self.instance.step(self.upper)

    @property
    def finished(self) -> bool:
        return self.lower > self.target

    def offer(self, tour: Indices) -> bool:
        """Keep a tour if it is the best so far."""
        cost = self.instance.costs.of_tour(tour)
        if cost >= self.upper:
            return False
        if np.bincount(tour, minlength=len(tour)).max() != 1:
            raise RuntimeError("internal error in etsp: a tour visits a point twice")
        self.tour, self.upper = tour, cost
        log.debug("%s: tour of cost %d", self._phase, cost)
        return True

    def raise_bound(self, bound: int) -> None:
        """Record that no tour within the target costs less than this."""
        self.lower = max(self.lower, min(bound, self.target + 1))

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Charge the time inside to a phase. Phases nest, and no time is charged twice."""
        outer = self._switch(name)
        try:
            yield
        finally:
            self._switch(outer)

    def _switch(self, name: str) -> str:
        now, ended = time.perf_counter(), self._phase
        self._seconds[ended] = self._seconds.get(ended, 0.0) + now - self._since
        self._phase, self._since = name, now
        return ended

    def result(self, status: Status) -> Result:
        self._switch(self._phase)
        length = self.instance.length(self.tour)
        if self.finished:
            status, bound = Status.OPTIMAL, length
        else:
            bound = self.instance.length_bound(self.lower)
        seconds = {**self._seconds, "total": sum(self._seconds.values())}
        stats = {"time": seconds, **self.stats}
        return Result(_normalised(self.tour), length, bound, status, stats)


def _normalised(tour: Indices) -> Any:
    """The same cycle, from point 0 towards the lower of its two neighbours."""
    if len(tour) > 1:
        start = int(tour.argmin())
        tour = np.concatenate([tour[start:], tour[:start]])
        if tour[1] > tour[-1]:
            tour[1:] = tour[:0:-1]
    return tour.astype(np.int64)
