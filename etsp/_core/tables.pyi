from .._arrays import Indices, Integers, Mask, States
from .bound import Duals
from .context import Graph
from .geometry import Costs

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
    most_states: int,
    overreach: float,
    most_work: int,
    packing_depth: int,
    reduce_ends: int,
) -> tuple[Mask | None, dict[str, int]]:
    """The edges of the best tour found, and the result of csrc/tables/tables.h."""
