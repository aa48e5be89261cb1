from collections.abc import Callable
from typing import Any

from ..support.arrays import Floats, Indices, Matrix
from .instance import Costs

FEWEST_POINTS: int
MOST_POINTS: int
DEFAULTS: dict[str, Any]

class Outcome:
    """As csrc/small/task.h describes it."""

    tour: Any
    """Of `search`: an instance's tour, or `None`. Of `solve_directly`: a result's."""
    length: float
    seconds: float
    """These two only of `solve_directly`."""
    complete: bool
    bound: int
    counts: dict[str, int]
    ends: Indices | None
    records: Indices | None
    potentials: Floats | None
    has_all_edges: bool

def search(
    costs: Costs,
    exchange_costs: Costs,
    fixed: Indices,
    positions: Floats,
    *,
    lowest: int,
    target: int,
    resolution: tuple[float, int, int],
    settings: dict[str, Any],
    on_progress: Callable[[Indices, int], None] | None,
) -> Outcome:
    """It keeps what it has found when it must stop. The context's next check tells why."""

def solve_directly(
    inputs: list[tuple[str, Matrix, bool, Any]],
    seed: int,
    memory: int,
    radius: float,
    tolerance: float,
    cutoff: float,
    cancelled: Callable[[], bool] | None = None,
) -> list[Outcome | None]:
    """Each input is a rule, its numbers, whether lengths are true, and a `Shape`.

    `None` stands for an input that is declined. Once `cancelled`, the list ends early.
    """
