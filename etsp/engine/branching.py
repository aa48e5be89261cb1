"""Choosing the edge to branch on."""

import numpy as np

from .._edges import FREE
from .relaxation import Certificate, Relaxation

_FRACTIONAL = 1e-3


def choose_edge(relaxation: Relaxation, certificate: Certificate) -> int:
    """A free edge whose two sides both promise a higher bound. There must be a free edge."""
    free = relaxation.states == FREE
    values = relaxation.values
    doubt = np.minimum(values, 1 - values) * free[relaxation.columns]
    fractional = np.flatnonzero(doubt > _FRACTIONAL)
    if not len(fractional):
        # Only a weak LP gets here. Any free edge is correct, and each branch leaves one fewer.
        edges = np.flatnonzero(free)
        return int(edges[certificate.reduced[edges].argmin()])
    with relaxation.run.phase("branching"):
        # Deciding a long edge tends to move the bound most.
        promise = doubt[fractional] * np.sqrt(np.abs(relaxation.costs[relaxation.columns[fractional]]) + 1.0)
        order = np.argsort(-promise, kind="stable")
        columns = fractional[order[: relaxation.settings.probed_edges]].astype(np.int32)
        gains = np.maximum(relaxation.probe(columns) - relaxation.objective, 0)
        scores = gains.min(axis=1) * 10 + gains.max(axis=1)
    return int(relaxation.columns[columns[scores.argmax()]])
