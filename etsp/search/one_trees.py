"""Inputs so small that a search on 1-trees ends before an LP could start.

It is the branch and bound of Held and Karp (1971).
"""

from dataclasses import dataclass

from .._core.search import branch_on_one_trees
from .._core.support import Graph
from ..run.state import Run
from ..support.arrays import Indices

_WORK_PER_POINT = 90_000
"""About what the LP would take on the same input, so giving up at most doubles the time."""


@dataclass(frozen=True)
class OneTreeSettings:
    one_tree_size: int = 64
    """The most points. With more, the search mostly gives up."""


def search_one_trees(run: Run, short: Indices) -> None:
    """Finish the run, or give up after about the work that the LP would take."""
    instance, geometry = run.instance, run.instance.geometry
    with run.phase("one_trees"):
        cycle, complete, bound, branches = branch_on_one_trees(
            instance.costs,
            Graph(run.context, instance.size, instance.fixed),
            Graph(run.context, instance.size, short),
            target=run.target,
            step=instance.step(run.lower),
            largest=max(geometry.highest, -geometry.lowest),
            most_work=_WORK_PER_POINT * instance.size,
        )
    run.stats["one_tree_branches"] = branches
    if cycle is not None:
        run.offer_cycle(cycle)
    run.raise_bound(run.upper if complete else bound)
