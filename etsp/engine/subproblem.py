"""The work on one subproblem: bound, thin and tabulate in turn, until it closes or must branch."""

from .._run import log
from .branching import choose_edge
from .cutting import cut, price, price_all_pairs
from .._edges import DROPPED, FIXED, FREE
from .forecast import Forecast
from .relaxation import Certificate, Relaxation
from .tables import run_tables
from .thinning import centre, thin_edges
from .._start import offer_cycle
from .tours import guided_tour


class Subproblem:
    """The tours that agree with some decisions on edges. Bounds are in costs.

    The root starts with only some of the pairs of points as edges. Until its `horizon` is beyond
    the target, a better tour might use another pair, so no edge is dropped or fixed for good.
    """

    def __init__(self, relaxation: Relaxation, bound: int, parent: "Subproblem | None") -> None:
        self.relaxation = relaxation
        self.bound = bound
        self.depth: int = parent.depth + 1 if parent else 0
        self._horizon: int | None = None if parent else bound
        self._run = run = relaxation.run
        self._settings = settings = relaxation.settings
        self._most_pairs = int(settings.sparse_edges * relaxation.size)
        self._effort: int = parent._effort if parent else 1
        self._forecast: Forecast = (
            parent._forecast
            if parent
            else Forecast.prior(relaxation.size, run.instance.positions.shape[1], settings)
        )
        self._bound_work = self._tour_work = self._pass_work = 0
        self._gain = 0.0
        self._idle = 0
        self._beam = settings.first_beam
        self._searched = False

    @property
    def closed(self) -> bool:
        return self.bound > self._run.target

    def solve(self) -> list["Subproblem"]:
        """Close the subproblem, or return the two that it branches into."""
        self.relaxation.solve()
        while not self.closed:
            certificate, stalled = self._raise_bound()
            if not self.closed:
                self._improve_tour(certificate)
            if not self.closed:
                self._thin(certificate)
            if not self.closed and self._settings.tables:
                self._tabulate(certificate, stalled)
            if stalled and not self.closed and not self._try_harder(certificate):
                return self._branch(certificate)
        return []

    def _record(self, bound: int) -> None:
        """Take a bound for the tours on the present edges."""
        if self._horizon is not None:
            bound = min(bound, self._horizon)
        self.bound = max(self.bound, bound)
        if not self.depth:
            self._run.raise_bound(self.bound)

    def _close(self) -> None:
        self._record(self._run.upper)

    def _raise_bound(self) -> tuple[Certificate, bool]:
        """One pass of cutting and pricing. Also says whether it gained little."""
        relaxation, run, settings = self.relaxation, self._run, self._settings
        work, before, bound = run.context.work, relaxation.objective, self.bound
        found = all(cut(relaxation, self._effort) for _ in range(settings.rounds_per_pass))
        certificate = price(relaxation)
        settled = True
        if self._horizon is not None:
            overall, horizon = price_all_pairs(relaxation, certificate, self._most_pairs)
            settled = overall >= certificate.bound
            self._horizon = certificate.whole(horizon)
            if 2 * (len(relaxation.ends) + len(run.instance.forbidden)) == relaxation.size * (relaxation.size - 1):
                self._horizon = None
            self._record(certificate.whole(overall))
            certificate = price(relaxation)
        centre(relaxation, certificate)
        self._record(certificate.whole(certificate.bound))
        self._pass_work = run.context.work - work + settings.work_per_pass
        self._bound_work += self._pass_work
        self._gain = (relaxation.objective - before) / relaxation.edge
        enough = settings.stall * min(certificate.gap, settings.wide_gap)
        self._idle = 0 if self.bound > bound else self._idle + 1
        stalled = settled and not (found and abs(self._gain) > enough and self._idle < settings.idle_passes)
        log.debug(
            "depth %d round %d: gap %.3f, gain %.3f, %d edges, %d columns, %d cuts",
            *(self.depth, relaxation.rounds, certificate.gap, self._gain),
            *(len(relaxation.ends), len(relaxation.columns), len(relaxation.cuts)),
        )
        return certificate, stalled

    def _improve_tour(self, certificate: Certificate) -> None:
        work = self._run.context.work
        share = self._settings.tour_share / (1 + self.depth)
        allowed = share * self._bound_work - self._tour_work
        if allowed > 0:
            guided_tour(self.relaxation, certificate, allowed)
        self._tour_work += self._run.context.work - work

    def _thin(self, certificate: Certificate, depth: int = 0, least: float = 0) -> None:
        relaxation = self.relaxation
        if self._horizon is not None and self._horizon <= self._run.target:
            return
        self._horizon = None
        if not thin_edges(relaxation, certificate, depth, least):
            self._close()
            return
        self._record(certificate.whole(certificate.bound))
        if not self.depth:
            self._run.stats["edges_left"] = len(relaxation.ends)
        if not (relaxation.states == FREE).any():
            offer_cycle(self._run, relaxation.ends)
            self._close()

    def _affordable(self, slack: float, stalled: bool) -> bool:
        """Whether tables that search this slack are better value than more cuts or a branch."""
        settings, forecast = self._settings, self._forecast
        states = forecast.states_for(slack)
        patience = settings.stalled_table_share if stalled else settings.table_share
        return states <= settings.most_states and (
            forecast.state_work(states) <= patience * self._pass_work
        )

    def _tabulate(self, certificate: Certificate, stalled: bool) -> None:
        settings, relaxation = self._settings, self.relaxation
        for _ in range(settings.runs_per_pass):
            gap = certificate.gap
            # The best tour may be poor, but the cuts' progress hints at the true gap as well.
            proved = (self.bound - certificate.whole(certificate.bound)) / relaxation.edge
            likely = min(gap, max(settings.gain_to_gap * abs(self._gain), 1.5 * proved))
            if self._affordable(gap, stalled):
                self._prove(certificate, gap)
            elif self._affordable(likely, stalled) and not self.depth and (stalled or not self._searched):
                self._searched = True
                upper = self._run.upper
                slack = min(gap, settings.beam_reach * self._forecast.reach_of(3000))
                attempt = run_tables(relaxation, certificate, self._beam, 1e9, int(slack * certificate.edge) + 1, 0)
                self._record(certificate.whole(certificate.bound + attempt.searched + 1))
                self._run.stats["closed_by_tables"] += self.closed
                log.debug("beam %d: gap %.3f", self._beam, certificate.gap)
                self._beam = min(2 * self._beam, settings.last_beam)
                if self.closed or self._run.upper == upper:
                    return
                self._thin(certificate)
            else:
                return
            if self.closed:
                return

    def _prove(self, certificate: Certificate, gap: float) -> None:
        settings, relaxation, forecast = self._settings, self.relaxation, self._forecast
        expected = forecast.states_for(gap)
        weight = forecast.state_work(expected) / forecast.base_work
        if weight > settings.elimination_weight:
            self._thin(certificate, settings.elimination_depth, settings.elimination_least)
            if self.closed:
                return
        states = int(min(max(settings.state_margin * expected, settings.first_states), settings.most_states))
        budget = certificate.budget
        attempt = run_tables(relaxation, certificate, states, settings.overreach, budget, weight)
        self._record(certificate.whole(certificate.bound + attempt.searched + 1))
        reach = max(attempt.searched / certificate.edge, gap / 2)
        log.debug("tables: %d states (%d) search %.3f of %.3f, largest %d", states, expected, attempt.searched / certificate.edge, gap, attempt.largest)
        self._run.stats["closed_by_tables"] += self.closed
        if not self.closed:
            self._forecast = Forecast(relaxation.size, states, min(reach, 0.9 * gap))
        elif attempt.largest > settings.first_states:
            self._forecast = Forecast(relaxation.size, attempt.largest, gap)

    def _try_harder(self, certificate: Certificate) -> bool:
        """After a stall, turn to something stronger. Returns False if only branching is left."""
        relaxation, settings = self.relaxation, self._settings
        if self._horizon is not None:
            self._most_pairs = min(4 * self._most_pairs, 2**29)
            self._effort = min(2 * self._effort, settings.most_effort)
            return True
        if self._effort < settings.most_effort:
            self._effort *= 2
            return True
        before = relaxation.objective
        self._thin(certificate, settings.elimination_depth + (not self.depth), -1)
        if self.closed:
            return True
        relaxation.solve()
        gain = (relaxation.objective - before) / relaxation.edge
        return gain > settings.stall * min(certificate.gap, settings.wide_gap)

    def _branch(self, certificate: Certificate) -> list["Subproblem"]:
        edge = choose_edge(self.relaxation, certificate)
        self._run.stats["branches"] += 1
        children = []
        for relaxation, state in ((self.relaxation.copy(), FIXED), (self.relaxation, DROPPED)):
            states = relaxation.states.copy()
            states[edge] = state
            relaxation.restrict(states)
            relaxation.rounds = 0
            children.append(Subproblem(relaxation, self.bound, self))
        return children
