"""The work on one subproblem: bound, thin and tabulate in turn, until it closes or must branch."""

from .._run import log
from .branching import choose_edge
from .cutting import cut, price, price_all_pairs
from .edges import DROPPED, FIXED, FREE
from .relaxation import Certificate, Relaxation
from .tables import run_tables
from .thinning import centre, thin_edges
from .tours import guided_tour, offer_cycle


class Subproblem:
    """The tours that agree with some decisions on edges. Bounds are in the relaxation's fine units.

    The root starts with only some of the pairs of points as edges. Until its `horizon` is beyond
    the target, a better tour might use another pair, so no edge is dropped or fixed for good.
    """

    def __init__(self, relaxation: Relaxation, bound: int, parent: "Subproblem | None") -> None:
        self.relaxation = relaxation
        self.bound = bound
        self.depth: int = parent.depth + 1 if parent else 0
        self._horizon: int | None = None if parent else 0
        self._run = relaxation.run
        self._settings = settings = relaxation.settings
        self._most_pairs = int(settings.sparse_edges * relaxation.size)
        self._effort: int = parent._effort if parent else 1
        self._states: int = parent._states if parent else settings.first_states
        self._game_depth: int = parent._game_depth if parent else 0
        self._table_reach: float = parent._table_reach if parent else settings.first_table_gap
        self._bound_work = self._tour_work = self._table_work = 0

    @property
    def closed(self) -> bool:
        return self.relaxation.budget(self.bound) < 0

    @property
    def gap(self) -> float:
        """In mean edges."""
        return self.relaxation.budget(self.bound) / self.relaxation.mean_edge

    def solve(self) -> list["Subproblem"]:
        """Close the subproblem, or return the two that it branches into."""
        self.relaxation.solve()
        while not self.closed:
            certificate, stalled = self._raise_bound()
            if not self.closed:
                self._improve_tour(certificate)
            if not self.closed:
                self._thin(certificate)
            if not self.closed:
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
            self._run.raise_bound(self.relaxation.whole(self.bound))

    def _close(self) -> None:
        self._record(self._run.upper << self.relaxation.shift)

    def _raise_bound(self) -> tuple[Certificate, bool]:
        """One pass of cutting and pricing. Also says whether it gained little."""
        relaxation, run = self.relaxation, self._run
        work, before = run.context.work, relaxation.objective
        found = True
        for _ in range(self._settings.rounds_per_pass):
            found = relaxation.objective <= run.target and cut(relaxation, self._effort)
            if not found:
                break
        certificate = price(relaxation)
        settled = True
        if self._horizon is not None:
            overall, self._horizon = price_all_pairs(relaxation, certificate.bound, self._most_pairs)
            settled = overall >= certificate.bound
            self._record(overall)
            certificate = price(relaxation)
        centre(relaxation, certificate)
        self._record(certificate.bound)
        self._bound_work += run.context.work - work
        gain = relaxation.objective - before
        stalled = settled and not (found and gain > self._settings.stall * (run.upper - before))
        log.debug(
            "depth %d round %d: gap %.3f, %d edges, %d columns, %d cuts",
            *(self.depth, relaxation.rounds, self.gap),
            *(len(relaxation.ends), len(relaxation.columns), len(relaxation.cuts)),
        )
        return certificate, stalled

    def _improve_tour(self, certificate: Certificate) -> None:
        work = self._run.context.work
        allowed = self._settings.tour_share * self._bound_work - self._tour_work
        if allowed > 0:
            guided_tour(self.relaxation, certificate, allowed)
        self._tour_work += self._run.context.work - work

    def _thin(self, certificate: Certificate, depth: int = 0) -> None:
        relaxation = self.relaxation
        if self._horizon is not None and relaxation.budget(self._horizon) >= 0:
            return
        self._horizon = None
        if not thin_edges(relaxation, certificate, depth):
            self._close()
            return
        self._record(certificate.bound)
        if not self.depth:
            self._run.stats["edges_left"] = len(relaxation.ends)
        if not (relaxation.states == FREE).any():
            offer_cycle(self._run, relaxation.ends)
            self._close()

    def _tabulate(self, certificate: Certificate, stalled: bool) -> None:
        """Run the tables, with more states each time, while that promises to close the gap."""
        settings, context = self._settings, self._run.context
        if not settings.tables or (self.gap > self._table_reach and not stalled):
            return
        while not self.closed and self._table_work <= settings.table_share * self._bound_work:
            work = context.work
            if self._game_depth < settings.elimination_depth and (
                self._states > settings.first_states or self._table_work
            ):
                self._game_depth += 1
                self._thin(certificate, self._game_depth)
                if self.closed:
                    return
            attempt = run_tables(self.relaxation, certificate, self._states)
            self._table_work += context.work - work
            self._record(certificate.bound + attempt.searched + 1)
            budget = self.relaxation.budget(certificate.bound)
            log.debug("tables: %d states search %.3f of %.3f", self._states, attempt.searched/self.relaxation.mean_edge, budget/self.relaxation.mean_edge)
            if attempt.out_of_memory:
                self._states = max(1, self._states // 4)
                return
            reach = attempt.searched / self.relaxation.mean_edge
            self._table_reach = max(reach * settings.hope, 0.6 * budget / self.relaxation.mean_edge)
            if not attempt.truncated or self._states >= settings.most_states:
                return
            if attempt.searched * settings.hope < budget:
                if stalled:
                    self._states = min(2 * self._states, settings.most_states)
                return
            self._states = min(4 * self._states, settings.most_states)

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
        self._game_depth = settings.elimination_depth
        self._thin(certificate, self._game_depth)
        if self.closed:
            return True
        relaxation.solve()
        return relaxation.objective - before > settings.stall * (self._run.upper - before)

    def _branch(self, certificate: Certificate) -> list["Subproblem"]:
        edge = choose_edge(self.relaxation, certificate)
        self._run.stats["branches"] += 1
        children = []
        for relaxation, state in ((self.relaxation.copy(), FIXED), (self.relaxation, DROPPED)):
            states = relaxation.states.copy()
            states[edge] = state
            relaxation.restrict(states)
            relaxation.rounds = min(relaxation.rounds, self._settings.subtour_rounds)
            children.append(Subproblem(relaxation, self.bound, self))
        return children
