"""One run of the separator tables on a relaxation."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Indices, Integers, States
from .._core.bound import thin
from .._core.context import Graph
from .._core.tables import tabulate
from .._run import log
from ..separators.hierarchy import plan_hierarchy
from .._edges import DROPPED, FREE
from .relaxation import Certificate, Relaxation
from .._start import offer_cycle


@dataclass(frozen=True)
class Attempt:
    searched: int
    """No optimal tour within the target has this much slack or less; -1 if nothing is proved."""
    largest: int = 0


def run_tables(relaxation: Relaxation, certificate: Certificate, most_states: int, overreach: float, most_slack: int, weight: float) -> Attempt:
    """Search the tours within the budget, on as many edges as the tables can cope with.

    A table that would be larger than `most_states` keeps its most promising states. The run then
    proves less, and serves as a search for a better tour.
    """
    run, settings = relaxation.run, relaxation.settings
    budget = certificate.budget
    reach = budget = min(budget, most_slack)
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
    if bound - certificate.bound > budget:
        return Attempt(reach)
    with run.phase("separators"):
        children = _plan(relaxation, graph, reduced, states, reach, weight)
    with run.phase("tables"):
        try:
            used, outcome = tabulate(
                run.instance.exchange_costs,
                graph,
                relaxation.costs[remains],
                reduced,
                states,
                certificate.duals,
                children,
                bound=bound,
                budget=max(-1, budget + certificate.bound - bound),
                step=run.instance.step(run.lower),
                most_states=most_states,
                overreach=overreach,
                most_work=settings.work_per_state * most_states * relaxation.size,
                packing_depth=min(settings.packing_depth, 0 if weight < 2 else 1 if weight < 10 else 2),
                reduce_ends=settings.reduce_ends,
            )
        except MemoryError:
            run.stats["tables_out_of_memory"] += 1
            return Attempt(-1)
    if used is not None:
        offer_cycle(run, graph.ends[used])
    stats = run.stats
    stats["table_runs"] += 1
    stats["table_states"] += outcome["states"]
    stats["removed_by_reduce"] += outcome["removed_by_reduce"]
    stats["removed_by_packing"] += outcome["removed_by_packing"]
    stats["largest_table"] = max(stats["largest_table"], outcome["largest_table"])
    stats["largest_separator"] = max(stats["largest_separator"], outcome["widest_boundary"])
    if outcome["searched"] < 0:
        return Attempt(-1)
    searched = outcome["searched"] + bound - certificate.bound
    return Attempt(min(reach, searched), outcome["largest_table"])


def _plan(
    relaxation: Relaxation,
    graph: Graph,
    reduced: Integers,
    states: States,
    reach: int,
    weight: float,
) -> Indices:
    settings = relaxation.settings
    doubt = np.exp(np.abs(reduced) * (-settings.doubt_decay / (reach + 1))) * (states == FREE)
    return plan_hierarchy(
        graph,
        relaxation.run.instance.positions,
        doubt,
        relaxation.run.random,
        leaf_size=settings.leaf_size,
        candidates=2 if weight < 1 else 4 if weight < 4 else 12,
        attempts=max(1, min(int(weight / 20), 8)),
    ).children
