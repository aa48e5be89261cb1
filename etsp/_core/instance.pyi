from typing import Any

from numpy.typing import NDArray

from ..support.arrays import Floats, Indices, Integers
from .support import Context, Graph

class Costs:
    """See csrc/instance/costs.h. `numbers` holds the coordinates, or the matrix."""

    context: Context
    def __init__(
        self,
        context: Context,
        rule: str,
        numbers: NDArray[Any],
        scale: float = 1.0,
        with_matrix: bool = False,
        hub: bool = False,
        special: Graph | None = None,
        special_costs: Integers | None = None,
        forbidden: int = 0,
        tie_bits: int = 0,
        highest: float = 1,
        whole_roots: bool = False,
    ) -> None: ...
    @property
    def work(self) -> int:
        """Of computing one cost."""
    @property
    def row_work(self) -> int:
        """Of one cost in a pass over all pairs."""
    @property
    def tabulated(self) -> bool: ...
    def tabulate(self) -> None: ...
    def of_edges(self, ends: Indices) -> Integers: ...
    def of_tour(self, tour: Indices) -> int: ...
    def row(self, point: int) -> Integers: ...
    def matrix(self) -> Integers: ...
    def nearest_two(self, graph: Graph) -> Integers:
        """The costs of each point's first two edges."""
    def neighbour_edges(self, positions: Floats, nearest: int, per_quadrant: int) -> Indices: ...

def tree_prunes(dimension: int, count: int) -> bool: ...
def curve_keys(positions: Floats) -> Integers: ...
def bounding_box(points: Floats) -> tuple[Floats, Floats]: ...
def first_twins(points: Floats) -> Indices | None:
    """For each point, the first at its place; `None` if no two coincide."""

def from_first_place(degrees: Floats) -> Floats: ...
def edge_lengths(points: Floats, ends: Indices, arcs: bool = False) -> Floats: ...
