"""A part of a large instance as a small one, in which the rest of a tour is fixed."""

import math
from dataclasses import replace

import numpy as np

from ..._core.instance import penalty_for
from ...support.arrays import Indices, Mask
from ...support.edges import tour_edges, without
from ..instance.instance import Instance
from ..instance.reductions.constraints import Constraints
from ..instance.reductions.curve import along_a_curve

_MOST_SHRINKAGE = 4
"""Of a region, where there are many workers. Smaller ones would lose too much at their borders."""


def divide(instance: Instance, parts: int, random: np.random.Generator) -> list[Indices]:
    """Compact sets of points, whose borders lie elsewhere each time. None has the hub."""
    positions = instance.geometry.positions
    axes = min(positions.shape[1], 3)
    turn = np.linalg.qr(random.standard_normal((positions.shape[1], axes)))[0]
    return np.array_split(along_a_curve(positions @ turn), parts)


def count_regions(size: int, usual_points: int, hands: int) -> int:
    """As many for each worker, as far as they stay large enough."""
    usual = math.ceil(size / usual_points)
    return min(hands * math.ceil(usual / hands), _MOST_SHRINKAGE * usual, size)


class Region:
    """Some points, numbered as a tour meets them, and then any hub.

    Each path by which the tour leaves them and comes back is one fixed edge.
    """

    def __init__(self, instance: Instance, tour: Indices, points: Indices) -> None:
        inside: Mask = np.zeros(instance.size, dtype=np.bool_)
        inside[instance.with_hub(points)] = True
        last = instance.size - 1 if instance.hub else points[0]
        self._tour = np.roll(tour, -1 - int((tour == last).argmax()))
        self._places = np.flatnonzero(inside[self._tour])
        self.points: Indices = self._tour[self._places]
        self._inside = inside
        self._numbers = np.empty(instance.size, dtype=np.int32)
        self._numbers[self.points] = self.tour = np.arange(len(self.points), dtype=np.int32)
        self._skipped = np.diff(self._places, prepend=-1) - 1
        """Before each point: how many of the tour's lie outside."""
        self._paths = tour_edges(np.roll(self.tour, 1))[self._skipped > 0]
        fixed = np.concatenate([self._paths, self.select(instance.fixed)])
        geometry, own = instance.geometry, self.points[: len(points)]
        self.geometry = replace(
            geometry, numbers=geometry.numbers[own], positions=geometry.positions[:0]
        )
        self.constraints = Constraints(
            instance.hub,
            fixed,
            without(self.select(instance.blueprint.forbidden), fixed),
            penalty_for(geometry.lowest, geometry.highest, len(self.points)),
        )

    def select(self, ends: Indices) -> Indices:
        """The edges that lie inside, in the region's numbers."""
        ends = ends[self._inside[ends[:, 0]]]
        return self._numbers[ends[self._inside[ends[:, 1]]]]

    def after_fixed(self, ends: Indices) -> Indices:
        """The fixed edges, and then those of `ends` that lie inside."""
        fixed = self.constraints.rewarded
        return np.concatenate([fixed, without(self.select(ends), fixed)])

    def expand(self, tour: Indices) -> Indices:
        """A tour of the region as one of the instance. It need not have the fixed edges."""
        size = len(tour)
        # A path goes where its two ends meet, or else just before the end that it led to.
        backwards = np.roll(tour, -1) == (tour - 1) % size
        counts = self._skipped[tour] + 1
        ends = np.cumsum(counts)
        within = np.arange(ends[-1]) - np.repeat(ends - counts, counts)
        starts = self._places[tour] - (counts - 1) * ~backwards
        signs = np.where(backwards, -1, 1)
        places = np.repeat(starts, counts) + np.repeat(signs, counts) * within
        expanded: Indices = self._tour[places]
        return expanded
