"""Crowds: points so close together that a tour all but surely takes them in one visit.

Their nearest neighbours are all each other, so no search on short edges finds the order of the
crowds. An instance with one point of each does. The same finds the coarse shape of a large tour,
where a crowd is a short stretch of a space-filling curve.
"""

from dataclasses import replace

import numpy as np

from ..._core.support import Graph, components
from ...support.arrays import Indices, inverse
from ...support.edges import tour_edges
from ..instance.instance import Instance
from ..instance.reductions.curve import along_a_curve
from ..run.state import Run

_CLOSE = 0.05
"""Of a tour's mean edge, both counted from the least cost."""
_LEAST_CROWDING = 3
"""Points to a crowd, in the mean. With fewer, neighbours reach other crowds as well."""
_FEWEST_CROWDS = 4
"""Fewer have only one order."""
_STRETCH = 60
"""Points. A population of the whole settles the tour's shape at smaller scales."""
_JUMP = 8
"""In mean steps of the curve. A longer one ends a stretch, since it may leave a cluster."""


def close_crowds(run: Run, short: Indices) -> "Crowds":
    instance, free = run.instance, _unconstrained(run.instance, short)
    costs = instance.costs.of_edges(free)
    least = int(costs.min()) if len(costs) else 0
    mean = instance.costs.of_tour(run.best.guide) / instance.size
    return Crowds(instance, free[costs - least <= _CLOSE * (mean - least)])


def stretches(instance: Instance) -> "Crowds":
    steps = tour_edges(along_a_curve(instance.geometry.positions))[:-1]
    costs = instance.plain.of_edges(steps)
    is_within = (np.arange(len(steps)) % _STRETCH > 0) & (costs <= _JUMP * costs.mean())
    return Crowds(instance, _unconstrained(instance, steps[is_within]))


def _unconstrained(instance: Instance, ends: Indices) -> Indices:
    """A point that has a constraint is a crowd of its own."""
    named = np.zeros(instance.size, dtype=np.bool_)
    named[instance.fixed] = named[instance.blueprint.forbidden] = True
    named[-1] |= instance.hub
    return ends[~(named[ends[:, 0]] | named[ends[:, 1]])]


class Crowds:
    def __init__(self, instance: Instance, within: Indices) -> None:
        """Those edges connect the points of each."""
        self._instance = instance
        self._crowd_of = components(Graph(instance.context, instance.size, within))
        self.count = int(self._crowd_of.max()) + 1

    @property
    def matter(self) -> bool:
        few = _FEWEST_CROWDS <= self.count <= self._instance.size / _LEAST_CROWDING
        return few and not self._instance.geometry.missing

    def instance(self) -> Instance:
        """Of their first points. It serves the search, and cannot report a result."""
        blueprint, geometry = self._instance.blueprint, self._instance.geometry
        firsts = np.unique(self._crowd_of, return_index=True)[1][: self.count - blueprint.hub]
        numbers = geometry.numbers[np.ix_(firsts, firsts) if geometry.rule == "matrix" else firsts]
        return replace(
            blueprint,
            geometry=replace(geometry, numbers=numbers, positions=geometry.positions[firsts]),
            fixed=np.sort(self._crowd_of[blueprint.fixed]),
            forbidden=np.sort(self._crowd_of[blueprint.forbidden]),
        ).build(self._instance.context)

    def expand(self, tour: Indices, guide: Indices) -> Indices:
        """The crowds in the order of `tour`, and each one's points in that of `guide`."""
        return guide[np.argsort(inverse(tour)[self._crowd_of[guide]], kind="stable")]
