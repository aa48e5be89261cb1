"""Whole costs for a problem's distances, and the way back to lengths."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..._core.instance import Costs
from ..._core.support import Context, Graph
from ...support.arrays import Floats, Indices, Integers
from ...validation.metrics import STEP_TOLERANCE

LARGEST_TOTAL = 2**57
"""No tour's costs add up to more in size, which leaves room for penalties, duals and sums."""
UNITS_PER_EDGE = 2.0**33
"""With this many units in a tour's mean edge, rounding takes up a tenth of the tolerance."""


@dataclass(frozen=True)
class Scale:
    """A tour's length is (cost + constant) * 2^exponent, to half a unit an edge unless `exact`."""

    exact: bool
    exponent: int = 0
    constant: int = 0
    reference: int = 0
    """In units: if not 0, the tolerance is relative to this instead of the tour's length."""

    def step(self, cost: int, edges: int) -> int:
        """By how much a tour must beat one of this cost in order to count as shorter."""
        if self.exact:
            return 1
        size = self.reference or cost
        # Rounding moves each of the two tours by up to half a unit an edge.
        return max(1, int(STEP_TOLERANCE * size) - edges)

    def length_bound(self, cost: int, edges: int) -> float:
        """A lower bound on the length of a tour that costs at least this."""
        units = cost + self.constant
        if self.exact:
            return units
        return math.ldexp(units - edges - (abs(units) >> 48), self.exponent)

    def highest_cost_below(self, length: float, edges: int) -> int:
        """Every tour shorter than `length` costs at most this."""
        units = Fraction(length) / Fraction(2) ** self.exponent
        return math.ceil(units) - 1 - self.constant + (0 if self.exact else edges + 1)


@dataclass(frozen=True)
class Constraints:
    hub: bool
    rewarded: Indices
    """Edges that cost minus the penalty."""
    forbidden: Indices
    penalty: int


@dataclass(frozen=True)
class Geometry:
    """What the C core needs in order to compute costs, and where the points lie."""

    rule: str
    numbers: np.typing.NDArray[Any]
    """Coordinates, or the matrix."""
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

    def costs(
        self,
        context: Context,
        with_matrix: bool = False,
        constraints: Constraints | None = None,
        tie_bits: int = 0,
    ) -> Costs:
        """Without `constraints` there is no hub, and only the missing pairs are penalised."""
        numbers, roots = self.numbers, self.whole_roots
        if constraints is None:
            return Costs(context, self.rule, numbers, self.factor, with_matrix, whole_roots=roots)
        rewarded, forbidden = constraints.rewarded, constraints.forbidden
        if constraints.hub:
            numbers = np.concatenate([numbers, numbers[-1:]])
        special = values = None
        if len(rewarded) or len(forbidden):
            special = Graph(context, len(numbers), np.concatenate([forbidden, rewarded]))
            counts = len(forbidden), len(rewarded)
            values = np.repeat([constraints.penalty, -constraints.penalty], counts).astype(np.int64)
        return Costs(
            context,
            self.rule,
            numbers,
            scale=self.factor,
            with_matrix=with_matrix,
            hub=constraints.hub,
            special=special,
            special_costs=values,
            forbidden=constraints.penalty,
            tie_bits=tie_bits,
            highest=max(self.highest, 1),
            whole_roots=roots,
        )


def penalty_for(lowest: int, highest: int, size: int) -> int:
    """The cost of a forbidden edge, and the reward for a fixed one.

    An exchange involves six edges, so six times the range of costs would do. Where there is room,
    the penalty outweighs a whole tour, and the constraints become ordinary costs.
    """
    spread = highest - lowest + 1
    return max(6 * spread, min(2 * size * spread, 2**60 // size))
