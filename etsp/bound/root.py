"""The relaxation that the search starts from."""

import numpy as np

from ..run.state import Run
from ..support.arrays import Indices, Integers
from ..support.edges import FIXED, among, on_tour, tour_edges
from .relaxation import LpSettings, Relaxation
from .subproblem import Subproblem

_FIRST_COLUMNS = 3.5
"""For each point: the tour's edges, then the shortest. Pricing brings in what else is needed."""
_LONG_EDGE = 8
"""In median edges. A few longer ones, as between clusters, must not set the scale of all."""
_FINEST_EDGE = 1e-12
"""Of the longest edge. The LP's floating point cannot resolve less."""


def root_subproblem(run: Run, settings: LpSettings, short: Indices) -> Subproblem:
    """All tours, with the best tour's edges and the `short` ones listed."""
    instance = run.instance
    cycle = instance.allowed(tour_edges(run.guide))
    ends = np.concatenate([cycle, short[~on_tour(short, run.guide)]])
    states = among(ends, instance.fixed).astype(np.int8) * np.int8(FIXED)
    edge = _typical_edge(instance.costs.of_edges(cycle))
    relaxation = Relaxation(run, settings, ends, states, edge)
    first = np.arange(len(ends)) < _FIRST_COLUMNS * instance.size
    relaxation.add_columns(np.flatnonzero(first | (states == FIXED)))
    return Subproblem(relaxation, run.lower)


def _typical_edge(costs: Integers) -> float:
    """The mean size of a tour's edges, where a few very long ones count for little."""
    positive = np.sort(costs[costs > 0])
    if len(positive):  # Rewards that force edges in can be half of a tour.
        costs = costs[costs > -_LONG_EDGE * float(positive[len(positive) // 2])]
    sizes = np.sort(np.abs(costs[costs != 0]))
    if not len(sizes):
        return 1.0
    longest = _LONG_EDGE * float(sizes[len(sizes) // 2])
    trimmed = float(np.minimum(sizes, longest).sum()) / len(sizes)
    return max(trimmed, float(sizes[-1]) * _FINEST_EDGE)
