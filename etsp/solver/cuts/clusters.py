"""Subtour cuts from a spanning tree, with no LP.

The clusters of single linkage, each priced at the gap around it, are the dual solution of the least
spanning tree (Edmonds, 1971). Under good potentials they are nearly that of the subtour LP.
"""

from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Indices
from .records import SUBTOUR, record_of_set

_MOST_CUTS = 0.15
"""For each point, widest gap first. Narrow gaps are mostly the noise of the ascent."""
_MOST_MEMBERS = 20
"""For each point, of all cuts together. Nested clusters could otherwise take quadratic room."""


class _Cluster(NamedTuple):
    gap: float
    first: int
    size: int


def cluster_cuts(size: int, ends: Indices, weights: Floats) -> Indices:
    """Records as csrc/cuts/record.h has them, from edges that include a least spanning tree."""
    order, clusters = _single_linkage(size, ends, weights)
    places, room = np.argsort(order), _MOST_MEMBERS * size
    records = [np.empty(0, np.int32)]
    for cluster in sorted(clusters, reverse=True)[: int(_MOST_CUTS * size) + 1]:
        begin, count = places[cluster.first], cluster.size
        if 2 * count > size:  # The other points give the same cut.
            begin, count = begin + count, size - count
        if 2 < count <= room:
            room -= count
            members = order.take(np.arange(begin, begin + count), mode="wrap")
            records.append(record_of_set(SUBTOUR, members))
    return np.concatenate(records)


def _single_linkage(size: int, ends: Indices, weights: Floats) -> tuple[Indices, list[_Cluster]]:
    """An order of the points in which every cluster is a run, and the clusters."""
    members, heights = [[point] for point in range(size)], [0.0] * size
    first, clusters = list(range(size)), []
    by_weight = np.argsort(weights, kind="stable")
    for pair, weight in zip(ends[by_weight].tolist(), weights[by_weight].tolist(), strict=True):
        small, large = sorted((first[point] for point in pair), key=lambda p: len(members[p]))
        if small == large:
            continue
        for part in (small, large):
            if len(members[part]) > 2:
                clusters.append(_Cluster(weight - heights[part], part, len(members[part])))
        for point in members[small]:
            first[point] = large
        members[large] += members[small]
        members[small], heights[large] = [], weight
    return np.array([point for run in members for point in run], np.int32), clusters
