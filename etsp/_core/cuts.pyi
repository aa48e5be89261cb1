from ..support.arrays import Floats, Indices, Mask, Sparse
from .support import Context, Graph

class Cuts:
    """Cuts as the records of csrc/cuts/record.h."""

    context: Context
    settled_edges: int
    """How many edges they are settled on, as in csrc/cuts/kept.h; or 0."""
    def __init__(self, context: Context, points: int) -> None: ...
    def __len__(self) -> int: ...
    @property
    def points(self) -> int: ...
    def records(self, chosen: Mask | None = None) -> Indices: ...
    def add(self, records: Indices) -> None:
        """Raises `ValueError` at a record that is not a valid cut."""
    def keep(self, mask: Mask) -> Mask:
        """Returns which are kept: these, and their descendants."""
    def settle(self, graph: Graph) -> None: ...
    def shortfalls(self, graph: Graph, values: Floats, places: Indices) -> Floats:
        """Of the values from the rows of the cuts at these places. They must be settled."""
    def translated(self, origins: Indices) -> tuple[Indices, Mask]:
        """The records on other points, each of which follows its origin, and which are kept."""
    def owners(self, of_points: Indices) -> Indices:
        """For each cut, the owner that all of its points have, or else -1."""
    def renumbered(self, places: Indices, numbers: Indices) -> Indices:
        """The records of the cuts at these places, with the given number for each point."""
    def kinds(self) -> Indices: ...
    def rows(self, graph: Graph, places: Indices | None = None) -> tuple[Sparse, Indices]:
        """The rows and right sides of the cuts at these places, or of all."""

def cluster_cuts(graph: Graph, weights: Floats) -> tuple[Indices, Floats]:
    """The records and their prices."""

def families() -> list[tuple[int, str, bool, bool, int, int, float, float]]:
    """The rows of csrc/cuts/families.c, each after its number."""

def is_due(round: int, first_round: int, period: int) -> bool: ...
def find_cuts(
    number: int,
    graph: Graph,
    values: Floats,
    known: Cuts,
    positions: Floats,
    *,
    effort: int,
    most: int,
    window: int,
    has_outside: bool = False,
) -> tuple[Indices, int, bool]:
    """The records, how many there are, and whether the support suits the family."""
