"""Whole costs, in the form from which the core computes them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.instance import Costs, penalty_for
from ..._core.support import Context, Graph
from ...support.arrays import Floats, Indices, Integers
from .reductions.constraints import Constraints
from .scale import Scale


@dataclass(frozen=True)
class Geometry:
    """What the C core needs in order to compute costs, and where the points lie."""

    rule: str
    numbers: np.typing.NDArray[Any]
    """Coordinates, the matrix, or the costs of the `pairs`."""
    positions: Floats
    scale: Scale
    lowest: int
    highest: int
    """No cost is outside this range."""
    factor: float = 1.0
    capped: bool = False
    """Whether costs of `highest` stand for larger ones."""
    whole_roots: bool = False
    """Whether the coordinates are whole, and so large that roots must be checked in integers."""
    missing: int = 0
    """How many pairs of a matrix no tour may use. Their cost is the penalty."""
    doubled: bool = False
    """Whether tours alternate between two halves of the points. It only guides the search."""
    offsets: Integers | None = None
    """What a matrix has lost: from every entry, and then from those at each point."""
    misplaced: bool = False
    """Whether the nearest of a point's positions need not be its cheapest, even nearly."""
    pairs: Indices | None = None
    """Of a matrix that is too sparse to be stored: those that are not missing."""

    @property
    def has_true_lengths(self) -> bool:
        """Whether the costs stand for Euclidean lengths that no metric has rounded."""
        return self.rule == "rounded" and not self.scale.exact

    def costs(
        self,
        context: Context,
        with_matrix: bool = False,
        constraints: Constraints | None = None,
        tie_bits: int = 0,
    ) -> Costs:
        """Without `constraints` there is no hub, and only the missing pairs are penalised."""
        numbers, more = self.numbers, dict[str, Any]()
        if self.pairs is not None:
            size = len(self.positions)
            absent = penalty_for(self.lowest, self.highest, size)
            more.update(listed=Graph(context, size, self.pairs), absent=absent)
        if constraints is not None:
            if constraints.hub:
                numbers = np.concatenate([numbers, numbers[-1:]])
            more.update(
                hub=constraints.hub,
                fixed=constraints.rewarded,
                forbidden=constraints.forbidden,
                penalty=constraints.penalty,
                tie_bits=tie_bits,
                highest=max(self.highest, 1),
            )
        return Costs(
            context,
            self.rule,
            numbers,
            self.factor,
            with_matrix,
            whole_roots=self.whole_roots,
            **more,
        )
