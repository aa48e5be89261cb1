"""One run of the separator tables on a relaxation."""

from dataclasses import dataclass

import numpy as np

from .._core.bound import NO_BOUND, thin
from .._core.support import Graph
from .._core.tables import tabulate
from ..bound.relaxation import Certificate, Relaxation
from ..separators.hierarchy import plan_hierarchy, plan_without_geometry
from ..support.arrays import Indices, Integers, States
from ..support.edges import DROPPED, FREE
from ..tours.first import offer_cycle

_PLANNING = ((1, 2, 0), (4, 4, 0), (10, 12, 1), (float("inf"), 12, 2))
"""Below each weight: the candidates for a separator, and the depth of the packing game."""
_WEIGHT_PER_HIERARCHY = 20
_MOST_HIERARCHIES = 8


@dataclass(frozen=True)
class Effort:
    states: int
    """A larger table keeps only its most promising states."""
    overreach: float
    """After that, the run goes on to this multiple of the slack that it can still prove."""
    weight: float
    """The expected work, in runs whose tables stay small. It decides how much planning pays."""


@dataclass(frozen=True)
class Attempt:
    searched: int
    """No optimal tour within the target has this much slack or less; -1 if nothing is proved."""
    largest: int = 0


def run_tables(
    relaxation: Relaxation, certificate: Certificate, effort: Effort, most_slack: int
) -> Attempt:
    """Search the tours within the budget, on as many edges as the tables can cope with."""
    run, settings = relaxation.run, relaxation.settings
    if certificate.bound <= NO_BOUND:
        return Attempt(-1)
    reach = budget = min(certificate.budget, most_slack)
    most_edges = int(settings.table_edges * relaxation.size)
    if len(certificate.reduced) > most_edges:
        reach = min(reach, max(0, int(np.partition(certificate.reduced, most_edges)[most_edges])))
    states = relaxation.states.copy()
    with run.phase("thinning"):
        if not thin(relaxation.graph, certificate.reduced, reach, states):
            return Attempt(reach)
        remains = states != DROPPED
        graph = Graph(run.context, relaxation.size, relaxation.ends[remains])
        reduced, states = certificate.reduced[remains], states[remains]
        bound = certificate.duals.bound(reduced, states)
    lift = bound - certificate.bound
    if lift > budget:
        return Attempt(reach)
    candidates, exchange_depth = next(row[1:] for row in _PLANNING if effort.weight < row[0])
    try:
        with run.phase("separators"):
            children = _plan(relaxation, graph, reduced, states, reach, candidates, effort.weight)
        with run.phase("tables"):
            used, outcome = tabulate(
                run.instance.pruning_costs,
                graph,
                relaxation.costs[remains],
                reduced,
                states,
                certificate.duals,
                children,
                bound=bound,
                budget=budget - lift,
                step=run.instance.step(run.lower),
                most_states=effort.states,
                overreach=effort.overreach,
                most_work=settings.work_per_state * max(effort.states, 100) * relaxation.size,
                exchange_depth=exchange_depth if settings.packing else -1,
                reduce_ends=settings.reduce_ends,
            )
    except MemoryError:
        run.context.check()  # The caller's progress function may have raised it.
        run.stats["tables_out_of_memory"] += 1
        return Attempt(-1)
    stats = run.stats
    stats["table_runs"] += 1
    stats["table_states"] += outcome["states"]
    stats["removed_by_reduce"] += outcome["removed_by_reduce"]
    stats["removed_by_packing"] += outcome["removed_by_exchanges"]
    stats["largest_table"] = max(stats["largest_table"], outcome["largest_table"])
    stats["largest_separator"] = max(stats["largest_separator"], outcome["widest_boundary"])
    if run.trace is not None and not run.stats["branches"]:
        run.trace.hierarchy = run.instance.numbered_as_given(graph.ends), children
        if not run.stats["edges_left"]:
            run.trace.edges = run.trace.hierarchy[0]
    if used is not None:
        offer_cycle(run, graph.ends[used])
    searched = -1 if outcome["searched"] < 0 else min(reach, outcome["searched"] + lift)
    return Attempt(searched, outcome["largest_table"])


def _plan(
    relaxation: Relaxation,
    graph: Graph,
    reduced: Integers,
    states: States,
    reach: int,
    candidates: int,
    weight: float,
) -> Indices:
    run, settings = relaxation.run, relaxation.settings
    uncertainty = np.exp(np.abs(reduced) * (-settings.uncertainty_decay / (reach + 1))) * (
        states == FREE
    )
    if not settings.geometric_separators:
        return plan_without_geometry(graph, relaxation.size, uncertainty)
    return plan_hierarchy(
        graph,
        run.instance.positions,
        uncertainty,
        run.random,
        leaf_size=settings.leaf_size,
        candidates=candidates,
        attempts=max(1, int(min(weight / _WEIGHT_PER_HIERARCHY, _MOST_HIERARCHIES))),
    ).children
