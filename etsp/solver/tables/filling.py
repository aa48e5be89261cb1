"""Filling the tables of a given hierarchy, on the edges of least reduced cost."""

from dataclasses import dataclass

from ..._core.bound import thin
from ..._core.support import Graph
from ..._core.tables import tabulate
from ...support.arrays import Indices, Integers, States
from ...support.edges import DROPPED
from ..bound.subproblem import Subproblem
from ..run.proof import records
from ..run.proof.log import Steps
from .settings import TableSettings


@dataclass(frozen=True)
class Attempt:
    searched: int
    """No optimal tour within the target has this much slack or less; -1 if nothing is proved."""
    largest: int = 0
    work: int = 0
    """Without the planning."""
    steps: Steps = ()
    """In a certified run: what proves that, after the duals."""
    too_wide: bool = False
    """Whether the graph gave no hierarchy that is of any use."""
    is_complete: bool = False
    """Whether it searched all of the budget that it was asked to."""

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
    def within(cls, subproblem: Subproblem, reach: int) -> "Edges | None":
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

    def fill(
        self,
        settings: TableSettings,
        children: Indices,
        *,
        room: int,
        most_work: float,
        exchange_depth: int,
        share: float = 1,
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
        )
