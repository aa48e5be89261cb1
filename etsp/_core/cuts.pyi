from ..support.arrays import Floats, Indices, Mask, Sparse
from .support import Context, Graph

class Cuts:
    """Cuts as the records of csrc/cuts/cuts.h."""

    context: Context
    def __init__(self, context: Context, points: int) -> None: ...
    def __len__(self) -> int: ...
    @property
    def points(self) -> int: ...
    def records(self) -> Indices: ...
    def add(self, records: Indices) -> None:
        """Raises `ValueError` at a record that is not a valid cut."""
    def keep(self, mask: Mask) -> None: ...
    def decisions(self) -> Mask: ...
    def rows(self, graph: Graph, first: int = 0) -> tuple[Sparse, Indices]:
        """The rows and right sides of the cuts from `first` on."""

def separate_subtours(graph: Graph, values: Floats) -> tuple[Indices, int]:
    """The records, and how many there are."""

def separate_parity(
    graph: Graph, values: Floats, known: Cuts, effort: int, most: int, window: int
) -> Indices: ...
def separate_dominoes(
    graph: Graph, values: Floats, positions: Floats, effort: int, most: int
) -> tuple[Indices, float]:
    """The records, and the share of the fractional edges that did not fit into the plane."""

def separate_stars(graph: Graph, values: Floats, known: Cuts) -> Indices: ...
