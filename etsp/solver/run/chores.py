"""Independent pieces of work, for the workers if there are any, and otherwise for the caller."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..._core.support import Context
from ...support.log import log
from .parallel.cancellation import within_limits
from .parallel.workers import Workers
from .state import Run

_T = TypeVar("_T")


@dataclass(frozen=True)
class Chore(Generic[_T]):
    """A worker gets only `do` and what is `given` to it, so those two can be pickled."""

    phase: str
    do: Callable[[Any, Context], _T]
    given: Any
    take: Callable[[_T, int], None]
    """The caller's part. It gets the result, and the work that went into it."""
    is_given_often: bool = False


class Chores:
    """A worker's work counts as the caller's in part, so that the clock keeps one worker's pace."""

    def __init__(self, run: Run, workers: Workers | None) -> None:
        self._run, self._workers = run, workers

    @property
    def hands(self) -> int:
        """How many can be done at once."""
        return 1 if self._workers is None else self._workers.count

    @property
    def under_way(self) -> int:
        return 0 if self._workers is None else len(self._workers.running)

    def has_room(self, beside_the_caller: bool = False) -> bool:
        """A caller that is about to be busy counts as one of our own threads."""
        taken = beside_the_caller and (self._workers is None or self._workers.are_our_own)
        return self.under_way + taken < self.hands

    def start(self, chore: Chore[Any]) -> None:
        """Without workers, it is done and taken at once."""
        run, workers = self._run, self._workers
        if workers is None:
            self._do_here(chore)
            return
        workers.submit(
            chore,
            within_limits,
            workers.shared(chore.given) if chore.is_given_often else chore.given,
            chore.do,
            int(run.random.integers(2**63)),
            run.context.seconds_left,
            workers.share_of(run.context.bytes_left),
            workers.cancellation,
        )

    def collect(self) -> None:
        """Take those that have ended, after a brief wait for one. A lost one is done here."""
        run, workers = self._run, self._workers
        with run.clock.phase("workers"):
            ended = [] if workers is None else workers.collect()
        for chore, outcome in ended:
            if isinstance(outcome, tuple):
                run.context.count_work(outcome[1] // self.hands)
                with run.clock.phase(chore.phase):
                    chore.take(*outcome)
            else:
                run.context.check()
                log.warning("a worker lost a task on %s (%r); doing it here", chore.phase, outcome)
                self._do_here(chore)
        run.context.check()

    def _do_here(self, chore: Chore[Any]) -> None:
        context = self._run.context
        with self._run.clock.phase(chore.phase):
            before = context.work
            result = chore.do(chore.given, context)
            chore.take(result, context.work - before)
