"""Whole costs for a problem's distances, and the way back to lengths."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ...sources.points import Points
from ...sources.source import Source
from ...validation.metrics import STEP_TOLERANCE
from .reductions.chain import Reduction


@dataclass(frozen=True)
class Scale:
    """A tour's length is (cost + constant) * 2^exponent, to half a unit an edge unless `exact`."""

    exact: bool
    exponent: int = 0
    constant: int = 0
    reference: int = 0
    """In units: if not 0, the tolerance is relative to this instead of the tour's length."""

    def resolution(self, edges: int) -> tuple[float, int, int]:
        """As in csrc/instance/scale.h."""
        return 0.0 if self.exact else STEP_TOLERANCE, self.reference, edges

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


class WholeCosts(Reduction):
    """The last reduction. A bound comes back in the kind of number that the lengths have."""

    def __init__(self, scale: Scale, edges: int, source: Source) -> None:
        self._scale, self._edges = scale, edges
        self._whole, self._never_negative = source.whole, isinstance(source, Points)

    def bound_back(self, bound: float) -> float:
        length = self._scale.length_bound(int(bound), self._edges)
        if self._never_negative:
            return max(length, type(length)(0))
        if self._whole:
            return length
        return float(length) if float(length) <= length else math.nextafter(length, -math.inf)
