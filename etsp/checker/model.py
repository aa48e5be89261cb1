"""The question as closed tours in whole costs, and the way back to lengths.

A shortest answer gives a tour of the model, whose cost plus `constant` is at most its length in
units, but for rounding. That holds for any unit, cap, numbering and offsets that are stated.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..support.arrays import Floats
from .reading import Numbers, Reader
from .rejection import require
from .rules import Costs

Length = int | Fraction | float
"""It is exact, and a float only if it is infinite."""

TOLERANCE = Fraction(1, 10**9)
"""What `optimal` allows unless distances are whole, as a share of the length or the like."""

_LARGEST_EXPONENT = 1200
"""In size. It is enough for any double."""
_HIGHEST_COST = 2**61 - 1
_MOST_TIE_BITS = 52


class Measured(NamedTuple):
    """A tour, and its length."""

    stops: list[int]
    """With the return to the first, unless it is a path."""
    length: Length
    longest: Length
    """The length is not truly more, but for a few units in the last place of a double."""


class Scale(NamedTuple):
    exponent: int
    highest: int
    tie_bits: int

    @property
    def unit(self) -> Fraction:
        return Fraction(2) ** self.exponent


class Recipe(NamedTuple):
    """What a certificate says of its model."""

    scale: Scale
    kept: Numbers
    offsets: Numbers
    leaps: Numbers


def stated_scale(reader: Reader, whole: bool) -> Scale:
    scale = Scale(*(reader.field(name, int) for name in Scale._fields))
    largest_exponent = 0 if whole else _LARGEST_EXPONENT
    require(abs(scale.exponent) <= largest_exponent, "its exponent is malformed")
    require(0 <= scale.highest <= _HIGHEST_COST, "its highest cost is malformed")
    require(0 <= scale.tie_bits <= _MOST_TIE_BITS, "its tie_bits are malformed")
    return scale


@dataclass(frozen=True)
class Model:
    costs: Costs
    unit: Fraction
    constant: int = 0
    error: Fraction = Fraction(0)
    """In units: by how much rounding can have raised the cost of a tour,"""
    relative_error: Fraction = Fraction(0)
    """and by what share of that cost besides."""
    positions: Floats | None = None
    """In units. No cost that is not capped is below the distance of two of them, less 2."""

    def length_bound(self, cost: int) -> Length:
        """On the length of an answer, if no tour of the model costs less than this."""
        if cost > self.costs.highest * self.costs.paid_edges:
            return math.inf  # No tour costs so much, so there is none.
        units = cost + self.constant
        return (units - abs(units) * self.relative_error - self.error) * self.unit
