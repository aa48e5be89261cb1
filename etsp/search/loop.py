"""The work on one subproblem: bound, thin and tabulate in turn, until it closes or must branch."""

import functools
from collections.abc import Callable
from typing import ClassVar, Protocol, TypeAlias

from ..bound.cutting import Cutting
from ..bound.elimination import Elimination
from ..bound.passes import Pass
from ..bound.subproblem import Subproblem
from ..cuts.pool import add_to_pool
from ..run.notes import Notes, Noting, notes_of, recall
from ..run.state import Run
from ..tables.forecast import Forecast
from ..tables.runs import Report
from ..tables.schedule import TableHelp, Tables
from ..tours.guided import GuidedTours, TourHelp
from .branching import Branch, branch, set_aside
from .choosing import choose
from .outlook import Outlook
from .settings import Settings

Keep: TypeAlias = Callable[[Branch], None]
"""It is given the subproblem as it stands, between any two steps."""


class Help(TourHelp, TableHelp, Protocol):
    """Workers that search beside the root's LP."""

    def take_results(self) -> list[Report]: ...


class Loop:
    """`notes` are those of a subproblem that was set aside. It goes on with the step it was at."""

    NOTED: ClassVar[tuple[str, ...]] = ("_step",)

    def __init__(
        self,
        subproblem: Subproblem,
        settings: Settings,
        forecast: Forecast,
        helpers: Help | None = None,
        gain: float | None = None,
        notes: Notes | None = None,
        keep: Keep | None = None,
    ) -> None:
        self._subproblem, self._settings = subproblem, settings
        self._helpers, self._keep = helpers, keep
        self._cutting = Cutting(subproblem, settings)
        self._tours = GuidedTours(subproblem, settings, helpers)
        self._elimination = Elimination(subproblem, settings)
        self._tables = Tables(subproblem, settings, forecast, helpers)
        self._outlook = Outlook(subproblem, settings, self._tables, gain)
        self._step, self._last = 0, Pass()
        self._branches: list[Branch] = []
        if notes:
            recall(notes, *self._noting)

    def solve(self) -> list[Branch]:
        """Close the subproblem, or return the two that it branches into."""
        subproblem = self._subproblem
        steps = self._cut, self._find_tours, self._thin, self._tabulate, self._end_a_stall
        subproblem.relaxation.solve()
        if self._step:
            subproblem.update_bound()
        while not subproblem.closed and not self._branches:
            self._pause()
            steps[self._step % len(steps)]()
            self._step = (self._step + 1) % len(steps)
        return self._branches

    @property
    def _noting(self) -> tuple[Noting, ...]:
        cutting = self._cutting
        return (
            self,
            self._last,
            cutting,
            cutting.separation,
            self._tours,
            self._elimination,
            self._tables,
        )

    def _pause(self) -> None:
        if self._keep is not None and not self._subproblem.closed:
            forecast, notes = self._tables.forecast, notes_of(*self._noting)
            self._keep(set_aside(self._subproblem, forecast, self._outlook.gain, notes))

    def _cut(self) -> None:
        self._last = self._cutting.raise_bound(self._pause)
        for report in self._helpers.take_results() if self._helpers else ():
            self._tables.take(report)

    def _find_tours(self) -> None:
        self._tours.improve(self._last)

    def _thin(self) -> None:
        self._subproblem.thin()
        if not self._subproblem.closed:
            self._elimination.run_if_due(self._last)

    def _tabulate(self) -> None:
        self._tables.run_if_affordable(self._last, self._pause)

    def _end_a_stall(self) -> None:
        subproblem, tables, last = self._subproblem, self._tables, self._last
        saving = functools.partial(self._outlook.saving, last)
        if (
            not last.stalled
            or self._cutting.try_harder(last, saving)
            or self._elimination.try_harder(last, saving, self._pause)
        ):
            return
        if subproblem.has_free_edge and not subproblem.closed:
            choice = choose(subproblem.relaxation, self._settings)
            if not tables.run_instead_of_branching(last, choice.gains):
                self._branches = branch(subproblem, choice, tables.forecast)


def solve_branch(
    run: Run, settings: Settings, waiting: Branch, keep: Keep | None = None
) -> list[Branch]:
    if waiting.bound > run.target:
        return []
    subproblem = waiting.restore(run, settings)
    loop = Loop(subproblem, settings, waiting.forecast, None, waiting.gain, waiting.notes, keep)
    branches = loop.solve()
    add_to_pool(run, subproblem.relaxation.cuts, subproblem.relaxation.priced_cuts())
    return branches
