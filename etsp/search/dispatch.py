"""Sharing one solve among workers: tour searches while the root is cut, then the branches."""

import contextlib
import time
from dataclasses import dataclass
from typing import Any

from .._core.support import Context, OutOfTime
from ..instance import Blueprint
from ..parallel.workers import Cancellation, Workers
from ..result import Status
from ..run.state import Goals, Run, Stop, log
from ..support.arrays import Indices
from ..tours.guided import search_tours
from .branching import Branch
from .frontier import Frontier
from .loop import solve_branch
from .settings import Settings

_SLICE = 1.0
"""Seconds after which a worker begins no further branch, and hands back those it has. Shorter
slices share out better tours sooner, and cost more in setting up."""
_FIRST_TIMEOUT = 4.0
"""Seconds after which a worker that cannot be told to stop gives a branch up. They then double."""


@dataclass(frozen=True)
class Task:
    blueprint: Blueprint
    settings: Settings
    seed: int
    cutoff: float
    tour: Indices | None
    seconds: float
    memory: int
    cancellation: Cancellation


@dataclass(frozen=True)
class Outcome:
    tour: Indices | None
    open_branches: list[Branch]
    stats: dict[str, Any]
    stopped: Status | None = None


def _start(task: Task) -> Run:
    context = Context(task.seed, task.seconds)
    run = Run(
        context,
        task.blueprint.build(context),
        task.seed,
        Goals(cutoff=task.cutoff),
        time.perf_counter(),
    )
    if task.tour is not None:
        run.offer(task.tour)
    context.limit_bytes(task.memory)
    cancellation = task.cancellation

    def stop_if_cancelled() -> None:
        if cancellation.is_set():
            raise Stop(Status.STOPPED)

    context.on_poll = stop_if_cancelled
    return run


def work_on_branch(
    task: Task, branch: Branch, counts: tuple[str, ...], slice_seconds: float
) -> Outcome:
    """What a worker runs. Whatever stops it, every branch that it has not closed comes back."""
    until = time.monotonic() + slice_seconds
    run = _start(task)
    run.stats.update(dict.fromkeys(counts, 0))
    stack, stopped = [branch], None
    try:
        while stack:
            stack[-1:] = sorted(
                solve_branch(run, task.settings, stack[-1]), key=lambda child: -child.estimate
            )
            if time.monotonic() >= until:
                break
    except (OutOfTime, Stop):
        stopped = Status.TIME_LIMIT
    except MemoryError:
        stopped = Status.MEMORY_LIMIT
    finally:
        run.context.close()
    return Outcome(run.tour, stack, run.stats, stopped)


def work_on_tours(task: Task, ends: Indices, guide: Indices, work: float) -> Outcome:
    run = _start(task)
    run.stats.update(populations=0, largest_population=0)
    try:
        run.offer(guide)
        with contextlib.suppress(OutOfTime):
            search_tours(run, task.settings, ends, work, run.lower)
    finally:
        run.context.close()
    return Outcome(run.tour, [], run.stats)


class Dispatcher:
    def __init__(self, run: Run, settings: Settings, workers: Workers) -> None:
        self._run, self._settings, self._workers = run, settings, workers
        self._timeout = _FIRST_TIMEOUT

    def _task(self) -> Task:
        run, workers = self._run, self._workers
        seconds = run.context.seconds_left
        if not workers.cancellation.reaches(workers.local):
            seconds = min(seconds, self._timeout)
        memory = run.context.bytes_left // (workers.count if workers.shares_memory else 1)
        seed = int(run.random.integers(2**63))
        return Task(
            run.instance.blueprint,
            self._settings,
            seed,
            run.goals.cutoff,
            run.tour,
            seconds,
            memory,
            workers.cancellation,
        )

    def search_tours(self, ends: Indices, work: float) -> None:
        """Take the tours found since the last call, and set the idle workers searching again."""
        for _, outcome in self._workers.collect(block=False):
            self._absorb(outcome)
        for _ in range(
            max(1, self._workers.count - self._workers.local) - len(self._workers.running)
        ):
            self._workers.submit(None, work_on_tours, self._task(), ends, self._run.guide, work)

    def work_off(self, frontier: Frontier) -> None:
        run, workers = self._run, self._workers
        while not run.finished and not frontier.exhausted:
            while len(frontier) and len(workers.running) < workers.count:
                ticket, branch = frontier.take()
                if branch.bound > run.target:
                    frontier.replace(ticket, [])
                    continue
                # While branches are scarce, each comes back at once to be shared out.
                seconds = _SLICE * (len(frontier) >= workers.count)
                workers.submit(
                    (ticket, branch),
                    work_on_branch,
                    self._task(),
                    branch,
                    tuple(run.stats),
                    seconds,
                )
            for note, outcome in workers.collect():
                self._absorb(outcome)
                if note is not None:
                    frontier.replace(note[0], self._left_open(note[1], outcome))
            run.raise_bound(frontier.bound)
            run.context.check()

    def _left_open(self, branch: Branch, outcome: object) -> list[Branch]:
        if not isinstance(outcome, Outcome) or outcome.stopped == Status.MEMORY_LIMIT:
            # A branch that a worker lost, or has no room for, is still open. It is solved here.
            log.warning(
                "a worker did not solve a branch (%r); solving it here",
                outcome if isinstance(outcome, BaseException) else "no memory",
            )
            self._run.stats["branches_lost"] += 1
            return solve_branch(self._run, self._settings, branch)
        if outcome.stopped:
            self._timeout *= 2
        return outcome.open_branches

    def _absorb(self, outcome: object) -> None:
        if not isinstance(outcome, Outcome):
            return
        stats = self._run.stats
        for name, count in outcome.stats.items():
            stats[name] = (
                max(stats[name], count) if name.startswith("largest") else stats[name] + count
            )
        if outcome.tour is not None:
            self._run.offer(outcome.tour)
