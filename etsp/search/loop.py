"""The work on one subproblem: bound, thin and tabulate in turn, until it closes or must branch."""

import functools
from typing import Protocol

from ..bound.cutting import Cutting
from ..bound.elimination import Elimination
from ..bound.subproblem import Subproblem
from ..cuts.pool import add_to_pool
from ..run.state import Run
from ..tables.forecast import Forecast
from ..tables.runs import Report
from ..tables.schedule import TableHelp, Tables
from ..tours.guided import GuidedTours, TourHelp
from .branching import Branch, branch
from .choosing import choose
from .outlook import Outlook
from .settings import Settings


class Help(TourHelp, TableHelp, Protocol):
    """Workers that search beside the root's LP."""

    def take_results(self) -> list[Report]: ...


def solve_subproblem(
    subproblem: Subproblem,
    settings: Settings,
    forecast: Forecast,
    helpers: Help | None = None,
    gain: float | None = None,
) -> list[Branch]:
    """Close the subproblem, or return the two that it branches into."""
    cutting = Cutting(subproblem, settings)
    tours = GuidedTours(subproblem, settings, helpers)
    elimination = Elimination(subproblem, settings)
    tables = Tables(subproblem, settings, forecast, helpers)
    outlook = Outlook(subproblem, settings, tables, gain)

    subproblem.relaxation.solve()
    while not subproblem.closed:
        last = cutting.raise_bound()
        for report in helpers.take_results() if helpers else ():
            tables.take(report)
        if not subproblem.closed:
            tours.improve(last)
        if not subproblem.closed:
            subproblem.thin()
        if not subproblem.closed:
            elimination.run_if_due(last)
        if not subproblem.closed:
            tables.run_if_affordable(last)
        if last.stalled and not subproblem.closed:
            saving = functools.partial(outlook.saving, last)
            if cutting.try_harder(last, saving) or elimination.try_harder(last, saving):
                continue
            if subproblem.has_free_edge and not subproblem.closed:
                choice = choose(subproblem.relaxation, settings)
                if not tables.run_instead_of_branching(last, choice.gains):
                    return branch(subproblem, choice, tables.forecast)
    return []


def solve_branch(run: Run, settings: Settings, waiting: Branch) -> list[Branch]:
    if waiting.bound > run.target:
        return []
    subproblem = waiting.restore(run, settings)
    branches = solve_subproblem(subproblem, settings, waiting.forecast, None, waiting.gain)
    add_to_pool(run, subproblem.relaxation.cuts, subproblem.relaxation.priced_cuts())
    return branches
