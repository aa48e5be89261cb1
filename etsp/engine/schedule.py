"""Deciding when to run the tables, and with how many states."""

from collections.abc import Callable

from .._run import log
from .forecast import Forecast
from .relaxation import Certificate, Relaxation
from .tables import Effort, run_tables
from .thinning import thin_edges


class TableSchedule:
    """There are two kinds of run. A *proof* has room for every state within the budget. A *beam*
    keeps few states; it proves little, but it usually finds the optimal tour."""

    def __init__(
        self, relaxation: Relaxation, forecast: Forecast, record: Callable[[int], None], root: bool
    ) -> None:
        """`record` is told each bound on the relaxation's tours, in costs."""
        self.forecast = forecast
        self._relaxation, self._settings, self._record = relaxation, relaxation.settings, record
        self._beam = self._settings.first_beam if root else 0
        self._beam_gap = float("inf")
        self._tried_at = 0

    def consider(
        self, certificate: Certificate, allowance: float, spent: int, gain: float, may_thin: bool
    ) -> bool:
        """Run the tables if that should take at most `allowance` work. Returns True if they closed.

        `spent` is the work on the bound so far, and `gain` is the last rise of the LP, in typical edges.
        """
        settings, run = self._settings, self._relaxation.run
        for _ in range(settings.runs_per_pass):
            gap = certificate.gap
            # The best tour may be poor, but the progress of the cuts hints at the true gap too.
            likely = min(gap, settings.gain_to_gap * abs(gain))
            target = run.target
            if self._affordable(gap, allowance):
                states = max(
                    settings.state_margin * self.forecast.states_for(gap), settings.first_states
                )
                searched, self._tried_at = self._prove(certificate, states, may_thin), spent
            elif self._worth_a_try(gap, spare := settings.trial_share * (spent - self._tried_at)):
                searched, self._tried_at = (
                    self._prove(certificate, self.forecast.states_within(spare), may_thin),
                    spent,
                )
            elif (
                self._beam
                and likely < self._beam_gap / settings.beam_spacing
                and self._affordable(likely, allowance)
            ):
                self._beam_gap = likely
                searched = self._search(certificate)
                if run.target == target and searched < certificate.budget:
                    return False
            else:
                return False
            self._record(certificate.whole(certificate.bound + searched + 1))
            if searched >= certificate.budget:
                run.stats["closed_by_tables"] += 1
                return True
        return False

    def _affordable(self, slack: float, allowance: float) -> bool:
        states = self.forecast.states_for(slack)
        return (
            states <= self._settings.most_states and self.forecast.state_work(states) <= allowance
        )

    def _worth_a_try(self, gap: float, work: float) -> bool:
        """The forecast is rough, so a share of the work goes to runs that it expects to fail."""
        forecast = self.forecast
        return work >= forecast.base_work and gap <= self._settings.trial_reach * forecast.reach_of(
            forecast.states_within(work)
        )

    def _search(self, certificate: Certificate) -> int:
        settings = self._settings
        slack = int(
            settings.beam_reach * self.forecast.reach_of(settings.first_states) * certificate.edge
        )
        attempt = run_tables(
            self._relaxation, certificate, Effort(self._beam, float("inf"), 0), slack
        )
        log.debug("a beam of %d states leaves a gap of %.3f", self._beam, certificate.gap)
        self._beam = min(2 * self._beam, settings.last_beam)
        return attempt.searched

    def _prove(self, certificate: Certificate, states: float, may_thin: bool) -> int:
        settings, relaxation, forecast = self._settings, self._relaxation, self.forecast
        states = int(min(states, settings.most_states)) or 1
        weight = (
            forecast.state_work(min(forecast.states_for(certificate.gap), states))
            / forecast.base_work
        )
        if may_thin and weight >= settings.elimination_weight:
            depth = min(settings.elimination_depth, 3)
            if not thin_edges(relaxation, certificate, depth, settings.elimination_least):
                return max(certificate.budget, 0)
        gap = certificate.gap
        attempt = run_tables(
            relaxation, certificate, Effort(states, settings.overreach, weight), certificate.budget
        )
        reach = attempt.searched / certificate.edge
        log.debug("tables of up to %d states search %.3f of %.3f", attempt.largest, reach, gap)
        if attempt.searched < certificate.budget:
            self.forecast = Forecast(relaxation.size, states, min(max(reach, gap / 2), 0.9 * gap))
        elif attempt.largest > settings.first_states or attempt.largest < forecast.states_for(gap):
            self.forecast = Forecast(
                relaxation.size, max(attempt.largest, settings.first_beam), gap
            )
        return attempt.searched
