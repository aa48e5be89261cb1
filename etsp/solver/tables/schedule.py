"""Deciding when to run the tables, and with how many states."""

from dataclasses import dataclass
from typing import Protocol

from ..bound.elimination import EliminationSettings
from ..bound.passes import Pass
from ..bound.relaxation import Snapshot
from ..bound.subproblem import Subproblem
from .forecast import Forecast
from .runs import Report, Runs, Trial
from .settings import TableSettings

_SHARE = 2.2
"""Of a pass's work. A run that takes no more is better than the passes that it saves."""
_STALLED_SHARE = 8
"""The same when cuts have stalled, and the alternative is to branch."""
_RUNS_PER_PASS = 3
"""A guard against runs that keep gaining a little."""
_STATE_MARGIN = 4
"""Times the forecast states. Room that is not used costs nothing, and too little loses the run."""
_LAST_MARGIN = 10
"""The same in place of branching, where most runs that fail do so narrowly."""
_TRIAL_SHARE = 0.12
"""Of the work on cuts, for runs that are expected to fail, since the forecast is rough."""
_DELEGATED_SHARE = 0.5
"""The same for a worker that would otherwise be idle."""
_TRIAL_REACH = 3
"""Times the forecast reach. The forecast is seldom that wrong, so a wider gap gets no trial."""
_BRANCH_PASSES = 3
"""About what a branch takes before its own tables."""
_BRANCH_GAIN = 1.3
"""Times the estimate from probing, since a branch finds new cuts."""
_MOST_LEVELS = 30
"""Of branching. So many are out of the question."""
_LEAF_GAPS = 12
"""So many are tried for the gap at which the tables take over from branching."""
_MOST_EXTRAPOLATION = 30
"""In states, from a measured run. A run that fails costs as much as one that succeeds."""
_FURTHER = 3
"""Times the states of the last run. A smaller trial would teach the forecast nothing."""


class TableHelp(Protocol):
    @property
    def idle(self) -> int: ...

    def try_tables(self, snapshot: Snapshot, trial: Trial) -> None:
        """Have a worker carry it out."""


@dataclass
class TableNotes:
    last_run: int = 0
    """The total work on cuts at that time."""
    exhausted: bool = False
    """Whether a run in place of branching has taught nothing."""


