"""An instance's costs as the weights of csrc/narrow/weights.h."""

from typing import NamedTuple

import numpy as np

from ..._core.narrow import Weights
from ..._core.support import Graph
from ...support.arrays import Integers
from ..instance.instance import Instance

_HEAVIEST_SUM = 2**56
"""Over all points. A walk has a few dozen edges for each, and their sum must stay below 2^61."""


class Weighing(NamedTuple):
    instance: Instance
    extra: int
    potentials: Integers
    fixed_weight: int = 0

    @classmethod
    def of(cls, instance: Instance) -> "Weighing":
        """A matrix gets back what it has lost, since the triangle inequality needs it."""
        offsets = instance.geometry.offsets
        if offsets is None:
            return cls(instance, 0, np.zeros(instance.size, np.int64))
        return cls(instance, int(offsets[0]), offsets[1:])

    @property
    def heaviest(self) -> int:
        """No weight, nor any term of one, is larger in size."""
        geometry = self.instance.geometry
        cost = max(geometry.highest, -geometry.lowest)
        free = cost + abs(self.extra) + 2 * int(np.abs(self.potentials).max())
        return max(free, self.fixed_weight)

    def fits(self, factor: int = 1) -> bool:
        """Whether weights so many times as heavy would still add up within 64 bits."""
        return factor * self.heaviest * self.instance.size < _HEAVIEST_SUM

    @property
    def surplus(self) -> int:
        """Of every tour's weight over its cost."""
        instance, fixed = self.instance, self.instance.fixed
        needs = 2 - np.bincount(fixed.ravel(), minlength=instance.size)
        free = (instance.size - len(fixed)) * self.extra + int(needs @ self.potentials)
        return free + int((self.fixed_weight - instance.costs.of_edges(fixed)).sum())

    def in_the_core(self) -> Weights:
        instance = self.instance
        fixed = Graph(instance.context, instance.size, instance.fixed)
        return Weights(instance.costs, fixed, self.extra, self.potentials, self.fixed_weight)


def has_hub(instance: Instance) -> bool:
    """Whether the last point is one. The instance's points must not be doubled."""
    return instance.blueprint.variant.path
