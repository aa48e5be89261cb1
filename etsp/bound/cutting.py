"""The lower bound: rounds of cutting and pricing."""

import numpy as np

from .._core.bound import NO_BOUND
from .._core.cuts import separate_parity, separate_subtours
from .._core.support import spread
from ..support.arrays import Indices
from ..support.edges import FIXED, among
from .relaxation import Certificate, Relaxation

_ROUNDS_OF_PRICING = 50
_ENTERING = 0.1
"""In typical edges: an edge whose reduced cost is below this enters with the negative ones."""
_ENTERING_AT_A_POINT = 2
_LEAVING = 0.8
"""In typical edges: an edge whose reduced cost is above this leaves the LP."""
_NOISE = 1e-10
"""In typical edges: a reduced cost that is negative by less is not worth another solve."""


def cut(relaxation: Relaxation, effort: int) -> bool:
    """Add violated cuts and edges of negative reduced cost, and solve again.

    Returns whether there were any.
    """
    run, settings = relaxation.run, relaxation.settings
    relaxation.rounds += 1
    records = np.empty(0, dtype=np.int32)
    if relaxation.rounds <= settings.most_rounds and relaxation.objective <= run.target:
        with run.phase("cuts"):
            records = _separate(relaxation, effort)
    entered = False
    if relaxation.rounds % settings.rounds_per_pricing == 0 or not len(records):
        with run.phase("pricing"):
            entered = _enter(relaxation, relaxation.certify())
    if len(records):
        with run.phase("cuts"):
            relaxation.add_cuts(records)
    elif not entered:
        return False
    relaxation.solve()
    return True


def _separate(relaxation: Relaxation, effort: int) -> Indices:
    settings, graph, values = relaxation.settings, relaxation.lp_graph, relaxation.values
    records, count = separate_subtours(graph, values)
    # While many subtours remain, the LP is about to move too far for parity cuts to last.
    if settings.parity_cuts and count <= settings.few_subtours * relaxation.size + 2:
        most = int(settings.cuts_per_round * relaxation.size) + 10
        parity = separate_parity(graph, values, relaxation.cuts, effort, most)
        records = np.concatenate([records, parity])
    return records


def _enter(relaxation: Relaxation, certificate: Certificate) -> bool:
    """Bring edges of negative reduced cost into the LP. Returns whether there were any."""
    if certificate.budget < 0:
        return False
    reduced = certificate.reduced / certificate.edge
    outside = relaxation.outside_lp()
    entering = np.flatnonzero(outside & (reduced < _ENTERING))
    if not len(entering) or reduced[entering].min() > -_NOISE:
        return False
    entering = entering[np.argsort(reduced[entering], kind="stable")]
    entering = entering[spread(relaxation.size, relaxation.ends[entering], _ENTERING_AT_A_POINT)]
    # The duals of an LP that has no solution say nothing of which columns it can spare.
    if relaxation.objective <= relaxation.run.target:
        relaxation.drop_columns(reduced > _LEAVING)
    relaxation.add_columns(entering)
    return True


def price(relaxation: Relaxation) -> Certificate:
    """Add edges to the LP until the bound on all of the edges is as good as the LP's."""
    with relaxation.run.phase("pricing"):
        certificate = relaxation.certify()
        for _ in range(_ROUNDS_OF_PRICING):
            if not _enter(relaxation, certificate):
                break
            relaxation.solve()
            certificate = relaxation.certify()
    return certificate


def price_all_pairs(relaxation: Relaxation, certificate: Certificate, most: int) -> tuple[int, int]:
    """Add the `most` best pairs of points to the edges, as far as they are within the budget.

    Returns, in fine units, the bound on all tours, and the *horizon*: a bound on the tours that use
    a pair which is still not an edge. The certificate does not cover the new edges.
    """
    run, instance = relaxation.run, relaxation.run.instance
    with run.phase("pricing"):
        overall, listed, ends = certificate.duals.price_pairs(
            instance.costs, max(certificate.budget, 0), most
        )
        if overall > NO_BOUND and len(instance.fixed):
            fixed = certificate.reduced[relaxation.states == FIXED]
            overall += sum(np.maximum(fixed, 0).tolist())
        relaxation.add_edges(ends[~among(ends, relaxation.ends)])
    return overall, overall + max(listed + 1, 0)
