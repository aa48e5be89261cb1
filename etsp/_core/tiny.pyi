from .._arrays import Indices
from .context import Graph
from .geometry import Costs

def solve_tiny(
    costs: Costs, fixed: Graph, near: Graph, *, target: int, step: int, largest: int, most_work: int
) -> tuple[Indices | None, bool, int, int]:
    """The best tour's edges, whether the search was complete, a bound, and the branches."""
