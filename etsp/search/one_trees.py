"""Inputs so small that a search on 1-trees ends before an LP could start."""

from .._core.search import branch_on_one_trees
from .._core.support import Graph
from ..run.state import Run
from ..support.arrays import Indices
from ..tours.first import offer_cycle
from .settings import Settings


def search_one_trees(run: Run, settings: Settings, short: Indices) -> None:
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
            most_work=settings.tiny_work * instance.size,
        )
    run.stats["one_tree_branches"] = branches
    if cycle is not None:
        offer_cycle(run, cycle)
    run.raise_bound(run.upper if complete else bound)
