"""The work on one subproblem: bound, thin and tabulate in turn, until it closes or must branch."""

from collections.abc import Callable

from ..bound.cutting import cut, price, price_all_pairs
from ..bound.relaxation import Certificate, Relaxation
from ..bound.thinning import centre, thin_edges
from ..run.state import Run, log
from ..support.arrays import Indices
from ..support.edges import DROPPED, FIXED, FREE
from ..tables.forecast import Forecast
from ..tables.schedule import TableSchedule
from ..tours.first import offer_cycle
from ..tours.guided import edges_by_promise, search_tours
from .branch import Branch
from .branching import choose_edge
from .settings import Settings


def solve_branch(run: Run, settings: Settings, branch: Branch) -> list[Branch]:
    if branch.bound > run.target:
        return []
    relaxation = Relaxation.restore(run, settings, branch.snapshot)
    states = relaxation.states.copy()
    states[branch.edge] = branch.state
    relaxation.restrict(states)
    return Subproblem(relaxation, branch.bound, branch.depth, branch.forecast).solve()


class Subproblem:
    """The tours that agree with some decisions on edges. Bounds are in costs.

    The root starts with only some of the pairs of points as edges. Until its `horizon` is beyond
    the target, a better tour might use another pair, so no edge is dropped or fixed for good.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        bound: int,
        depth: int,
        forecast: Forecast,
        delegate: Callable[[Indices, float], None] | None = None,
    ) -> None:
        """`delegate` has other workers search for tours on given edges, with given work."""
        self._delegate = delegate
        self._relaxation, self._bound, self._depth = relaxation, bound, depth
        self._run, self._settings = relaxation.run, relaxation.settings
        self._horizon: int | None = None if depth else bound
        self._tables = TableSchedule(relaxation, forecast, root=not depth)
        self._most_pairs = int(self._settings.sparse_edges * relaxation.size)
        self._effort = 1
        self._game_depth = min(2, self._settings.elimination_depth)
        self._bound_work = self._packed_at = self._pass_work = self._idle_passes = 0
        self._gain = self._tour_credit = 0.0
        self._tour_share = self._settings.tour_share / (1 + depth)

    @property
    def _closed(self) -> bool:
        return self._bound > self._run.target

    def solve(self) -> list[Branch]:
        """Close the subproblem, or return the two that it branches into."""
        self._relaxation.solve()
        while not self._closed:
            certificate, stalled = self._raise_bound()
            if not self._closed:
                self._improve_tour(certificate)
            if not self._closed:
                self._thin(certificate)
            if not self._closed and self._packing_is_due():
                certificate = self._pack(certificate)
            if not self._closed and self._settings.tables:
                self._tabulate(certificate, stalled)
            if stalled and not self._closed and not self._try_harder(certificate):
                return self._branch()
        return []

    def _record(self, bound: int) -> None:
        """Take a bound for the tours on the present edges."""
        if self._horizon is not None:
            bound = min(bound, self._horizon)
        self._bound = max(self._bound, bound)
        if not self._depth:
            self._run.raise_bound(self._bound)

    def _worthwhile_gain(self, certificate: Certificate) -> float:
        """In typical edges, for one pass."""
        settings = self._settings
        if self._depth:
            return settings.branch_stall * certificate.gap
        return settings.stall * min(certificate.gap, settings.wide_gap)

    def _raise_bound(self) -> tuple[Certificate, bool]:
        """One pass of cutting and pricing. Also says whether it gained little."""
        relaxation, run, settings = self._relaxation, self._run, self._settings
        if self._depth:
            price(relaxation)
        work, before, bound = run.context.work, relaxation.objective, self._bound
        found = all(cut(relaxation, self._effort) for _ in range(settings.rounds_per_pass))
        certificate = price(relaxation)
        settled = True
        if self._horizon is not None:
            settled = self._price_all_pairs(certificate)
            certificate = price(relaxation)
        centre(relaxation, certificate)
        self._record(certificate.whole(certificate.bound))
        self._pass_work = run.context.work - work + settings.work_per_pass
        self._bound_work += self._pass_work
        self._gain = (relaxation.objective - before) / relaxation.edge
        # Only a faulty LP claims gains for long that the integer bound does not show.
        self._idle_passes = 0 if self._bound > bound else self._idle_passes + 1
        worthwhile = self._worthwhile_gain(certificate)
        gaining = (
            found and abs(self._gain) > worthwhile and self._idle_passes < settings.idle_passes
        )
        if abs(self._gain) > settings.ample_gain * worthwhile:
            self._effort = max(1, self._effort // 2)
        log.debug(
            "depth %d round %d: gap %.3f, gain %.3f, %d edges, %d columns, %d cuts",
            self._depth,
            relaxation.rounds,
            certificate.gap,
            self._gain,
            len(relaxation.ends),
            len(relaxation.columns),
            len(relaxation.cuts),
        )
        return certificate, settled and not gaining

    def _price_all_pairs(self, certificate: Certificate) -> bool:
        """Returns whether no other pair had a negative reduced cost."""
        relaxation, size = self._relaxation, self._relaxation.size
        affordable = int(self._bound_work / self._settings.work_per_edge)
        overall, horizon = price_all_pairs(
            relaxation, certificate, min(max(self._most_pairs, affordable), 2**29)
        )
        pairs = size * (size - 1) // 2 - len(self._run.instance.forbidden)
        self._horizon = None if len(relaxation.ends) == pairs else certificate.whole(horizon)
        self._record(certificate.whole(overall))
        return overall >= certificate.bound

    def _improve_tour(self, certificate: Certificate) -> None:
        """Each search that finds nothing gets less time than the one before."""
        settings, run = self._settings, self._run
        self._tour_credit += self._tour_share * self._pass_work
        if self._delegate is not None and self._pass_work > settings.delegated_work:
            self._delegate(edges_by_promise(self._relaxation, certificate), self._pass_work / 3)
        elif self._tour_credit > 0:
            work, upper = run.context.work, run.upper
            bound = max(run.lower, certificate.whole(certificate.bound))
            with run.phase("tours"):
                search_tours(
                    run,
                    settings,
                    edges_by_promise(self._relaxation, certificate),
                    self._tour_credit,
                    bound,
                )
            self._tour_credit -= run.context.work - work
            fading = max(
                settings.tour_fading * self._tour_share,
                settings.least_tour_share * settings.tour_share,
            )
            self._tour_share = settings.tour_share if run.upper < upper else fading

    def _packing_is_due(self) -> bool:
        """Packing removes edges that the LP is using, which cuts cannot do. They share the time."""
        settings = self._settings
        cost = settings.work_per_edge * len(self._relaxation.ends) * 1.5 ** (self._game_depth - 2)
        possible = self._horizon is None and 0 < self._game_depth <= settings.elimination_depth
        return possible and self._bound_work - self._packed_at >= cost

    def _pack(self, certificate: Certificate) -> Certificate:
        relaxation = self._relaxation
        edges, self._packed_at = len(relaxation.ends), self._bound_work
        self._thin(certificate, self._game_depth)
        log.debug("packing at depth %d leaves %d edges", self._game_depth, len(relaxation.ends))
        if len(relaxation.ends) >= (1 - self._settings.elimination_yield) * edges:
            self._game_depth += 1
        if self._closed:
            return certificate
        relaxation.solve()
        certificate = price(relaxation)
        centre(relaxation, certificate)
        self._record(certificate.whole(certificate.bound))
        return certificate

    def _thin(self, certificate: Certificate, game_depth: int = 0) -> None:
        relaxation, run = self._relaxation, self._run
        if self._horizon is not None and self._horizon <= run.target:
            return
        self._horizon = None
        possible = thin_edges(relaxation, certificate, game_depth, -1)
        if not self._depth:
            run.stats["edges_left"] = len(relaxation.ends)
            if run.trace is not None:
                run.trace.edges = run.instance.numbered_as_given(relaxation.ends)
        decided = possible and not (relaxation.states == FREE).any()
        if decided:
            offer_cycle(run, relaxation.ends)
        self._record(
            certificate.whole(certificate.bound) if possible and not decided else run.upper
        )

    def _tabulate(self, certificate: Certificate, stalled: bool) -> None:
        settings = self._settings
        allowance = self._pass_work * (
            settings.stalled_table_share if stalled else settings.table_share
        )
        self._record(
            self._tables.consider(
                certificate, allowance, self._bound_work, self._gain, may_thin=self._horizon is None
            )
        )

    def _try_harder(self, certificate: Certificate) -> bool:
        """After a stall, turn to something stronger. Returns False if only branching is left."""
        relaxation, settings = self._relaxation, self._settings
        most_effort = 1 if self._depth else settings.most_effort
        if self._horizon is not None:
            self._most_pairs = min(4 * self._most_pairs, 2**29)
        if self._horizon is not None or self._effort < most_effort:
            self._effort = min(2 * self._effort, most_effort)
            return True
        deepest = min(
            settings.elimination_depth,
            settings.branch_elimination_depth if self._depth else settings.elimination_depth,
        )
        while self._game_depth <= deepest:
            before = relaxation.objective
            certificate = self._pack(certificate)
            if (
                self._closed
                or relaxation.objective - before
                > self._worthwhile_gain(certificate) * relaxation.edge
            ):
                return True
        return not (relaxation.states == FREE).any()

    def _branch(self) -> list[Branch]:
        edge, estimates = choose_edge(self._relaxation)
        self._run.stats["branches"] += 1
        snapshot = self._relaxation.snapshot()
        return [
            Branch(
                snapshot, edge, state, self._bound, estimate, self._depth + 1, self._tables.forecast
            )
            for state, estimate in zip((DROPPED, FIXED), estimates, strict=True)
        ]
