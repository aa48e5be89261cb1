"""Better tours, guided by the LP."""

import numpy as np

from .._core.support import Graph
from .._core.tours import greedy_tour
from ..bound.relaxation import Certificate, Relaxation
from ..run.state import Run
from ..search.settings import Settings
from ..support.arrays import Indices
from ..support.edges import FIXED
from .first import improve

_WORK_PER_KICK = 30_000


def edges_by_promise(relaxation: Relaxation, certificate: Certificate) -> Indices:
    """Those that the LP uses most come first, then those of least reduced cost."""
    merit = certificate.reduced / certificate.edge - relaxation.edge_values()
    merit[relaxation.states == FIXED] = -np.inf
    most = 2 * relaxation.settings.guided_breadth * relaxation.size
    return relaxation.ends[np.argsort(merit, kind="stable")[:most]]


def search_tours(run: Run, settings: Settings, ends: Indices, work: float, bound: int) -> None:
    """Build a tour from the first edges that fit and improve it, or else the best one."""
    graph = Graph(run.context, run.instance.size, ends)
    kicks, breadth = int(work / _WORK_PER_KICK), settings.guided_breadth
    rounded = greedy_tour(run.instance.exchange_costs, graph, True)
    if not run.offer(improve(run, graph, rounded, breadth, kicks, bound)):
        run.offer(improve(run, graph, run.guide, breadth, kicks // 2, bound))
