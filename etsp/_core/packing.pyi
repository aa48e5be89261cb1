from .._arrays import Integers, States
from .context import Graph
from .geometry import Costs

def eliminate_edges(
    costs: Costs,
    graph: Graph,
    reduced: Integers,
    budget: int,
    states: States,
    depth: int,
    least_reduced: int,
) -> None:
    """Changes `states` in place."""

def is_admissible(costs: Costs, segments: Graph, margin: int = 0) -> bool: ...
