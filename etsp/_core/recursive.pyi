from typing import Any

from ..support.arrays import Integers, Mask
from .instance import Costs
from .support import Graph

UNLIMITED: int

class Cover:
    """See csrc/recursive/cover.h."""

    def __init__(
        self, costs: Costs, weights: Integers, largest_potential: int, margin: int = 0
    ) -> None: ...
    def bound(
        self, demand: bytes, potentials: Integers, steps: int, limit: int, with_slack: bool
    ) -> int:
        """Improves `potentials` in place. The slack is kept for the next call of `candidates`."""
    def candidates(
        self,
        demand: bytes,
        inside: Mask,
        potentials: Integers,
        limit: int,
        budget: int,
        even: bool,
        most: int,
        most_ends: int = ...,
    ) -> list[tuple[int, int, int, tuple[int, ...]]]:
        """For each set: its weight, the bounds inside and outside, and its segments' ends."""
    def join(
        self,
        demand: bytes,
        demand_in: bytes,
        table_in: list[Any],
        demand_out: bytes,
        table_out: list[Any],
        segments: tuple[int, ...],
        weight: int,
        limit: int,
        best: dict[bytes, Any],
        most: int,
    ) -> None:
        """Puts each compatible pair's entry into `best`, if it is the lightest of its matching.

        Raises `MemoryError` soon after that has the `most` entries.
        """

def is_admissible(costs: Costs, segments: Graph, margin: int = 0) -> bool: ...
