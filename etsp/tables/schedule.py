"""Deciding when to run the tables, and with how many states.

There are two kinds of run. An *exact* run has room for every state within the budget. A *beam*
keeps few states; it proves little, but it usually finds the optimal tour.
"""

import math
from dataclasses import dataclass
from typing import Protocol

from ..bound.elimination import EliminationSettings
from ..bound.passes import Pass
from ..bound.relaxation import Snapshot
from ..bound.subproblem import Subproblem
from ..bound.thinning import thin_edges
from ..run.state import log
from .forecast import Forecast, ForecastSettings
from .tabulate import EDGES_PER_POINT, Effort, TableSettings, run_tables

_SHARE = 1.5
"""Of a pass's work. A run that takes no more is better than the passes that it saves."""
_STALLED_SHARE = 8
"""The same when cuts have stalled, and the alternative is to branch."""
_RUNS_PER_PASS = 3
"""A guard against runs that keep gaining a little. A beam or two may precede an exact run."""
_STATE_MARGIN = 4
"""Times the forecast states. Room that is not used costs nothing, and too little loses the run."""
_TRIAL_SHARE = 0.12
"""Of the work on cuts, for runs that are expected to fail, since the forecast is rough."""
_TRIAL_REACH = 3
"""Times the forecast reach. The forecast is seldom that wrong, so a wider gap gets no trial."""
_GAIN_TO_GAP = 4
"""The bound is likely to be this many passes' gains from the optimum, however poor the tour."""
_BEAM_SHARE = 0.12
"""Of the work on cuts. Beams are in vain once the tour is optimal, which cannot be told."""
_BEAM_REACH = 2.5
"""Times the reach of exact tables as large. A beam need not keep all, so it looks further."""
_BRANCH_PASSES = 3
"""About what a branch takes before its own tables."""
_BRANCH_GAIN = 1.3
"""Times the estimate from probing, since a branch finds new cuts."""
_MOST_LEVELS = 30
"""Of branching. So many are out of the question."""
_LEAF_GAPS = 12
"""So many are tried for the gap at which the tables take over from branching."""
_LAST_TRIAL_SHARE = 0.15
"""Of the work on cuts, for a trial that decides between large tables and branching."""
_MOST_EXTRAPOLATION = 30
"""In states, from a measured run. A run that fails costs as much as one that succeeds."""
_PRECISION = 0.01
"""Of the gap: what the duals may lose before a large run."""
_SHARPENED_FROM = 2
"""Times the work of small tables, for a run that uses all of its room."""
_TRUSTED_STATES = 5000
"""A run with more that fails is taken for a surer sign of a short reach."""
_FURTHER = 3
"""Times the states of the last run. A smaller trial would teach the forecast nothing."""
_ELIMINATION_DEPTH = 3
"""Of edge elimination before a run. Deeper, it would take longer than the tables."""
_ELIMINATION_LEAST = 0.05
"""Of the budget. That elimination skips edges of less reduced cost, which seldom go."""


@dataclass(frozen=True)
class ScheduleSettings(TableSettings, ForecastSettings, EliminationSettings):
    tables: bool = True
    first_states: int = 2000
    """In one table of an exact run, at least. Up to here planning is most of the work."""
    most_states: int = 1_200_000
    """In one table. A run then takes up to about 2 GB."""
    first_beam: int = 200
    """States. They double with each beam, so all the earlier ones cost as much as the last."""
    delegated_pass: int = 30_000_000
    """In work. With passes of this much, a trial is worth a worker's setting up."""
    elimination_weight: float = 0.5
    """Of a run, as in `Effort`, from which edge elimination before it saves more than it costs."""


@dataclass(frozen=True)
class Trial:
    """A run that is not expected to close the subproblem, so the cuts need not wait for it."""

    beam: bool
    states: float
    forecast: Forecast


@dataclass(frozen=True)
class Report:
    bound: int
    forecast: Forecast
    beam_work: int


class TableHelp(Protocol):
    def try_tables(self, snapshot: Snapshot, trial: Trial) -> bool:
        """Have a worker carry it out. Returns False if none is idle."""


