import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Indices, Integers, Mask, States
from .bound import Duals
from .instance import Costs
from .support import Context, Graph

MOST_ENDS: int
MOST_REDUCED_ENDS: int
REDUCE_FILL: float

def tabulate(
    costs: Costs,
    graph: Graph,
    edge_costs: Integers,
    reduced: Integers,
    states: States,
    duals: Duals,
    children: Indices,
    *,
    bound: int,
    budget: int,
    step: int,
    first_states: int,
    most_states: int,
    most_work: int,
    exchange_depth: int,
    reduce_ends: int,
    lookahead_from: int,
    moves: bool = ...,
    hinted: bool = False,
    stops: int = 0,
) -> tuple[Mask | None, dict[str, int], Integers]:
    """The edges of the best tour found, and the result and floors of csrc/tables/tables.h."""

def fits(pair: NDArray[np.uint8]) -> bool: ...
def reduce(context: Context, matchings: NDArray[np.uint8], fill: float) -> Mask:
    """Which of the packed matchings, cheapest first, to keep."""
