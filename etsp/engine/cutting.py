"""The lower bound: rounds of cutting and pricing."""

import numpy as np

from .._core.cuts import separate_parity, separate_subtours
from .edges import among
from .relaxation import Certificate, Relaxation

_ROUNDS_OF_PRICING = 50
_ENTERING = 0.02
"""In mean edges: an edge whose reduced cost is below this joins the LP with the negative ones."""
_LEAVING = 0.3
"""In mean edges: an edge whose reduced cost is above this leaves the LP."""
_NOISE = 1e-10
"""In mean edges: a reduced cost that is negative by less is not worth another solve."""


def cut(relaxation: Relaxation, effort: int) -> bool:
    """Add violated cuts and solve again. Returns whether there were any."""
    run, settings = relaxation.run, relaxation.settings
    if relaxation.rounds >= settings.most_rounds:
        return False
    relaxation.rounds += 1
    with run.phase("cuts"):
        graph, values = relaxation.lp_graph, relaxation.values
        records = separate_subtours(graph, values)
        if settings.parity_cuts and (relaxation.rounds > settings.subtour_rounds or not len(records)):
            most = int(settings.cuts_per_round * relaxation.size) + 10
            parity = separate_parity(graph, values, relaxation.cuts, effort, most)
            records = np.concatenate([records, parity])
        if not len(records):
            return False
        relaxation.add_cuts(records)
    relaxation.solve()
    return True


def price(relaxation: Relaxation, rounds: int = _ROUNDS_OF_PRICING) -> Certificate:
    """Bring edges of negative reduced cost into the LP, until the bound is as good as the LP's."""
    with relaxation.run.phase("pricing"):
        certificate = relaxation.certify()
        for _ in range(rounds):
            if relaxation.budget(certificate.bound) < 0:
                break
            reduced = certificate.reduced / relaxation.mean_edge
            outside = relaxation.outside_lp()
            if not (outside & (reduced < -_NOISE)).any():
                break
            entering = np.flatnonzero(outside & (reduced < _ENTERING))
            if len(entering) > relaxation.size:
                order = np.argsort(reduced[entering], kind="stable")
                entering = entering[order[: relaxation.size]]
            relaxation.drop_columns(reduced > _LEAVING)
            relaxation.add_columns(entering)
            relaxation.solve()
            certificate = relaxation.certify()
    return certificate


def price_all_pairs(relaxation: Relaxation, bound: int, most: int) -> tuple[int, int]:
    """Add the `most` best pairs of points to the edges, as far as they are within the budget.

    `bound` is the bound on the present edges. Returns, in fine units, the bound on all tours, and
    the *horizon*: a bound on the tours that use a pair which is still not an edge.
    """
    run = relaxation.run
    with run.phase("pricing"):
        wanted = max(relaxation.budget(bound), 0)
        overall, listed, ends = relaxation.round_duals().price_pairs(
            run.instance.costs, wanted, most
        )
        relaxation.add_edges(ends[~among(ends, relaxation.ends)])
    return overall, overall + max(listed + 1, 0)
