"""Upper bounds: a first tour, and better ones guided by the LP."""

import numpy as np

from .._arrays import Indices
from .._core.context import Graph
from .._core.tours import greedy_tour, improve_tour
from .._run import Run
from .relaxation import Certificate, Relaxation
from .settings import Settings

_WORK_PER_KICK = 12_000


def first_tour(run: Run, settings: Settings) -> Indices:
    """Offer a tour and the bound from nearest neighbours. Returns the short edges, best first."""
    instance = run.instance
    costs = instance.costs
    with run.phase("tours"):
        ends = costs.neighbour_edges(instance.positions, settings.nearest, settings.per_quadrant)
        graph = Graph(run.context, instance.size, ends)
        tour = greedy_tour(costs, graph)
        run.offer(tour)
        run.context.check()
        kicks = int(settings.first_kicks * instance.size)
        if settings.first_breadth:
            run.offer(improve_tour(costs, graph, tour, settings.first_breadth, kicks, run.lower))
    return ends


def offer_cycle(run: Run, ends: Indices) -> None:
    """Offer the tour that consists of these edges."""
    run.offer(greedy_tour(run.instance.costs, Graph(run.context, run.instance.size, ends)))


def guided_tour(relaxation: Relaxation, certificate: Certificate, work: float) -> None:
    """Round the LP's solution to a tour, and improve it over the edges of least reduced cost."""
    run = relaxation.run
    costs = run.instance.costs
    with run.phase("tours"):
        merit = certificate.reduced / relaxation.mean_edge - relaxation.edge_values()
        order = np.argsort(merit, kind="stable")
        graph = Graph(run.context, relaxation.size, relaxation.ends[order])
        kicks = int(work / _WORK_PER_KICK)
        goal = max(run.lower, relaxation.whole(certificate.bound))
        goal += run.instance.step(goal) - 1
        breadth = relaxation.settings.guided_breadth
        if not run.offer(improve_tour(costs, graph, greedy_tour(costs, graph), breadth, kicks, goal)):
            run.offer(improve_tour(costs, graph, run.tour, breadth, kicks // 2, goal))
