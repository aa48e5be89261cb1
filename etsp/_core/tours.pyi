from .._arrays import Indices
from .context import Graph
from .geometry import Costs

def greedy_tour(costs: Costs, graph: Graph, carefully: bool) -> Indices: ...
def improve_tour(
    costs: Costs, graph: Graph, start: Indices, breadth: int, kicks: int, goal: int
) -> Indices: ...
