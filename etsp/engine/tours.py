"""Better tours, guided by the LP."""

import numpy as np

from .._core.context import Graph
from .._core.tours import greedy_tour
from .._edges import FIXED
from .._start import improve
from .relaxation import Certificate, Relaxation

_WORK_PER_KICK = 12_000


def guided_tour(relaxation: Relaxation, certificate: Certificate, work: float) -> None:
    """Round the LP's solution to a tour, and improve it over the edges of least reduced cost."""
    run = relaxation.run
    with run.phase("tours"):
        merit = certificate.reduced / certificate.edge - relaxation.edge_values()
        merit[relaxation.states == FIXED] = -np.inf
        graph = Graph(run.context, relaxation.size, relaxation.ends[np.argsort(merit, kind="stable")])
        kicks, breadth = int(work / _WORK_PER_KICK), relaxation.settings.guided_breadth
        bound = max(run.lower, certificate.whole(certificate.bound))
        rounded = greedy_tour(run.instance.exchange_costs, graph, True)
        if not run.offer(improve(run, graph, rounded, breadth, kicks, bound)):
            run.offer(improve(run, graph, run.guide, breadth, kicks // 2, bound))
