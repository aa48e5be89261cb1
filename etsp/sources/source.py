"""What all sources of distances have in common."""

import math
from abc import ABC, abstractmethod

from ..support.arrays import Floats, Indices, Integers


class Source(ABC):
    """Checked distances between some places. It is never changed.

    Attributes:
        name: That of the metric.
        points: Where the places lie, if that is known.
        symmetric: Whether every step is as long one way as the other.
        whole: Whether the lengths are integers.
    """

    name: str
    points: Floats | None
    symmetric: bool
    whole: bool

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def select(self, places: Indices | Integers) -> "Source":
        """The distances between these, in their order."""

    @abstractmethod
    def first_twins(self) -> Indices | None:
        """For each place, the first that no distance tells from it; `None` if none is known."""

    def total(self, lengths: list[float]) -> float:
        return sum(lengths) if self.whole else math.fsum(lengths)
