from ..support.arrays import Indices
from .instance import Costs
from .support import Graph

def branch_on_one_trees(
    costs: Costs, fixed: Graph, near: Graph, *, target: int, step: int, largest: int, most_work: int
) -> tuple[Indices | None, bool, int, int]:
    """The best tour's edges, whether the search was complete, a bound, and the branches."""