class Tables:
    def __init__(
        self,
        subproblem: Subproblem,
        settings: ScheduleSettings,
        forecast: Forecast,
        helpers: TableHelp | None = None,
    ) -> None:
        self.forecast = forecast
        self._subproblem, self._settings = subproblem, settings
        self._beam = 0 if subproblem.depth else settings.first_beam
        self._beam_work = self._last_exact_run = 0
        self._exhausted, self._searched = False, -1
        self._helpers = helpers
        self._away: Trial | None = None

    def run_if_affordable(self, last: Pass) -> None:
        """A run that searches the whole budget closes the subproblem. Any other lifts its bound."""
        if not self._settings.tables:
            return
        subproblem, run = self._subproblem, self._subproblem.run
        allowance = last.work * (_STALLED_SHARE if last.stalled else _SHARE)
        for _ in range(_RUNS_PER_PASS):
            gap, target = subproblem.dual.gap, run.target
            if affordable := self._affordable(gap, allowance):
                states = _STATE_MARGIN * self.forecast.states_for(gap)
                self._last_exact_run = last.total_work
                self._run_exact(max(states, self._settings.first_states))
            elif trial := self._due_trial(last, allowance):
                if self._hand_over(trial, last):
                    break
                self._beam_work += self.carry_out(trial).beam_work
            else:
                break
            if (
                subproblem.closed
                or self._searched >= subproblem.dual.budget
                or (run.target == target and not affordable)
            ):
                break

    def _due_trial(self, last: Pass, allowance: float) -> Trial | None:
        gap, forecast = self._subproblem.dual.gap, self.forecast
        if self._away is not None:
            return None
        beam_due = self._beam and self._beam_work <= _BEAM_SHARE * last.total_work
        if beam_due and self._affordable(min(gap, _GAIN_TO_GAP * last.gain), allowance):
            beam, self._beam = self._beam, min(2 * self._beam, self._settings.most_states)
            return Trial(True, beam, forecast)
        spare = _TRIAL_SHARE * (last.total_work - self._last_exact_run)
        states = forecast.states_within(spare)
        if spare < forecast.base_work or gap > _TRIAL_REACH * forecast.reach_of(states):
            return None
        if forecast.measured and states < min(
            _FURTHER * forecast.states, forecast.states_for(gap) / _FURTHER
        ):
            return None
        self._last_exact_run = last.total_work
        return Trial(False, states, forecast)

    def _hand_over(self, trial: Trial, last: Pass) -> bool:
        subproblem, helpers = self._subproblem, self._helpers
        worthwhile = subproblem.has_all_edges and last.work >= self._settings.delegated_pass
        if helpers and worthwhile and helpers.try_tables(subproblem.relaxation.snapshot(), trial):
            self._away = trial
        return self._away is not None

    def carry_out(self, trial: Trial) -> Report:
        subproblem = self._subproblem
        context = subproblem.run.context
        work = context.work
        if not subproblem.closed:
            (self._run_beam if trial.beam else self._run_exact)(trial.states)
        return Report(subproblem.bound, self.forecast, trial.beam * (context.work - work))

    def take(self, report: Report) -> None:
        """From the worker that had the trial."""
        self._subproblem.record(report.bound)
        self._beam_work += report.beam_work
        if self._away is not None and self.forecast is self._away.forecast:
            self.forecast = report.forecast
        self._away = None

    def work_to_close(self, last: Pass, gap: float, gain: float) -> float:
        """By the best number of levels of branching, each with this gain, and then tables."""
        forecast, node = self.forecast, self._branch_work(last)
        gain = max(_BRANCH_GAIN * gain, gap / _MOST_LEVELS)
        usable = self._settings.tables and not self._exhausted
        reach = forecast.reach_of(self._settings.most_states) * usable
        # Whole levels would make the work jump with the gap, so they are counted from the leaves.
        lefts = [min(gap, reach * k / _LEAF_GAPS) for k in range(_LEAF_GAPS + 1)]
        return min(
            2 ** ((gap - left) / (gain or 1)) * (2 * node + forecast.work_for(left)) - node
            for left in lefts
        )

    def _branch_work(self, last: Pass) -> float:
        return _BRANCH_PASSES * last.plain_work + self.forecast.base_work

    def run_instead_of_branching(self, last: Pass, gains: list[float]) -> bool:
        """Run if that is less work than the two branches, or may show that it is. Says if so."""
        subproblem, settings, forecast = self._subproblem, self._settings, self.forecast
        gap, fixed_work = subproblem.dual.gap, self._branch_work(last)
        if not settings.tables or self._exhausted:
            return False
        states = forecast.states_for(gap)
        branches = sum(fixed_work + forecast.work_for(gap - _BRANCH_GAIN * g) for g in gains)
        trial = min(
            forecast.states_within(_LAST_TRIAL_SHARE * last.total_work), settings.most_states
        )
        promising = states <= settings.most_states and forecast.work_for(gap) <= branches
        if trial > _FURTHER * forecast.states and not (promising and states < _FURTHER * trial):
            if gap > _TRIAL_REACH * forecast.reach_of(settings.most_states):
                return False
            room = trial
        elif promising:
            room = min(_STATE_MARGIN * states, _MOST_EXTRAPOLATION * forecast.states)
        else:
            return False
        target, self._last_exact_run = subproblem.run.target, last.total_work
        self._run_exact(max(room, settings.first_states))
        learned = subproblem.run.target < target or self.forecast.states > forecast.states
        self._exhausted = not learned
        return True

    def _record(self, searched: int) -> None:
        subproblem, self._searched = self._subproblem, searched
        subproblem.record(subproblem.dual.whole(subproblem.dual.bound + searched + 1))
        subproblem.run.stats["closed_by_tables"] += subproblem.closed

    def _affordable(self, slack: float, allowance: float) -> bool:
        states = self.forecast.states_for(slack)
        return (
            states <= self._settings.most_states and self.forecast.state_work(states) <= allowance
        )

    def _run_beam(self, states: float) -> None:
        settings, dual = self._settings, self._subproblem.dual
        reach = self.forecast.reach_of(max(settings.first_states, states))
        effort = Effort(int(states), overreach=float("inf"), weight=0)
        attempt = run_tables(
            self._subproblem, settings, effort, int(_BEAM_REACH * reach * dual.edge)
        )
        log.debug("a beam of %d states leaves a gap of %.3f", states, dual.gap)
        self._record(attempt.searched)

    def _run_exact(self, room: float) -> None:
        settings, subproblem, forecast = self._settings, self._subproblem, self.forecast
        states = int(min(room, settings.most_states)) or 1
        if forecast.state_work(states) > _SHARPENED_FROM * forecast.base_work:
            subproblem.update_bound(_PRECISION)
        dual, size = subproblem.dual, subproblem.relaxation.size
        if subproblem.closed:
            return
        weight = (
            forecast.state_work(min(forecast.states_for(dual.gap), states)) / forecast.base_work
        )
        if subproblem.has_all_edges and weight >= settings.elimination_weight:
            depth = min(settings.elimination_depth, _ELIMINATION_DEPTH)
            if not thin_edges(subproblem.relaxation, dual, depth, _ELIMINATION_LEAST):
                self._record(max(dual.budget, 0))
                return
        gap = dual.gap
        # On only some of the edges a run cannot close the gap, however many states it has.
        partial = (dual.reduced <= dual.budget).sum() > EDGES_PER_POINT * size
        if partial:
            states = min(states, settings.first_states)
        effort = Effort(states, overreach=1.0, weight=weight)
        attempt = run_tables(subproblem, settings, effort, dual.budget)
        reach = attempt.searched / dual.edge
        log.debug("tables of up to %d states search %.3f of %.3f", attempt.largest, reach, gap)
        if attempt.searched < dual.budget:
            # Truncation cuts the slack searched sharply, so it understates what the states reach.
            reach = min(
                max(reach, gap / (4 if partial or states > _TRUSTED_STATES else 2)), 0.9 * gap
            )
            if forecast.measured and states < _FURTHER**2 * forecast.states:
                # One unlucky hierarchy must not put the next run off for long.
                reach = min(max(reach, math.sqrt(reach * forecast.reach_of(states))), 0.9 * gap)
            self.forecast = Forecast(size, states, reach)
        elif attempt.largest > settings.first_states or attempt.largest < forecast.states_for(gap):
            self.forecast = Forecast(size, max(attempt.largest, settings.first_beam), gap)
        self._record(attempt.searched)
