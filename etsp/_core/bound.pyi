from typing import Any

from ..support.arrays import Floats, Indices, Integers, States
from .cuts import Cuts
from .instance import Costs
from .support import Graph

NO_BOUND: int

def fine_units(target: int, least: int) -> tuple[int, int]:
    """The ceiling and the shift."""

class Duals:
    """See csrc/bound/bound.h. They hold only while the cuts stay as they are."""

    numbers: Integers
    def __init__(
        self, cuts: Cuts, numbers: Floats, unit: float, ceiling: int, shift: int, order: Indices
    ) -> None: ...
    def price_edges(self, graph: Graph, costs: Integers) -> Integers: ...
    def price_pairs(
        self, costs: Costs, threshold: int, most: int, positions: Floats | None = None
    ) -> tuple[int, int, Indices, Integers]:
        """The bound, the threshold up to which all pairs are listed, the pairs, and their reduced
        costs."""
    def bound(self, reduced: Integers, states: States) -> int: ...
    def in_spans(self) -> tuple[Any, ...]:
        """The arrays of a certificate's record `N`, with the prices of the LP's rows."""
    def centre(self, graph: Graph, states: States, reduced: Integers, sweeps: int) -> None:
        """Changes the duals and `reduced` in place."""

def thin(graph: Graph, reduced: Integers, budget: int, states: States) -> bool:
    """Changes `states` in place. Returns False if no tour is within the budget."""

def eliminate_edges(
    costs: Costs,
    graph: Graph,
    reduced: Integers,
    budget: int,
    states: States,
    depth: int,
    band: tuple[int, int] = ...,
    part: int = 0,
    parts: int = 1,
    hinted: bool = False,
    most_work: int = ...,
    stops: int = 0,
) -> Indices:
    """Changes `states` in place. Returns the hints for a certificate, if they are wanted.

    The `band` has the least and the most reduced cost of the edges that are tried.
    """

def ascend(
    graph: Graph,
    costs: Integers,
    fixed: int,
    start: Floats,
    steps: int,
    first: float,
    last: float,
    largest: float,
) -> tuple[Floats, Integers]:
    """The potentials, and each edge's usage. See csrc/bound/held_karp.h."""

def least_one_tree(
    costs: Costs,
    positions: Floats,
    potentials: Integers,
    shift: int,
    graph: Graph,
    fixed: int,
    nearest: int,
    with_row: bool = False,
) -> tuple[int, Indices | None, Indices, Integers, tuple[Indices, Integers] | None] | None:
    """The bound, the cycle, the edges and their excess, and the row and its heights; `None` if
    there is no 1-tree."""
