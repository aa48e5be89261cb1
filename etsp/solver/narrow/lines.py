"""Forbidding the leaps in rows and spokes of any direction. csrc/narrow/lines.h has the reason.

It needs no coordinates, and allows for rounding. But no certificate can state it, so a certified
run has only the rows of instance/rows.py.
"""

from dataclasses import replace

import numpy as np

from ..._core.support import Graph
from ...support.edges import edge_keys
from ..instance.instance import MOST_POINTS_WITH_MATRIX, Instance
from .weights import Weighing, has_hub

_NEAREST = 3
"""Of each point. Somewhere in a row, a point has both its neighbours among so many."""
_WORK_PER_PAIR = 300
"""At most. Checking a line takes half the size for each pair of its points."""


def without_leaps_in_lines(instance: Instance, fewest: float) -> Instance:
    """The instance with those pairs forbidden, if it has the `fewest` for each point."""
    size, weighing = instance.size, Weighing.of(instance)
    if size > MOST_POINTS_WITH_MATRIX or not instance.problem.symmetric or not weighing.fits():
        return instance
    hub_in_matrix = has_hub(instance) and not instance.hub
    near = instance.plain.neighbour_edges(instance.geometry.positions, _NEAREST + hub_in_matrix, 0)
    near = near[(near < size - has_hub(instance)).all(axis=1)]
    near = near[np.argsort(instance.plain.of_edges(near), kind="stable")]
    leaps = weighing.in_the_core().leaps(
        Graph(instance.context, size, near), _WORK_PER_PAIR * size**2
    )
    if not len(leaps) or len(leaps) < fewest * size:
        return instance
    leaps = np.sort(leaps[np.unique(edge_keys(leaps), return_index=True)[1]], axis=1)
    forbidden = np.concatenate([instance.blueprint.forbidden, leaps])
    return Instance(instance.context, replace(instance.blueprint, forbidden=forbidden))
