"""The state of one solve, whichever method runs it: the best tour, the bound, and the counts."""

import logging
import math
import time
from functools import cached_property
from typing import Any

import numpy as np

from ..._core.support import Context, Graph
from ..._core.tours import greedy_tour
from ...result import Progress, Result, Status, Trace, relative_gap
from ...support.arrays import Indices
from ..instance.instance import Instance
from .crew import Crew
from .options import Goals
from .proof.ledger import Entry, Ledger, Trail

log = logging.getLogger("etsp")
log.addHandler(logging.NullHandler())

_PRIOR_WORK, _PRIOR_SECONDS = 10**7, 0.015
"""Added to what has been measured, so that the pace is sensible from the start."""
_LONGEST_STEP = 2e10, 30
"""Where the run is saved: in work, so that runs repeat, and on a slow machine in seconds."""
_STEP_SHARE = 0.7
"""Of such a run's lifetime, for one step. The next run begins with the step that was cut off."""


class Stop(Exception):
    def __init__(self, status: Status) -> None:
        self.status = status


class Run:
    """Tours and bounds here are the instance's, in whole costs. They are valid at every moment.

    Attributes:
        tour: The best tour that meets the constraints, if one is known.
        guide: The best tour to search from, which may break them.
        upper: The cost of `tour`; without one, more than any tour costs.
        target: Only a tour of at most this cost is still of interest.
        lower: No tour within the target costs less.
        known_bound: A lower bound in lengths, from before the run.
        ledger: In a *certified* run, the reasons for `lower`. Such a run uses only the rules that a
            certificate can state.
    """

    def __init__(
        self, context: Context, instance: Instance, seed: int, goals: Goals, started: float
    ) -> None:
        self.context, self.instance = context, instance
        self._seed, self.goals, self._started = seed, goals, started
        self.trace = Trace() if goals.trace else None
        self.stats: dict[str, Any] = {}
        self.crew: Crew | None = None
        self.pool: list[Indices] = []
        """Records of cuts, for cuts/pool.py."""
        self._seconds = {"setup": time.perf_counter() - started}
        self._phases = ["other"]
        self._since = time.perf_counter()
        geometry = instance.geometry
        self.guide: Indices = instance.plain_tour()
        self.tour: Indices | None = None
        self.lower = geometry.lowest * instance.edges
        self.upper = geometry.highest * instance.edges + 1
        self._length = math.inf
        self._cutoff = self.upper - 1
        if math.isfinite(goals.cutoff):
            below = geometry.scale.highest_cost_below(goals.cutoff, instance.edges)
            self._cutoff = max(self.lower - 1, min(self._cutoff, below))
        self.target = self._cutoff
        self.known_bound = -math.inf
        self.ledger: Ledger | None = None
        self._lifetime: float | None = None
        self._watched = self.proved_in_lengths = False
        self.callback_error: MemoryError | None = None
        """The caller's own, which must not be taken for the memory limit."""

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.Generator(np.random.SFC64(self._seed))

    @property
    def work_left(self) -> float:
        """What can still be done before the deadline, at the pace so far."""
        return max(self.context.seconds_left, 0) * self._pace

    @property
    def _pace(self) -> float:
        seconds = time.perf_counter() - self._started - self._seconds["setup"]
        return (self.context.work + _PRIOR_WORK) / (seconds + _PRIOR_SECONDS)

    @property
    def lifetime(self) -> float | None:
        """Where the run is saved: the seconds after which it is likely to be cut off."""
        if self._lifetime is None:
            return None
        return max(self._lifetime, time.perf_counter() - self._started)

    @lifetime.setter
    def lifetime(self, seconds: float | None) -> None:
        self._lifetime = seconds

    @property
    def longest_step(self) -> float:
        """The work of a population, or of a run of the tables or of edge elimination, at most.

        A step is saved only once it has ended. One that outlasts each run would never end.
        """
        seconds = self.lifetime
        if seconds is None:
            return math.inf
        most_work, most_seconds = _LONGEST_STEP
        # The work of the workers is not counted here, so the pace can seem far too slow.
        pace = max(self._pace, _PRIOR_WORK / _PRIOR_SECONDS / 2)
        return min(most_work, min(_STEP_SHARE * seconds, most_seconds) * pace)

    @property
    def finished(self) -> bool:
        return self.lower > self.target

    @property
    def is_settled(self) -> bool:
        """Whether it would be finished without the cutoff too."""
        step = 1 if self.tour is None else self.instance.step(self.upper)
        return self.lower > self.upper - step

    @property
    def relies_on_capped_cost(self) -> bool:
        """Whether the target comes from a tour that is longer than its cost says."""
        return (
            self.tour is not None
            and self.upper <= self._cutoff
            and self.instance.uses_capped_cost(self.tour)
        )

    def watch(self) -> None:
        """From now on, report progress and stop at the gap that was asked for."""
        self._watched = bool(self.goals.gap or self.goals.progress or self.trace)
        self._review()

    def offer(self, tour: Indices) -> bool:
        """Keep a tour if it is the best so far."""
        instance = self.instance
        if not instance.allows(tour):
            cost_of = instance.exchange_costs.of_tour
            if self.tour is None and cost_of(tour) < cost_of(self.guide):
                self.guide = tour
            return False
        cost = instance.costs.of_tour(tour)
        if cost >= self.upper:
            return False
        if np.count_nonzero(np.bincount(tour)) != len(tour):
            raise RuntimeError("internal error in etsp: a tour visits a point twice")
        self.guide = self.tour = tour
        self.upper, self._length = cost, math.nan
        self.target = min(self._cutoff, cost - instance.step(cost))
        log.debug("%s: a tour of cost %d", self._phases[-1], cost)
        self._review()
        return True

    def offer_cycle(self, ends: Indices) -> None:
        """Offer the tour that consists of these edges."""
        graph = Graph(self.context, self.instance.size, ends)
        self.offer(greedy_tour(self.instance.costs, graph, False))

    def enter(self, trail: Trail, bound: int) -> None:
        """In the ledger. The steps may have lost the tours beyond the target."""
        if self.ledger is not None:
            self.ledger.add(Entry(trail, min(bound, self.target + 1)))

    def raise_uncertified_bound(self, bound: int) -> None:
        """By a rule that no certificate can state."""
        if self.ledger is None:
            self.raise_bound(bound)

    def raise_bound(self, bound: int) -> None:
        """A certified run's ledger must reach it."""
        if bound > self.lower and not self.finished:
            self.lower = min(bound, self.target + 1)
            self._review()

    def declare_optimal(self) -> None:
        """Finish the run by a proof on the true lengths."""
        self.proved_in_lengths = True
        self.raise_bound(self.upper)

    def _review(self) -> None:
        if not self._watched or self.finished:
            return
        if self.goals.gap and relative_gap(self.length, self.lower_bound) <= self.goals.gap:
            raise Stop(Status.GAP_LIMIT)
        self.report()

    def report(self, final: Result | None = None) -> None:
        if self.goals.progress is None and self.trace is None:
            return
        phase, bound = (
            ("done", final.lower_bound) if final else (self._phases[-1], self.lower_bound)
        )
        progress = Progress(phase, self.length, bound, time.perf_counter() - self._started)
        if self.trace is not None:
            self.trace.history.append(progress)
        try:
            if self.goals.progress is not None and self.goals.progress(progress):
                raise Stop(Status.STOPPED)
        except MemoryError as error:
            self.callback_error = error
            raise

    @property
    def length(self) -> float:
        if self.tour is not None and math.isnan(self._length):
            self._length = self.instance.length(self.tour)
        return self._length

    @property
    def lower_bound(self) -> float:
        return max(self.instance.length_bound(min(self.lower, self.target + 1)), self.known_bound)

    def phase(self, name: str) -> "Run":
        """For `with`: charge the time inside to a phase. Phases nest; no time is charged twice."""
        self._charge()
        self._phases.append(name)
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._charge()
        self._phases.pop()

    def move_seconds(self, seconds: float, source: str, phase: str) -> None:
        """For work that was done before the run began."""
        self._seconds[source] -= seconds
        self._seconds[phase] = seconds

    def _charge(self) -> None:
        now, name = time.perf_counter(), self._phases[-1]
        self._seconds[name] = self._seconds.get(name, 0.0) + now - self._since
        self._since = now

    def result(self, stopped: Status | None) -> Result:
        """`stopped` says why the method ended early, if it did."""
        length, cutoff = self.length, self.goals.cutoff
        status, bound = stopped, self.lower_bound
        if self.finished and not self.relies_on_capped_cost:
            if length < cutoff and not (
                self.proved_in_lengths or self.instance.resolves(self.upper)
            ):
                status = Status.GAP_LIMIT
            elif length < cutoff:
                status, bound = Status.OPTIMAL, length
            elif self.tour is None and self._cutoff == self.upper - 1:
                status, bound = Status.INFEASIBLE, math.inf
            else:
                status, bound = Status.CUTOFF, max(bound, cutoff)
        assert status is not None
        numbering = self.instance.numbering
        order = np.empty(0, np.int64) if self.tour is None else numbering.to_problem(self.tour)
        self._charge()
        seconds = {**self._seconds, "total": time.perf_counter() - self._started}
        return Result(
            order,
            length,
            bound,
            status,
            {"time": seconds, **self.stats},
            _open=numbering.variant.path,
            _labels=self.instance.problem.labels,
            _trace=self.trace,
        )
