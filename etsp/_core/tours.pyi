from ..support.arrays import Indices
from .instance import Costs
from .support import Graph

def greedy_tour(costs: Costs, graph: Graph, carefully: bool) -> Indices: ...
def improve_tour(
    costs: Costs, graph: Graph, start: Indices, breadth: int, kicks: int, goal: int
) -> Indices: ...
