"""The branches that are still open, and working them off one at a time."""

import functools
import heapq
import itertools
from collections.abc import Callable, Collection, Iterable

from ..cuts.pool import Pool
from ..run.state import Run
from .branching import Branch
from .resuming import solve_branch
from .settings import Settings


class Frontier:
    """A branch stays open from when it is added until it is replaced by what it branches into."""

    def __init__(self, run: Run, branches: Iterable[Branch]) -> None:
        self._run, self._pool = run, Pool()
        self._waiting: list[tuple[int, float, int, Branch]] = []
        self._open: dict[int, Branch] = {}
        self._bounds: list[tuple[int, int]] = []
        self._tickets = itertools.count()
        self._bytes = 0
        self._add(branches)

    def __len__(self) -> int:
        """How many are waiting."""
        return len(self._waiting)

    def take(self) -> tuple[int, Branch]:
        """The waiting branch of least bound, and the ticket by which to replace it.

        Only work on those can lift the run's bound. Among them, the least estimate comes first.
        """
        *_, ticket, branch = heapq.heappop(self._waiting)
        return -ticket, branch

    @property
    def exhausted(self) -> bool:
        return not self._open

    def replace(self, ticket: int, children: Iterable[Branch]) -> None:
        """In this order, an interruption leaves no tour outside the open branches."""
        self._bytes -= self._open[ticket].snapshot.bytes
        self._add(children)
        del self._open[ticket]

    def solve_here(self, settings: Settings, ticket: int, branch: Branch) -> None:
        """And replace it. Where the run is saved, it stays up to date meanwhile."""
        keep = functools.partial(self._update, ticket) if self._run.clock.is_saved else None
        self.replace(ticket, solve_branch(self._run, settings, branch, self._pool, keep))

    def _update(self, ticket: int, branch: Branch) -> None:
        """To how far the work on it has come."""
        self._bytes += branch.snapshot.bytes - self._open[ticket].snapshot.bytes
        self._open[ticket] = branch

    @property
    def branches(self) -> Collection[Branch]:
        """A live view of those that are open."""
        return self._open.values()

    @property
    def bound(self) -> int:
        """On the tours in all open branches."""
        while self._bounds and self._bounds[0][1] not in self._open:
            heapq.heappop(self._bounds)
        return self._bounds[0][0] if self._bounds else self._run.best.upper

    def _add(self, branches: Iterable[Branch]) -> None:
        for given in branches:
            branch = given.compact()
            ticket = next(self._tickets)
            heapq.heappush(self._waiting, (branch.bound, branch.estimate, -ticket, branch))
            heapq.heappush(self._bounds, (branch.bound, ticket))
            self._open[ticket] = branch
            self._bytes += branch.snapshot.bytes
        if self._bytes + self._run.proof.bytes > self._run.context.bytes_left:
            raise MemoryError("the solver reached its memory limit")


def work_off(
    run: Run, settings: Settings, frontier: Frontier, meanwhile: Callable[[], object]
) -> None:
    """`meanwhile` is called after each branch, and may finish the run."""
    while len(frontier) and not run.best.finished:
        frontier.solve_here(settings, *frontier.take())
        run.best.raise_bound(frontier.bound)
        meanwhile()
        run.context.check()