class Tables:
    def __init__(
        self,
        subproblem: Subproblem,
        settings: TableSettings,
        elimination: EliminationSettings,
        forecast: Forecast,
        notes: TableNotes,
        helpers: TableHelp | None = None,
    ) -> None:
        self._runs = Runs(subproblem, settings, elimination, forecast)
        self._subproblem, self._settings = subproblem, settings
        self._notes = notes
        self._helpers = helpers
        self._away: Trial | None = None

    @property
    def forecast(self) -> Forecast:
        return self._runs.forecast

    @property
    def _most_states(self) -> int:
        fitting = self.forecast.states_within(self._subproblem.run.clock.longest_step)
        return int(min(self._settings.most_states, max(fitting, self._settings.first_states)))

    def run_if_affordable(self, last: Pass) -> None:
        """A run that searches the whole budget closes the subproblem. Any other lifts its bound."""
        if not self._settings.tables:
            return
        subproblem, run = self._subproblem, self._subproblem.run
        allowance = last.work * (_STALLED_SHARE if last.stalled else _SHARE)
        for _ in range(_RUNS_PER_PASS):
            gap, target = subproblem.dual.gap, run.best.target
            if affordable := self._affordable(gap, allowance):
                states = _STATE_MARGIN * self.forecast.states_for(gap)
                self._notes.last_run = last.total_work
                self._race(states, self._settings.overrun * allowance)
            elif trial := self._due_trial(last):
                if self._can_wait(last) and self._delegate(trial, last.work):
                    self._away = trial
                    break
                self._runs.carry_out(trial)
            else:
                break
            subproblem.pause()
            if (
                subproblem.closed
                or self._runs.searched >= subproblem.dual.budget
                or (run.best.target == target and not affordable)
            ):
                break

    def _race(self, room: float, most_work: float) -> None:
        """Run the tables here, and if they are large, on idle workers too. Each draws its own
        hierarchy, and the work differs severalfold between those."""
        forecast, room = self.forecast, max(room, self._settings.first_states)
        room = min(room, self._most_states)
        expected = min(forecast.work_for(self._subproblem.dual.gap), forecast.state_work(room))
        if expected >= self._settings.raced_weight * forecast.base_work:
            for _ in range(self._helpers.idle if self._helpers else 0):
                self._delegate(Trial(room, forecast), expected)
        self._runs.run(room, most_work)

    def _due_trial(self, last: Pass) -> Trial | None:
        gap, forecast = self._subproblem.dual.gap, self.forecast
        if self._away is not None or (self._subproblem.depth and not self._runs.takes_all_edges):
            return None
        share = _DELEGATED_SHARE if self._can_wait(last) else _TRIAL_SHARE
        spare = share * (last.total_work - self._notes.last_run)
        spare = min(spare, self._subproblem.run.clock.longest_step)
        states = forecast.states_within(spare)
        if spare < forecast.base_work or gap > _TRIAL_REACH * forecast.reach_of(states):
            return None
        if forecast.measured and states < min(
            _FURTHER * forecast.states, forecast.states_for(gap) / _FURTHER
        ):
            return None
        self._notes.last_run = last.total_work
        return Trial(states, forecast)

    def _can_wait(self, last: Pass) -> bool:
        """A last idle thread is of more use in the rounds of cuts."""
        crew = self._subproblem.run.crew
        spare = 1 if crew is not None and crew.shares_memory else 0
        return last.patient and self._can_delegate(last.work, spare)

    def _can_delegate(self, work: float, spare: int = 0) -> bool:
        """`work` is the caller's meanwhile. So many workers must stay idle."""
        worthwhile = self._subproblem.has_all_edges and work >= self._settings.delegated_pass
        return worthwhile and self._helpers is not None and self._helpers.idle > spare

    def _delegate(self, trial: Trial, work: float) -> bool:
        if self._helpers is None or not self._can_delegate(work):
            return False
        self._helpers.try_tables(self._subproblem.relaxation.snapshot(), trial)
        return True

    def take(self, report: Report) -> None:
        """From the worker that had the trial."""
        self._subproblem.record(report.bound, None)
        if report.edges is not None and not self._subproblem.closed:
            self._subproblem.keep_only(report.edges, report.steps)
        if self.forecast == report.trial.forecast:
            self._runs.forecast = report.forecast
        if self._away == report.trial:
            self._away = None

    def work_to_close(self, last: Pass, gap: float, gain: float) -> float:
        """By the best number of levels of branching, each with this gain, and then tables."""
        forecast, node = self.forecast, self._branch_work(last)
        gain = max(_BRANCH_GAIN * gain, gap / _MOST_LEVELS)
        reach = forecast.reach_of(self._most_states) * self._settings.tables
        # Whole levels would make the work jump with the gap, so they are counted from the leaves.
        lefts = [min(gap, reach * k / _LEAF_GAPS) for k in range(_LEAF_GAPS + 1)]
        return min(
            2 ** ((gap - left) / (gain or 1)) * (2 * node + forecast.work_for(left)) - node
            for left in lefts
        )

    def _branch_work(self, last: Pass) -> float:
        return _BRANCH_PASSES * last.plain_work + self.forecast.base_work

    def run_instead_of_branching(self, last: Pass, gains: list[float]) -> bool:
        """Run if that is less work than the two branches. Says if so."""
        subproblem, settings, forecast = self._subproblem, self._settings, self.forecast
        gap, fixed_work = subproblem.dual.gap, self._branch_work(last)
        if not settings.tables or self._notes.exhausted or not self._runs.takes_all_edges:
            return False
        states = forecast.states_for(gap)
        branches = sum(fixed_work + forecast.work_for(gap - _BRANCH_GAIN * g) for g in gains)
        if states > self._most_states or forecast.work_for(gap) > branches:
            return False
        room = min(_LAST_MARGIN * states, _MOST_EXTRAPOLATION * forecast.states)
        target, self._notes.last_run = subproblem.run.best.target, last.total_work
        self._race(room, min(settings.overrun * branches, subproblem.run.patience))
        learned = subproblem.run.best.target < target or self.forecast.states > forecast.states
        self._notes.exhausted = not learned
        return True

    def _affordable(self, slack: float, allowance: float) -> bool:
        states = self.forecast.states_for(slack)
        return states <= self._most_states and self.forecast.state_work(states) <= allowance
