"""Lists of edges, each a row of two point numbers."""

import numpy as np

from .._core.support import among
from .arrays import Indices, Integers, Mask

DROPPED, FREE, FIXED = -1, 0, 1
"""What is known of an edge in a subproblem, as the C core spells it."""


def tour_edges(tour: Indices) -> Indices:
    ends = np.empty((len(tour), 2), dtype=np.int32)
    ends[:, 0] = tour
    ends[:-1, 1] = tour[1:]
    ends[-1, 1] = tour[0]
    return ends


def edge_keys(ends: Indices) -> Integers:
    """One number for each edge, the same in both directions."""
    first, second = ends[:, 0], ends[:, 1]
    keys: Integers = (np.minimum(first, second).astype(np.int64) << 32) | np.maximum(first, second)
    return keys


def without(ends: Indices, others: Indices) -> Indices:
    return ends[~among(ends, others)]


def on_tour(ends: Indices, tour: Indices) -> Mask:
    place = np.empty_like(tour)
    place[tour] = np.arange(len(tour), dtype=np.int32)
    apart = np.abs(place[ends[:, 0]] - place[ends[:, 1]])
    found: Mask = (apart == 1) | (apart == len(tour) - 1)
    return found
