"""The work on one subproblem: bound, thin and tabulate in turn, until it closes or must branch."""

import functools
from collections.abc import Callable
from typing import ClassVar, Protocol, TypeAlias

from ..bound.cutting import Cutting
from ..bound.elimination import Elimination
from ..bound.passes import Pass
from ..bound.subproblem import Subproblem
from ..cuts.pool import add_to_pool
from ..cuts.separation import Separation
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

    NOTED: ClassVar[tuple[str, ...]] = "_step", "_tries"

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
        self._cutting = Cutting(
            subproblem,
            settings.cutting,
            Separation(subproblem.run, settings.separation, not subproblem.depth),
        )
        self._tours = GuidedTours(subproblem, settings.tours, helpers)
        self._elimination = Elimination(subproblem, settings.elimination)
        self._tables = Tables(subproblem, settings.tables, settings.elimination, forecast, helpers)
        self._outlook = Outlook(subproblem, settings.choosing, self._tables, gain)
        self._step, self._last = 0, Pass()
        self._tries = 0
        """How many runs have begun with the present step, and been cut off in it."""
        self._branches: list[Branch] = []
        if notes:
            recall(notes, *self._noting)

    def solve(self) -> list[Branch]:
        """Close the subproblem, or return the two that it branches into."""
        subproblem = self._subproblem
        steps: tuple[Callable[[], None], ...] = (
            self._cut,
            self._find_tours,
            subproblem.thin,
            self._eliminate,
            self._tabulate,
            self._end_a_stall,
        )
        subproblem.relaxation.solve()
        if self._step:
            subproblem.update_bound()
            self._tries += 1
        while not subproblem.closed and not self._branches:
            self._pause(self._tries)
            step = steps[self._step % len(steps)]
            # A step that outlasts a whole run is passed over, or no run would get beyond it.
            if self._tries <= 1:
                step()
            elif step == self._end_a_stall and subproblem.has_all_edges and self._last.stalled:
                self._branch(try_tables=False)
            self._step, self._tries = (self._step + 1) % len(steps), 0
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

    def _pause(self, tries: int = 0) -> None:
        self._tries = tries
        if self._keep is not None and not self._subproblem.closed:
            forecast, notes = self._tables.forecast, notes_of(*self._noting)
            self._keep(set_aside(self._subproblem, forecast, self._outlook.gain, notes))

    def _cut(self) -> None:
        self._last = self._cutting.raise_bound(self._pause)
        for report in self._helpers.take_results() if self._helpers else ():
            self._tables.take(report)

    def _find_tours(self) -> None:
        self._tours.improve(self._last)

    def _eliminate(self) -> None:
        self._elimination.run_if_due(self._last)

    def _tabulate(self) -> None:
        self._tables.run_if_affordable(self._last, self._pause)

    def _end_a_stall(self) -> None:
        last = self._last
        saving = functools.partial(self._outlook.saving, last)
        if last.stalled and not (
            self._cutting.try_harder(last, saving)
            or self._elimination.try_harder(last, saving, self._pause)
        ):
            self._branch()

    def _branch(self, try_tables: bool = True) -> None:
        subproblem, tables = self._subproblem, self._tables
        if subproblem.has_free_edge and not subproblem.closed:
            choice = choose(subproblem.relaxation, self._settings.choosing)
            if not (try_tables and tables.run_instead_of_branching(self._last, choice.gains)):
                self._branches = branch(subproblem, choice, tables.forecast)


def solve_branch(
    run: Run, settings: Settings, waiting: Branch, keep: Keep | None = None
) -> list[Branch]:
    if waiting.bound > run.target:
        return []
    subproblem = waiting.restore(run, settings.lp)
    loop = Loop(subproblem, settings, waiting.forecast, None, waiting.gain, waiting.notes, keep)
    branches = loop.solve()
    add_to_pool(run, subproblem.relaxation.cuts, subproblem.relaxation.priced_cuts())
    return branches
