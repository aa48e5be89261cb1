"""Deciding when to run the tables, and with how many states."""

from ..bound.relaxation import Certificate, Relaxation
from ..bound.thinning import thin_edges
from ..run.state import log
from .forecast import Forecast
from .tabulate import Effort, run_tables


class TableSchedule:
    """There are two kinds of run. A *proof* has room for every state within the budget. A *beam*
    keeps few states; it proves little, but it usually finds the optimal tour."""

    def __init__(self, relaxation: Relaxation, forecast: Forecast, root: bool) -> None:
        self.forecast = forecast
        self._relaxation, self._settings = relaxation, relaxation.settings
        self._beam = self._settings.first_beam if root else 0
        self._tried_at = self._beam_work = 0
        self._beam_reach = self._settings.beam_reach

    def consider(
        self, certificate: Certificate, allowance: float, spent: int, gain: float, may_thin: bool
    ) -> int:
        """Run the tables if that should take at most `allowance` work. Returns a bound in costs.

        `spent` is the work on the bound so far, and `gain` the LP's last rise in typical edges.
        """
        settings, run = self._settings, self._relaxation.run
        bound = certificate.bound
        for _ in range(settings.runs_per_pass):
            gap, target = certificate.gap, run.target
            # The best tour may be poor, but the progress of the cuts hints at the true gap too.
            likely = min(gap, settings.gain_to_gap * abs(gain))
            spare = settings.trial_share * (spent - self._tried_at)
            beam_due = self._beam and self._beam_work <= settings.beam_share * spent
            if affordable := self._affordable(gap, allowance):
                states = max(
                    settings.state_margin * self.forecast.states_for(gap), settings.first_states
                )
                searched, self._tried_at = self._prove(certificate, states, may_thin), spent
            elif beam_due and self._affordable(likely, allowance):
                searched = self._search(certificate)
            elif self._worth_a_try(gap, spare):
                states = self.forecast.states_within(spare)
                searched, self._tried_at = self._prove(certificate, states, may_thin), spent
            else:
                break
            bound = max(bound, certificate.bound + searched + 1)
            if searched >= certificate.budget:
                run.stats["closed_by_tables"] += 1
                break
            if run.target == target and not affordable:
                break
        return certificate.whole(bound)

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
        settings, context = self._settings, self._relaxation.run.context
        work = context.work
        slack = int(
            self._beam_reach * self.forecast.reach_of(settings.first_states) * certificate.edge
        )
        attempt = run_tables(
            self._relaxation, certificate, Effort(self._beam, float("inf"), 0), slack
        )
        log.debug("a beam of %d states leaves a gap of %.3f", self._beam, certificate.gap)
        self._beam_work += context.work - work
        self._beam_reach *= settings.beam_widening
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
        # On only some of the edges a run cannot close the gap, however many states it has.
        partial = (
            certificate.reduced <= certificate.budget
        ).sum() > settings.table_edges * relaxation.size
        if partial:
            states = min(states, settings.first_states)
        attempt = run_tables(
            relaxation, certificate, Effort(states, 1.0, weight), certificate.budget
        )
        reach = attempt.searched / certificate.edge
        log.debug("tables of up to %d states search %.3f of %.3f", attempt.largest, reach, gap)
        if attempt.searched < certificate.budget:
            self.forecast = Forecast(
                relaxation.size, states, min(max(reach, gap / (4 if partial else 2)), 0.9 * gap)
            )
        elif attempt.largest > settings.first_states or attempt.largest < forecast.states_for(gap):
            self.forecast = Forecast(
                relaxation.size, max(attempt.largest, settings.first_beam), gap
            )
        return attempt.searched
