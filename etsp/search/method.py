"""The default method from start to end: a first tour, then subproblems, least bound first."""

import functools

import numpy as np

from ..bound.relaxation import Relaxation
from ..parallel.workers import Workers
from ..run.state import Run
from ..support.arrays import Indices, Integers
from ..support.edges import FIXED, among, on_tour, tour_edges
from ..tables.forecast import Forecast
from ..tours.first import first_tour
from .dispatch import Team
from .frontier import Frontier, work_off
from .one_trees import search_one_trees
from .settings import Settings
from .subproblem import Subproblem

_LONG_EDGE = 8
"""In median edges."""
_FINEST_EDGE = 1e-12
"""Of the longest edge: the LP's floating point cannot resolve less."""
_COUNTS = (
    "edges_left",
    "edges_removed_by_bound",
    "edges_removed_by_packing",
    "cuts",
    "lp_solves",
    "lp_pivots",
    "table_runs",
    "table_states",
    "largest_table",
    "largest_separator",
    "removed_by_reduce",
    "removed_by_packing",
    "closed_by_tables",
    "tables_out_of_memory",
    "branches",
    "branches_lost",
    "one_tree_branches",
)


def search(run: Run, settings: Settings = Settings()) -> None:  # noqa: B008 - it is immutable
    """Return only when the run is finished."""
    run.stats.update(dict.fromkeys(_COUNTS, 0))
    if run.finished:
        return
    short = first_tour(run, settings.first_breadth, int(settings.first_kicks * run.instance.size))
    if run.instance.size <= settings.tiny_size and run.trace is None and not run.finished:
        search_one_trees(run, settings, short)
    if run.finished:
        return
    run.context.check()
    forecast = Forecast.prior(run.instance.size, run.instance.positions.shape[1], settings)
    root = functools.partial(Subproblem, bound=run.lower, depth=0, forecast=forecast)
    if run.goals.threads == 1 and run.goals.executor is None:
        work_off(run, settings, Frontier(run, root(_root(run, settings, short)).solve()))
    else:
        with Workers(run.goals.executor, run.goals.threads) as workers:
            team = Team(run, settings, workers)
            frontier = Frontier(
                run, root(_root(run, settings, short), delegate=team.search_tours).solve()
            )
            with run.phase("workers"):
                team.work_off(frontier)
    run.raise_bound(run.upper)


def _root(run: Run, settings: Settings, short: Indices) -> Relaxation:
    instance = run.instance
    cycle = instance.allowed(tour_edges(run.guide))
    ends = np.concatenate([cycle, short[~on_tour(short, run.guide)]])
    states = among(ends, instance.fixed).astype(np.int8) * np.int8(FIXED)
    relaxation = Relaxation(
        run, settings, ends, states, _typical_edge(instance.costs.of_edges(cycle))
    )
    first = np.arange(len(ends)) < settings.first_columns * instance.size
    relaxation.add_columns(np.flatnonzero(first | (states == FIXED)))
    return relaxation


def _typical_edge(costs: Integers) -> float:
    """The mean size of a tour's edges, where a few very long ones count for little."""
    sizes = np.sort(np.abs(costs[costs != 0]))
    if not len(sizes):
        return 1.0
    trimmed = float(np.minimum(sizes, _LONG_EDGE * float(sizes[len(sizes) // 2])).sum()) / len(
        sizes
    )
    return max(trimmed, float(sizes[-1]) * _FINEST_EDGE)
