from ..support.arrays import Indices, Integers, States
from .instance import Costs
from .support import Graph

NO_PAIR: int

class Weights:
    """See csrc/narrow/weights.h."""

    def __init__(
        self, costs: Costs, fixed: Graph, extra: int, potentials: Integers, fixed_weight: int
    ) -> None: ...
    def shortest_ways(self, count: int, source: int) -> Integers: ...
    def needed(self, discount: int, most: int) -> tuple[Indices, Integers]:
        """The edges and weights of csrc/narrow/needed.h."""
    def leaps(self, near: Graph, most_work: int) -> Indices:
        """As in csrc/narrow/lines.h."""
    def sweep(
        self, distances: Integers, *, limit: int, room: int, most_work: int
    ) -> tuple[Indices | None, dict[str, int]]:
        """The edges of the tour found, and the result of csrc/narrow/strip.h. A point without a
        distance is the hub."""

def find_walk(
    graph: Graph, weights: Integers, children: Indices, *, most_work: int, prunes: bool
) -> tuple[States | None, dict[str, int]]:
    """How often the walk uses each edge, and the result of csrc/narrow/walks.h."""
