from ..support.arrays import Indices, Integers, Matrix
from .support import Context

NO_WAY: int

def measure_ways(
    context: Context,
    start: Indices,
    heads: Indices,
    lengths: Matrix,
    sources: Indices,
    targets: Indices,
) -> Integers:
    """A row for each source. If the lengths are floats, it holds the bits of those."""

def trace_ways(
    context: Context, start: Indices, heads: Indices, lengths: Matrix, stops: Indices
) -> tuple[Indices, Indices]:
    """The nodes of the ways from each stop to the next, and how many each way has."""
