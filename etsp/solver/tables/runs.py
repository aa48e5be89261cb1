"""Running the tables on a subproblem: what they prove, and what they teach the forecast."""

import math
from dataclasses import dataclass, replace

from ...support.arrays import Indices
from ...support.log import log
from ..bound.elimination import EliminationSettings
from ..bound.subproblem import FINE_PRECISION, Subproblem
from ..bound.thinning import thin_edges
from ..run.proof.log import Steps
from .filling import Attempt, has_few_edges
from .forecast import Forecast
from .settings import TableSettings
from .tabulate import EDGES_PER_POINT, Effort, run_tables

_FEWEST_STATES = 200
"""A run that closes with fewer says no more of the reach than one with so many."""
_SHARPENED_FROM = 2
"""Times the work of small tables, for a run that uses all of its room."""
_TRUSTED_STATES = 5000
"""A run with more that fails is taken for a surer sign of a short reach."""
_TRUST = 0.33
"""The weight of the slack that a failed run searched, in a geometric mean with a hopeful guess."""
_LEAST_SEARCHED = 0.03
"""Of that guess. Ties can fill a table with states of no slack at all."""
_ELIMINATION_DEPTH = 3
"""Of edge elimination before a run. Deeper, it would take longer than the tables."""
_ELIMINATION_LEAST = 0.05
"""Of the budget. That elimination skips edges of less reduced cost, which seldom go."""
_ANNEALING = 0.25
"""Of the expected work on states. A better hierarchy often saves most of that."""
_ANNEALED_FROM = 3e7
"""In work on states. A share of less is too short to gain anything."""
_REFUSED_REACH = 0.85
"""Of the gap: what a run is expected to search after its pilots have failed."""
_MOST_BASE_WORK = 6
"""Times the usual work of small tables: what a run may take for them."""


@dataclass(frozen=True)
class Trial:
    """A run that is not expected to close the subproblem, so the cuts need not wait for it."""

    states: float
    forecast: Forecast


@dataclass(frozen=True)
class Report:
    trial: Trial
    bound: int
    closed: bool
    forecast: Forecast
    edges: Indices | None = None
    """Those that are left. The others hold no tour of interest."""
    steps: Steps = ()
    """In a certified run: those that removed the others."""


class Runs:
    def __init__(
        self,
        subproblem: Subproblem,
        settings: TableSettings,
        elimination: EliminationSettings,
        forecast: Forecast,
    ) -> None:
        self._depth = min(elimination.elimination_depth, _ELIMINATION_DEPTH)
        self._subproblem, self._settings, self.forecast = subproblem, settings, forecast
        self.searched = -1
        """The slack that the last run searched."""

    @property
    def takes_all_edges(self) -> bool:
        return has_few_edges(self._subproblem, EDGES_PER_POINT)

    def carry_out(self, trial: Trial) -> Report:
        subproblem = self._subproblem
        known = len(subproblem.relaxation.trail.steps)
        if not subproblem.closed:
            self.run(trial.states, self._settings.overrun * trial.forecast.state_work(trial.states))
        left = subproblem.relaxation.ends, subproblem.relaxation.trail.steps[known:]
        return Report(trial, subproblem.bound, subproblem.closed, self.forecast, *left)

    def run(self, room: float, most_work: float = math.inf) -> None:
        """`most_work` is for the large tables alone."""
        settings, subproblem, forecast = self._settings, self._subproblem, self.forecast
        states = int(min(room, settings.most_states)) or 1
        if forecast.state_work(states) > _SHARPENED_FROM * forecast.base_work:
            subproblem.update_bound(FINE_PRECISION)
        dual = subproblem.dual
        if subproblem.closed:
            return
        work = forecast.state_work(min(forecast.states_for(dual.gap), states))
        weight = work / forecast.base_work
        thins = subproblem.has_all_edges and weight >= settings.elimination_weight
        band = int(_ELIMINATION_LEAST * dual.budget), dual.budget
        if thins and not thin_edges(subproblem.relaxation, dual, self._depth, band):
            self._record(Attempt(max(dual.budget, 0)))
            return
        gap = dual.gap
        partial = not self.takes_all_edges
        if partial:
            states = min(states, settings.first_states)
        most_work += _MOST_BASE_WORK * forecast.base_work
        annealing = int(_ANNEALING * work) if work >= _ANNEALED_FROM else 0
        pilots = settings.most_pilots if work >= settings.piloted_from and not partial else 0
        if pilots:
            annealing = 0  # It gains less than another pilot.
            most_work = min(most_work, settings.overrun * forecast.state_work(settings.most_states))
        effort = Effort(states, weight, annealing, most_work, pilots)
        attempt = run_tables(subproblem, settings, effort)
        reach = attempt.searched / dual.edge
        log.debug("tables of up to %d states search %.3f of %.3f", attempt.largest, reach, gap)
        self.forecast = forecast = forecast.priced_by(attempt.largest, attempt.work)
        if attempt.searched < dual.budget and pilots:
            tried = forecast.states_within(most_work / settings.overrun)
            self.forecast = replace(
                forecast, states=tried, reach=_REFUSED_REACH * gap, measured=True
            )
        elif attempt.searched < dual.budget:
            states = min(states, max(attempt.largest, settings.first_states))
            # Truncation cuts the slack searched sharply, so it understates what the states reach.
            hope = gap / (4 if partial or states > _TRUSTED_STATES else 2)
            trust = 0 if partial else _TRUST
            mean = max(reach, _LEAST_SEARCHED * hope) ** trust * hope ** (1 - trust)
            reach = min(max(reach, mean), 0.9 * gap)
            self.forecast = replace(forecast, states=states, reach=reach, measured=True)
        elif attempt.largest > settings.first_states or attempt.largest < forecast.states_for(gap):
            states = max(attempt.largest, _FEWEST_STATES)
            self.forecast = replace(forecast, states=states, reach=gap, measured=True)
        self._record(attempt)

    def _record(self, attempt: Attempt) -> None:
        self.searched = attempt.searched
        attempt.record(self._subproblem)
