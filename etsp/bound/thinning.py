"""Removing edges for good: by slack, and by packing."""

from .._core.bound import eliminate_edges, thin
from ..support.edges import DROPPED
from .relaxation import Certificate, Relaxation

_LARGEST_GAME_BUDGET = 2**59
"""Beyond this the bound says nothing, and sums of slack could overflow."""


def thin_edges(
    relaxation: Relaxation, certificate: Certificate, depth: int = 0, least: float = 0
) -> bool:
    """Drop and fix edges, and update the certificate. Returns False if no tour is left.

    A `depth` above 0 also plays the exchange game that deep against every edge.
    """
    run = relaxation.run
    with run.phase("thinning"):
        budget = certificate.budget
        graph, reduced, states = relaxation.graph, certificate.reduced, relaxation.states.copy()
        if not thin(graph, reduced, budget, states):
            return False
        by_slack = int((states == DROPPED).sum())
        run.stats["edges_removed_by_bound"] += by_slack
        if depth and budget < _LARGEST_GAME_BUDGET:
            eliminate_edges(
                run.instance.pruning_costs,
                graph,
                reduced,
                budget,
                states,
                depth,
                int(least * budget),
            )
            run.stats["edges_removed_by_packing"] += int((states == DROPPED).sum()) - by_slack
            if not thin(graph, reduced, budget, states):
                return False
        certificate.reduced = reduced[relaxation.restrict(states)]
        certificate.bound = certificate.duals.bound(certificate.reduced, relaxation.states)
    return certificate.budget >= 0


def centre(relaxation: Relaxation, certificate: Certificate) -> None:
    """Spread the slack more evenly over the edges, which makes every later step prune more."""
    duals, states = certificate.duals, relaxation.states
    duals.centre(relaxation.graph, states, certificate.reduced, relaxation.settings.centring_sweeps)
    certificate.bound = duals.bound(certificate.reduced, states)
