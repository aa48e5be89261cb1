"""What a worker runs: branches, or a search for tours or a run of the tables beside the root."""

import contextlib
import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..._core.support import OutOfTime
from ...result import Status
from ...support.arrays import Indices
from ..bound.relaxation import Relaxation, Snapshot
from ..bound.subproblem import Subproblem
from ..cuts.pool import Pool
from ..instance.instance import Blueprint
from ..run.clock import Clock
from ..run.options import Goals
from ..run.parallel.cancellation import Cancellation, Cancelled
from ..run.proof.ledger import Ledger
from ..run.proof.log import Entry
from ..run.state import Run
from ..tables.runs import Report, Runs, Trial
from ..tours.guided import search_tours
from .branching import Branch
from .resuming import Keep, solve_branch
from .settings import Settings

_BREEDING_SHARE = 0.7
"""Of the time left. A population must be back before the deadline to be of use."""
_HAND_BACK_SECONDS = 10.0
_HAND_BACK_SHARE = 0.25
"""Where the run is saved, a branch comes back as it stands after so many seconds, or this share
of the run's lifetime. Only the caller can save it."""


class _HandedBack(Exception):
    pass


@dataclass(frozen=True)
class Task:
    settings: Settings
    seed: int
    cutoff: float
    tour: Indices | None
    counts: tuple[str, ...]
    seconds: float
    memory: int
    cancellation: Cancellation
    lifetime: float | None
    certified: bool


@dataclass(frozen=True)
class Outcome:
    tour: Indices | None
    stats: dict[str, Any]
    entries: list[Entry]
    """For the proof."""
    open_branches: list[Branch] = field(default_factory=list)
    stopped: Status | None = None
    report: Report | None = None


@contextlib.contextmanager
def _started(blueprint: Blueprint, task: Task) -> Iterator[Run]:
    with task.cancellation.context(task.seed, task.seconds) as context:
        run = Run.begin(
            blueprint.build(context),
            task.seed,
            Goals(cutoff=task.cutoff),
            Clock(context, lifetime=task.lifetime),
            Ledger() if task.certified else None,
        )
        run.stats.update(dict.fromkeys(task.counts, 0))
        if task.tour is not None:
            run.best.offer(task.tour)
        context.limit_bytes(task.memory)
        yield run


def work_on_branch(blueprint: Blueprint, task: Task, branch: Branch, seconds: float) -> Outcome:
    """It begins no branch after `seconds`. Whatever stops it, every open one comes back."""
    started, keep = time.monotonic(), None
    stack, stopped, pool = [branch], None, Pool()
    if task.lifetime is not None:
        keep = _keeping(stack, started + min(_HAND_BACK_SECONDS, _HAND_BACK_SHARE * task.lifetime))
    with _started(blueprint, task) as run:
        try:
            while stack:
                children = solve_branch(run, task.settings, stack[-1], pool, keep)
                stack[-1:] = sorted(children, key=lambda child: -child.estimate)
                if time.monotonic() >= started + seconds:
                    break
        except _HandedBack:
            pass
        except (OutOfTime, Cancelled):
            stopped = Status.TIME_LIMIT
        except MemoryError:
            stopped = Status.MEMORY_LIMIT
    return Outcome(run.best.tour, run.stats, run.proof.entries(), stack, stopped)


def _keeping(stack: list[Branch], until: float) -> Keep:
    pauses = itertools.count()

    def keep(branch: Branch) -> None:
        stack[-1] = branch
        if next(pauses) and time.monotonic() >= until:  # At the first, nothing is done yet.
            raise _HandedBack

    return keep


def work_on_tours(
    blueprint: Blueprint, task: Task, ends: Indices, guide: Indices, work: float
) -> Outcome:
    with _started(blueprint, task) as run, contextlib.suppress(OutOfTime):
        run.best.offer(guide)
        search_tours(
            run, task.settings.tours, ends, work, run.best.lower, _BREEDING_SHARE * task.seconds
        )
    return Outcome(run.best.tour, run.stats, [])


def work_on_tables(blueprint: Blueprint, task: Task, snapshot: Snapshot, trial: Trial) -> Outcome:
    """The snapshot must hold all tours that are still of interest."""
    with _started(blueprint, task) as run:
        relaxation = Relaxation.restore(run, task.settings.lp, snapshot)
        subproblem = Subproblem(relaxation, run.best.lower, depth=1)
        relaxation.solve()
        subproblem.update_bound()
        report = Runs(
            subproblem, task.settings.tables, task.settings.elimination, trial.forecast
        ).carry_out(trial)
    return Outcome(run.best.tour, run.stats, run.proof.entries(), report=report)
