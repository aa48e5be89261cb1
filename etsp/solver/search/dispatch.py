"""Sharing one solve among workers: tours and tables while the root is cut, then the branches."""

from collections.abc import Callable

from ...result import Status
from ...support.arrays import Indices
from ...support.log import log
from ..bound.relaxation import Snapshot
from ..run.parallel.workers import Workers
from ..run.state import Run
from ..tables.runs import Report, Trial
from .branching import Branch
from .frontier import Frontier
from .loop import Help
from .settings import Settings
from .tasks import Outcome, Task, work_on_branch, work_on_tables, work_on_tours

_SLICE = 1.0
"""Seconds after which a worker begins no further branch, and hands back those it has. Shorter
slices share out better tours sooner, and cost more in setting up."""
_FIRST_TIMEOUT = 4.0
"""Seconds after which a worker that cannot be told to stop gives a branch up. They then double."""


class _Proved(Exception):
    pass


class Dispatcher:
    def __init__(self, run: Run, settings: Settings, workers: Workers) -> None:
        self._run, self._settings, self._workers = run, settings, workers
        self._timeout = _FIRST_TIMEOUT
        self._reports: list[Report] = []

    def _submit(self, note: object, function: Callable[..., Outcome], *arguments: object) -> None:
        run, workers = self._run, self._workers
        seconds = run.context.seconds_left
        if not (workers.local or workers.cancellation.leaves_the_process):
            seconds = min(seconds, self._timeout)
        task = Task(
            settings=self._settings,
            seed=int(run.random.integers(2**63)),
            cutoff=run.goals.cutoff,
            tour=run.best.tour,
            counts=tuple(run.stats),
            seconds=seconds,
            memory=workers.share_of(run.context.bytes_left),
            cancellation=workers.cancellation,
            lifetime=run.clock.lifetime,
            certified=run.proof.certifies,
        )
        workers.submit(note, function, workers.shared(run.instance.blueprint), task, *arguments)

    def search_tours(self, ends: Indices, work: float) -> bool:
        """On the idle workers, but for one of several. Returns whether there were any."""
        idle = self._workers.idle
        for _ in range(idle - (idle > 1)):
            self._submit(None, work_on_tours, ends, self._run.best.guide, work)
        return idle > 0

    @property
    def idle(self) -> int:
        return self._workers.idle

    def try_tables(self, snapshot: Snapshot, trial: Trial) -> None:
        self._submit(trial, work_on_tables, snapshot, trial)

    def take_results(self) -> list[Report]:
        """Offer the tours that have come back. Returns what trials of the tables have shown."""
        for note, outcome in self._workers.collect(block=False):
            self._absorb(note, outcome)
        reports, self._reports = self._reports, []
        return reports

    def solve_root(self, solve: Callable[[Help], list[Branch]]) -> list[Branch]:
        """The caller's work breaks off as soon as a worker's tables have closed the root."""
        context = self._run.context
        usual = context.on_poll

        def poll() -> None:
            if usual is not None:
                usual()
            for outcome in self._workers.peek():
                if isinstance(outcome, Outcome) and outcome.report and outcome.report.closed:
                    raise _Proved

        context.on_poll = poll
        try:
            return solve(self)
        except _Proved:
            self.take_results()
            if not self._run.best.finished:
                raise RuntimeError("internal error in etsp: a worker's proof is short") from None
            return []
        finally:
            context.on_poll = usual

    def work_off(self, frontier: Frontier, meanwhile: Callable[[], object]) -> None:
        run, workers = self._run, self._workers
        while not run.best.finished and not frontier.exhausted:
            while len(frontier) and len(workers.running) < workers.count:
                ticket, branch = frontier.take()
                if branch.bound > run.best.target:
                    frontier.replace(ticket, [])
                    continue
                # While branches are scarce, each comes back at once to be shared out.
                seconds = _SLICE * (len(frontier) >= workers.count)
                self._submit((ticket, branch), work_on_branch, branch, seconds)
            for note, outcome in workers.collect():
                self._absorb(note, outcome)
                if isinstance(note, tuple):
                    self._take_back(frontier, note[0], note[1], outcome)
            run.best.raise_bound(frontier.bound)
            meanwhile()
            run.context.check()

    def _take_back(self, frontier: Frontier, ticket: int, branch: Branch, outcome: object) -> None:
        if not isinstance(outcome, Outcome) or outcome.stopped == Status.MEMORY_LIMIT:
            # A branch that a worker lost, or has no room for, is still open. It is solved here.
            log.warning(
                "a worker did not solve a branch (%r); solving it here",
                outcome if isinstance(outcome, BaseException) else "no memory",
            )
            self._run.stats["branches_lost"] += 1
            frontier.solve_here(self._settings, ticket, branch)
            return
        if outcome.stopped:
            self._timeout *= 2
        frontier.replace(ticket, outcome.open_branches)

    def _absorb(self, note: object, outcome: object) -> None:
        if not isinstance(outcome, Outcome):
            if isinstance(note, Trial):
                self._reports.append(Report(note, self._run.best.lower, False, note.forecast))
            return
        stats = self._run.stats
        for name, count in outcome.stats.items():
            stats[name] = (
                max(stats[name], count) if name.startswith("largest") else stats[name] + count
            )
        self._run.proof.add(*outcome.entries)
        if outcome.tour is not None:
            self._run.best.offer(outcome.tour)
        if outcome.report is not None:
            self._reports.append(outcome.report)
            self._run.best.raise_bound(outcome.report.bound)
