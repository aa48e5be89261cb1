"""Filling the tables of a given hierarchy, on the edges of least reduced cost."""

from dataclasses import dataclass

import numpy as np

from ..._core.bound import NO_BOUND, thin
from ..._core.support import Graph
from ..._core.tables import tabulate
from ...support.arrays import Floats, Indices, Integers, States
from ...support.edges import DROPPED, FREE
from ..bound.subproblem import Subproblem
from ..run.proof import records
from ..run.proof.log import Steps
from .settings import TableSettings

_TIED_EXCESS = 2
"""Times as many edges as were asked for. Only ties leave more, and then planning is in vain."""
_DECAY_BY_SIZE = {300: 5.0, 1500: 12.0}
"""An edge's uncertainty is exp(-decay * its share of the budget), since few states can afford it.
Between these sizes the decay grows, because ever more of the budget is spent in other regions."""


def has_few_edges(subproblem: Subproblem, per_point: int) -> bool:
    """Within its budget. On only some of those, no room lets the tables close the gap."""
    dual = subproblem.dual
    return bool((dual.reduced <= dual.budget).sum() <= per_point * subproblem.relaxation.size)


@dataclass(frozen=True)
class Attempt:
    searched: int
    """No optimal tour within the target has this much slack or less; -1 if nothing is proved."""
    largest: int = 0
    work: int = 0
    """Without the planning."""
    steps: Steps = ()
    """In a certified run: what proves that, after the duals."""
    is_complete: bool = False
    """Whether it searched all of the budget that it was asked to."""
    work_on_edges: int = 0
    """The part of the work that hardly grows with the room."""

    def share_of(self, subproblem: Subproblem) -> float:
        """Of its budget, that is searched."""
        return (self.searched + 1) / (max(subproblem.dual.budget, 0) + 1)

    def record(self, subproblem: Subproblem) -> None:
        dual = subproblem.dual
        subproblem.record(dual.whole(dual.bound + self.searched + 1), dual, self.steps)
        subproblem.run.stats["closed_by_tables"] += subproblem.closed


@dataclass(frozen=True)
class Edges:
    """Those that hold all of a subproblem's tours with a slack of at most `reach`."""

    subproblem: Subproblem
    reach: int
    graph: Graph
    costs: Integers
    reduced: Integers
    states: States
    lift: int
    """The slack that every tour on them has."""

    @classmethod
    def of_least_slack(cls, subproblem: Subproblem, per_point: int) -> "Edges | Attempt":
        """About so many at most. If there is nothing to tabulate, it returns what that proves."""
        dual, most = subproblem.dual, per_point * subproblem.relaxation.size
        if dual.bound <= NO_BOUND:
            return Attempt(-1)
        reach = dual.budget
        if len(dual.reduced) > most:
            reach = min(reach, max(0, int(np.partition(dual.reduced, most)[most])))
        edges = cls._within(subproblem, reach)
        if edges is None:
            return Attempt(reach)
        return edges if len(edges.reduced) <= _TIED_EXCESS * most else Attempt(-1)

    @classmethod
    def _within(cls, subproblem: Subproblem, reach: int) -> "Edges | None":
        """`None` if there is no such tour."""
        run, relaxation, dual = subproblem.run, subproblem.relaxation, subproblem.dual
        states = relaxation.states.copy()
        with run.clock.phase("thinning"):
            if not thin(relaxation.graph, dual.reduced, reach, states):
                return None
            remains = states != DROPPED
            graph = Graph(run.context, relaxation.size, relaxation.ends[remains])
            reduced, states = dual.reduced[remains], states[remains]
            lift = dual.duals.bound(reduced, states) - dual.bound
        if lift > dual.budget:
            return None
        return cls(subproblem, reach, graph, relaxation.costs[remains], reduced, states, lift)

    def uncertainty(self, least_decay: float) -> Floats:
        """Of each edge, as a planner takes it."""
        sizes, decays = zip(*_DECAY_BY_SIZE.items(), strict=True)
        decay = max(np.interp(self.graph.points, sizes, decays), least_decay)
        fading = np.exp(np.abs(self.reduced) * (-decay / (self.reach + 1)))
        return np.where(self.states == FREE, fading, 0.0)

    def fill(
        self,
        settings: TableSettings,
        children: Indices,
        *,
        room: int,
        most_work: float,
        exchange_depth: int,
        share: float = 1,
        moves: bool = False,
    ) -> Attempt:
        """It searches this `share` of the budget."""
        run, dual, graph = self.subproblem.run, self.subproblem.dual, self.graph
        whole = max(dual.budget - self.lift, 0)
        budget, began = whole if share == 1 else int(share * whole), run.context.work
        with run.clock.phase("tables"):
            used, outcome, floors = tabulate(
                run.instance.pruning_costs,
                graph,
                self.costs,
                self.reduced,
                self.states,
                dual.duals,
                children,
                bound=dual.bound + self.lift,
                budget=budget,
                step=run.instance.step(run.best.lower),
                first_states=settings.first_room,
                most_states=room,
                most_work=int(max(most_work, 1)),
                exchange_depth=exchange_depth if settings.exchange_pruning else -1,
                reduce_ends=settings.reduce_ends,
                lookahead_from=settings.lookahead_from,
                moves=moves and settings.exchange_pruning,
                hinted=run.proof.certifies,
                stops=run.instance.stops,
            )
        run.count_tables(outcome)
        if run.trace is not None and not run.stats["branches"]:
            run.trace.hierarchy = run.instance.reductions.points_back(graph.ends), children
            if not run.stats["edges_left"]:
                run.trace.edges = run.trace.hierarchy[0]
        if used is not None:
            run.best.offer_cycle(graph.ends[used])
        slack, work = outcome["searched"], run.context.work - began
        return Attempt(
            searched=-1 if slack < 0 else min(self.reach, slack + self.lift),
            largest=outcome["largest_table"],
            work=work,
            steps=run.proof.step(lambda: records.tables(graph.ends, children, floors, work)),
            is_complete=slack >= budget,
            work_on_edges=outcome["work_on_edges"],
        )
