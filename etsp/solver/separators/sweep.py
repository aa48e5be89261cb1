"""Hierarchies that sweep a graph: each join adds all the remaining edges of one point."""

import numpy as np

from ..._core.separators import smoothed
from ..._core.support import Graph
from ...support.arrays import Floats, Indices, Mask

_FADINGS = 15, 60
"""As in csrc/separators/smoothing.h. The first leaves a mixture of the longest directions."""
_CIRCULAR_SHARE = 0.25
"""Of the sweeps. They go round, which suits a graph in the shape of a ring."""


def draw_sweep(graph: Graph, weights: Floats, random: np.random.Generator) -> Floats:
    """When each point has its turn, such that few heavy edges cross the front at any time."""
    fading = random.uniform(*_FADINGS)

    def direction() -> Floats:
        along = smoothed(graph, weights, fading, random.standard_normal(graph.points))
        along -= along.mean()
        along /= np.sqrt((along**2).sum()) or 1
        return along

    first = direction()
    if random.random() >= _CIRCULAR_SHARE:
        return first
    second = direction()
    second -= (first * second).sum() * first
    return np.arctan2(second / (np.sqrt((second**2).sum()) or 1), first)


def plan_sweep(ends: Indices, turns: Floats) -> Indices:
    """The children, as in a `Plan`."""
    rank = np.argsort(np.argsort(turns, kind="stable"))
    earlier = rank[ends].min(axis=1)
    edges = np.argsort(earlier, kind="stable").astype(np.int32)
    at_points, tops = _chains(edges, np.diff(earlier[edges], prepend=-1) > 0, len(ends))
    along, _ = _chains(tops, np.arange(len(tops)) == 0, len(ends) + len(at_points))
    return np.concatenate([at_points, along]).astype(np.int32).ravel()


def _chains(nodes: Indices, begins: Mask, first_join: int) -> tuple[Indices, Indices]:
    """Joins each node to those before it, unless it begins a new chain. Returns the children of
    those joins, and the top of each chain."""
    so_far = np.where(begins, nodes, first_join + np.cumsum(~begins) - 1)
    return np.column_stack([so_far[:-1], nodes[1:]])[~begins[1:]], so_far[np.roll(begins, -1)]
