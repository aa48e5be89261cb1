"""Pricing: bringing edges into the LP, and pairs of points onto the list of edges.

The scheme is the core LP of Applegate, Bixby, Chvatal and Cook (2006).
"""

import math

import numpy as np

from ..._core.bound import NO_BOUND
from ..._core.instance import tree_prunes
from ..._core.support import among, ascending, spread
from ...support.arrays import Floats, Integers
from ...support.edges import FIXED
from .duals import DualBound
from .program import Program
from .relaxation import Relaxation

ROUNDS_PER_PRICING = 2
"""New cuts make few edges attractive, so every other round is enough."""
_MOST_ROUNDS = 50
"""A faulty LP could go on for ever. The bound is valid after any number."""
_ENTERING = 0.1
"""In typical edges. Below this reduced cost an edge enters too, since it would be wanted next."""
_ENTERING_AT_A_POINT = 2
"""Edges, in one round. A tour has no more, and the others are seldom negative afterwards."""
LEAVING = 0.3
"""In typical edges. Above this reduced cost an edge leaves the LP, which keeps pivots cheap."""
_MOST_COLUMNS = 8
"""For each point. First-order steps spread their values over all tied edges, so with more the
simplex method takes over, whose solutions are sparse."""
_NOISE = 1e-10
"""In typical edges. A reduced cost that is negative by less is not worth another solve."""


def enter_columns(relaxation: Relaxation, dual: DualBound) -> bool:
    """Bring edges of negative reduced cost into the LP. Returns whether there were any."""
    if dual.budget < 0:
        return False
    # The duals of an LP that has no solution say nothing of which columns it can spare.
    may_drop = relaxation.objective <= relaxation.run.best.target
    return exchange_columns(relaxation, dual.reduced / dual.edge, may_drop)


def exchange_columns(program: Program, reduced: Floats, may_drop: bool = True) -> bool:
    """The same by these reduced costs, in typical edges."""
    entering = np.flatnonzero(program.outside_lp() & (reduced < _ENTERING))
    if not len(entering) or reduced[entering].min() > -_NOISE:
        return False
    entering = entering[np.argsort(reduced[entering], kind="stable")]
    entering = entering[spread(program.size, program.ends[entering], _ENTERING_AT_A_POINT)]
    if may_drop:
        program.drop_columns(reduced > LEAVING)
    program.add_columns(entering)
    return True


def price(
    relaxation: Relaxation,
    precision: float = math.inf,
    widest_gap: float = math.inf,
    dual: DualBound | None = None,
) -> DualBound:
    """Add edges to the LP until the bound on all of the edges is as good as the LP's.

    First-order steps are not repeated for that while the gap is above `widest_gap`. A given `dual`
    is that of the LP as it stands.
    """
    with relaxation.run.clock.phase("pricing"):
        if dual is None:
            relaxation.sharpen(precision)
            dual = relaxation.dual_bound()
        for _ in range(_MOST_ROUNDS):
            if (relaxation.error and dual.gap > widest_gap) or not enter_columns(relaxation, dual):
                break
            if relaxation.error and len(relaxation.columns) > _MOST_COLUMNS * relaxation.size:
                relaxation.turn_exact()
            else:
                relaxation.solve()
            relaxation.sharpen(precision)
            dual = relaxation.dual_bound()
    return dual


def best_edges(relaxation: Relaxation, dual: DualBound, most: int) -> Integers:
    """The fixed ones, those that the LP uses most, and then those of least reduced cost."""
    rank = dual.reduced / dual.edge - relaxation.edge_values()
    rank[relaxation.states == FIXED] = -np.inf
    most = min(most, len(rank))
    best = np.flatnonzero(rank <= np.partition(rank, most - 1)[most - 1])
    order = ascending(relaxation.context, (rank[best].clip(-1e6, 1e6) * 2**40).astype(np.int64))
    return best[order[:most]]


def price_all_pairs(
    relaxation: Relaxation, dual: DualBound, most: int, widest: float = math.inf
) -> tuple[int, int]:
    """Add the `most` best pairs of points to the edges, as far as they are within the budget.

    No pair is listed whose reduced cost is over `widest` typical edges.

    Returns, in fine units, the bound on all tours, and one on the tours that use a pair which is
    still not an edge. `dual` is extended to the new edges.
    """
    run, instance = relaxation.run, relaxation.run.instance
    size, dimension = instance.positions.shape
    by_tree = size >= relaxation.settings.fewest_priced_by_tree and tree_prunes(dimension, size)
    threshold = int(min(max(dual.budget, 0), widest * dual.edge))
    with run.clock.phase("pricing"):
        overall, listed, ends, reduced = dual.duals.price_pairs(
            instance.costs, threshold, most, instance.positions if by_tree else None
        )
        if overall > NO_BOUND and len(instance.fixed):
            fixed = dual.reduced[relaxation.states == FIXED]
            overall += sum(np.maximum(fixed, 0).tolist())
        is_new = ~among(ends, relaxation.ends)
        relaxation.add_edges(ends[is_new])
        dual.reduced = np.concatenate([dual.reduced, reduced[is_new]])
        dual.bound = dual.duals.bound(dual.reduced, relaxation.states)
    return overall, overall + max(listed + 1, 0)
