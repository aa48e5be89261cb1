"""The default method from start to end: a first tour, then subproblems, least bound first."""

import heapq
import itertools

import numpy as np

from .._run import Run
from .edges import on_tour, tour_edges
from .relaxation import Relaxation
from .settings import Settings
from .subproblem import Subproblem
from .tours import first_tour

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
    "branches",
)


def search(run: Run, settings: Settings) -> None:
    """Return only when the run's tour is proved optimal. The run is valid at every moment."""
    run.stats.update(dict.fromkeys(_COUNTS, 0))
    if run.finished:
        return
    short = first_tour(run, settings)
    if run.finished:
        return
    size = run.instance.size
    ends = np.concatenate([tour_edges(run.tour), short[~on_tour(short, run.tour)]])
    relaxation = Relaxation(run, settings, ends, np.arange(len(ends)) < settings.first_columns * size)
    ticket = itertools.count()
    queue = [(0, next(ticket), Subproblem(relaxation, run.lower << relaxation.shift, None))]
    while queue and not run.finished:
        for child in heapq.heappop(queue)[2].solve():
            heapq.heappush(queue, (child.bound, -next(ticket), child))
        if queue:
            run.raise_bound(relaxation.whole(queue[0][0]))
    run.raise_bound(run.upper)
