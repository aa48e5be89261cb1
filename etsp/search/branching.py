"""Choosing the edge to branch on."""

import numpy as np

from ..bound.relaxation import Relaxation
from ..support.edges import FREE

_FRACTIONAL = 1e-3
_WEAKER_SIDE_WEIGHT = 10
_SCREENING = 4
"""So many more edges are tried first, with so many times fewer pivots."""


def choose_edge(relaxation: Relaxation) -> tuple[int, list[float]]:
    """A free edge whose two sides both promise a higher bound, and the LP's likely value on each.

    There must be a free edge.
    """
    settings = relaxation.settings
    free = relaxation.states == FREE
    values = relaxation.values
    doubt = np.minimum(values, 1 - values) * free[relaxation.columns]
    fractional = np.flatnonzero(doubt > _FRACTIONAL)
    if not len(fractional):
        # Only a weak LP gets here. Any free edge is correct, and each branch leaves one fewer.
        edges = np.flatnonzero(free)
        return int(edges[relaxation.certify().reduced[edges].argmin()]), [0.0, 0.0]
    with relaxation.run.phase("branching"):
        # Deciding a long edge tends to move the bound most.
        lengths = np.abs(relaxation.costs[relaxation.columns[fractional]]) + 1.0
        columns = fractional[np.argsort(-doubt[fractional] * np.sqrt(lengths), kind="stable")]
        for factor in (_SCREENING, 1):
            columns = columns[: settings.probed_edges * factor]
            objectives = relaxation.probe(columns.astype(np.int32), settings.probe_pivots // factor)
            gains = np.maximum(objectives - relaxation.objective, 0)
            order = np.argsort(
                -gains.min(axis=1) * _WEAKER_SIDE_WEIGHT - gains.max(axis=1), kind="stable"
            )
            columns, objectives = columns[order], objectives[order]
    return int(relaxation.columns[columns[0]]), np.nan_to_num(objectives[0]).tolist()
