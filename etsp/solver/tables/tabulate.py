"""One run of the separator tables on a relaxation: choosing its edges and its hierarchy."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..bound.subproblem import Subproblem
from ..separators.hierarchy import POLISHING_PASSES, Plan, plan_hierarchy
from ..separators.ordering import BUDGETED, plan_from_graph
from .filling import Attempt, Edges
from .settings import TableSettings

EDGES_PER_POINT = 8
"""A run takes no more, least reduced cost first. A denser graph has no narrow separators."""
_PILOT_SHARE = 0.6
"""Of the budget. With less, a pilot's work says little of the whole run's."""
_PILOT_RATIO = 20
"""Times a pilot's work: about that of the whole run."""
_PILOTING = 0.3
"""Of the whole run's work on the best hierarchy so far: what all the pilots may take."""


class _Planning(NamedTuple):
    """All cost the same whatever the tables do, so they pay only where those are large."""

    below_weight: float
    candidates: int
    """For a separator."""
    exchange_depth: int
    passes: int = POLISHING_PASSES


_PLANNINGS = (
    _Planning(below_weight=1, candidates=2, exchange_depth=0, passes=5),
    _Planning(below_weight=4, candidates=4, exchange_depth=0),
    _Planning(below_weight=10, candidates=12, exchange_depth=1),
    _Planning(below_weight=math.inf, candidates=12, exchange_depth=2),
)


@dataclass(frozen=True)
class Effort:
    states: int
    """A larger table keeps only the states that could end with the least slack."""
    weight: float
    """The expected work, in runs whose tables stay small. It decides how much planning pays."""
    annealing: int = 0
    """The work for improving the hierarchy at random."""
    most_work: float = math.inf
    """After it the run gives up, and keeps what its finished passes have proved."""
    pilots: int = 0
    """Up to so many hierarchies are first tried on part of the budget."""


def run_tables(subproblem: Subproblem, settings: TableSettings, effort: Effort) -> Attempt:
    """Search the tours within the budget, on as many edges as the tables can cope with."""
    run, edges = subproblem.run, Edges.of_least_slack(subproblem, EDGES_PER_POINT)
    if isinstance(edges, Attempt):
        return edges
    try:
        search = _Search(edges, settings, effort)
        return search.after_pilots() if effort.pilots else search.at_once()
    except MemoryError:
        run.context.check()  # The caller's progress function may have raised it.
        run.stats["tables_out_of_memory"] += 1
        return Attempt(-1)


class _Search:
    def __init__(self, edges: Edges, settings: TableSettings, effort: Effort) -> None:
        self._edges, self._settings, self._effort = edges, settings, effort
        self._run = run = edges.subproblem.run
        self._planning = next(each for each in _PLANNINGS if effort.weight < each.below_weight)
        self._uncertainty = edges.uncertainty(settings.least_decay)
        self._end = run.context.work + run.clock.longest_step

    def at_once(self) -> Attempt:
        plan = self._plan()
        return Attempt(-1) if plan is None else self._fill(plan, self._effort.states)

    def after_pilots(self) -> Attempt:
        """Hierarchies of the same width differ tenfold in their work, and a pilot shows that. If
        none promises a run that is worth its work, that is not begun."""
        subproblem, context, settings = self._edges.subproblem, self._run.context, self._settings
        worth = self._most_work(settings.most_states) / settings.overrun
        began, least, best = context.work, worth / _PILOT_RATIO, None
        for _ in range(self._effort.pilots):
            if (plan := self._plan()) is None:
                break
            pilot = self._edges.fill(
                settings,
                plan.children,
                room=settings.most_states,
                most_work=least,
                exchange_depth=0,
                share=_PILOT_SHARE,
            )
            if subproblem.dual.budget <= pilot.searched:  # It has found a better tour.
                return pilot
            if pilot.is_complete:
                least, best = pilot.work, plan
            if context.work - began > _PILOTING * _PILOT_RATIO * least:
                break
        return Attempt(-1) if best is None else self._fill(best, settings.most_states)

    def _most_work(self, room: int) -> float:
        by_states = self._settings.work_per_state * max(room, 100) * self._run.instance.size
        return min(by_states, self._effort.most_work, self._end - self._run.context.work)

    def _fill(self, plan: Plan, room: int) -> Attempt:
        return self._edges.fill(
            self._settings,
            plan.children,
            room=room,
            most_work=self._most_work(room),
            exchange_depth=self._planning.exchange_depth,
        )

    def _plan(self) -> Plan | None:
        run, edges, settings, effort = self._run, self._edges, self._settings, self._effort
        with run.clock.phase("separators"):
            if not settings.geometric_separators:
                return plan_from_graph(edges.graph, self._uncertainty, BUDGETED, effort.annealing)
            return plan_hierarchy(
                edges.graph,
                run.instance.positions,
                self._uncertainty,
                run.random,
                leaf_size=settings.leaf_size,
                candidates=self._planning.candidates,
                passes=self._planning.passes,
                annealing=effort.annealing,
            )
