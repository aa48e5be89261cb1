"""The work on one subproblem: bound, thin and tabulate in turn, until it closes or must branch."""

import functools
import itertools
from collections.abc import Callable
from typing import Protocol

from ...support.blocks import never
from ..bound.cutting import Cutting
from ..bound.elimination import Elimination
from ..bound.relaxation import Relaxation
from ..bound.subproblem import FINE_PRECISION, Subproblem
from ..cuts.pool import Pool
from ..cuts.separation import Separation
from ..tables.forecast import Forecast
from ..tables.runs import Report
from ..tables.schedule import TableHelp, Tables
from ..tours.guided import GuidedTours, TourHelp
from .branching import Branch, branch
from .choosing import choose
from .notes import LoopNotes
from .outlook import Outlook
from .settings import Settings


class Help(TourHelp, TableHelp, Protocol):
    """Workers that search beside the root's LP."""

    def take_results(self) -> list[Report]: ...


class Loop:
    def __init__(
        self,
        subproblem: Subproblem,
        settings: Settings,
        pool: Pool,
        forecast: Forecast,
        *,
        gain: float | None = None,
        notes: LoopNotes | None = None,
        helpers: Help | None = None,
    ) -> None:
        """`gain` is as for `Outlook`."""
        self.subproblem, self._settings, self._helpers = subproblem, settings, helpers
        self.notes = notes = notes or LoopNotes()
        run, root = subproblem.run, not subproblem.depth
        separation = Separation(
            run.instance.positions, run.crew, settings.separation, pool, notes.separation, root
        )
        self._cutting = Cutting(subproblem, settings.cutting, separation, notes.cutting)
        self._tours = GuidedTours(subproblem, settings.tours, notes.tours, helpers)
        self._elimination = Elimination(subproblem, settings.elimination, notes.elimination)
        self.tables = Tables(
            subproblem, settings.tables, settings.elimination, forecast, notes.tables, helpers
        )
        self.outlook = Outlook(subproblem, settings.choosing, self.tables, gain)
        self.branches: list[Branch] = []
        self.meanwhile: Callable[[], object] = never
        """It is called once in a pass, and may finish the run."""
        self.after_cuts: Callable[[Relaxation], object] | None = None

    def solve(self) -> list[Branch]:
        """Close the subproblem, or return the two that it branches into."""
        self.subproblem.relaxation.solve()
        for step in itertools.cycle(self.steps):
            if self.has_ended:
                break
            step()
        return self.branches

    @property
    def steps(self) -> tuple[Callable[[], None], ...]:
        """A checkpoint holds a place in this order."""
        return (
            self._cut,
            self._find_tours,
            self._thin,
            self._eliminate,
            self._tabulate,
            self.end_a_stall,
        )

    @property
    def has_ended(self) -> bool:
        return self.subproblem.closed or self.subproblem.run.best.finished or bool(self.branches)

    def has_stalled(self) -> bool:
        """Even with the edges that a first run of elimination has left."""
        stalled = self.subproblem.has_all_edges and self.notes.last_pass.stalled
        return bool(self.branches) or (stalled and self._elimination.has_run)

    def _cut(self) -> None:
        self.notes.last_pass = self._cutting.raise_bound()
        if self.after_cuts is not None:
            self.after_cuts(self.subproblem.relaxation)
        for report in self._helpers.take_results() if self._helpers else ():
            self.tables.take(report)

    def _find_tours(self) -> None:
        self._tours.improve(self.notes.last_pass)

    def _thin(self) -> None:
        """Rough duals drop few edges that sharp ones left, and each would go in a certificate."""
        if not (self.subproblem.has_all_edges and self._cutting.pace.is_between_sharp_bounds):
            self.subproblem.thin()

    def _eliminate(self) -> None:
        self._elimination.run_if_due(self.notes.last_pass)

    def _tabulate(self) -> None:
        self.meanwhile()
        if not self.has_ended:
            self.tables.run_if_affordable(self.notes.last_pass)

    def end_a_stall(self) -> None:
        last = self.notes.last_pass
        if not last.stalled:
            return
        saving = functools.partial(self.outlook.saving, last)
        if not (
            self._cutting.try_harder(last, saving)
            or self._elimination.try_harder(last, saving)
            or self._tours.improve_at_a_stall(self.outlook.work_left(last))
        ):
            self.branch()

    def branch(self, try_tables: bool = True) -> None:
        subproblem, tables = self.subproblem, self.tables
        if subproblem.relaxation.error and not subproblem.closed:
            subproblem.update_bound(FINE_PRECISION)  # Both branches wait with this bound.
        if subproblem.closed or not subproblem.has_free_edge:
            return
        choice = choose(subproblem.relaxation, self._settings.choosing)
        if try_tables and tables.run_instead_of_branching(self.notes.last_pass, choice.gains):
            return
        self.branches = branch(subproblem, choice, tables.forecast)
