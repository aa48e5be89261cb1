from ..support.arrays import Indices
from .instance import Costs
from .support import Graph

def greedy_tour(costs: Costs, graph: Graph, carefully: bool) -> Indices: ...
def improve_tour(
    costs: Costs,
    graph: Graph,
    start: Indices,
    breadth: int,
    kicks: int,
    goal: int,
    block_size: int = 0,
) -> Indices: ...
def blend_tours(
    costs: Costs, graph: Graph, start: Indices, breadth: int, fixed: int, work: int, goal: int
) -> Indices: ...
def evolve_tour(
    costs: Costs,
    graph: Graph,
    start: Indices,
    size: int,
    breadth: int,
    fixed: int,
    noise: int,
    seconds: float,
) -> Indices: ...
def cross_tours(
    costs: Costs, graph: Graph, start: Indices, other: Indices, breadth: int
) -> Indices: ...
