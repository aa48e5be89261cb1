"""Splitting a subproblem on an edge, by strong branching (Applegate and others, 2006)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..bound.relaxation import LpSettings, Relaxation, Snapshot
from ..bound.subproblem import Subproblem
from ..run.state import Run
from ..support.edges import DROPPED, FIXED, FREE
from ..tables.forecast import Forecast

_FRACTIONAL = 1e-3
"""The least distance of an edge's value from 0 and 1 that is not taken for rounding error."""
_PROBED_EDGES = 8
_PROBE_PIVOTS = 60
"""For each side of those edges. All the probes together then cost about as much as a pass."""
_SCREENING = 4
"""So many more edges are tried first, with so many times fewer pivots, for the same work."""
_WEAKER_SIDE_WEIGHT = 10
"""Against the stronger side's gain. Both sides must be closed, and the weaker takes longer."""


@dataclass(frozen=True)
class Branch:
    """A subproblem that waits to be solved, as plain data that any thread or process can take.

    It holds the tours on a snapshot's edges that use one more edge, or that do not.
    """

    snapshot: Snapshot
    edge: int
    state: int
    bound: int
    estimate: float
    """Of the LP's value once that is decided."""
    depth: int
    forecast: Forecast

    def restore(self, run: Run, settings: LpSettings) -> Subproblem:
        relaxation = Relaxation.restore(run, settings, self.snapshot)
        states = relaxation.states.copy()
        states[self.edge] = self.state
        relaxation.restrict(states)
        return Subproblem(relaxation, self.bound, self.depth)


class Choice(NamedTuple):
    edge: int
    gains: list[float]
    """In typical edges: how far the LP is likely to rise without the edge, and with it."""


def branch(subproblem: Subproblem, choice: Choice, forecast: Forecast) -> list[Branch]:
    subproblem.run.stats["branches"] += 1
    relaxation, depth = subproblem.relaxation, subproblem.depth + 1
    snapshot = relaxation.snapshot()
    estimates = [relaxation.objective + gain * relaxation.edge for gain in choice.gains]
    return [
        Branch(snapshot, choice.edge, state, subproblem.bound, estimate, depth, forecast)
        for state, estimate in zip((DROPPED, FIXED), estimates, strict=True)
    ]


def choose_edge(relaxation: Relaxation) -> Choice:
    """A free edge that lifts the bound on both sides. There must be a free edge."""
    free = relaxation.states == FREE
    values = relaxation.values
    fraction = np.minimum(values, 1 - values) * free[relaxation.columns]
    fractional = np.flatnonzero(fraction > _FRACTIONAL)
    if not len(fractional):
        # Only a weak LP gets here. Any free edge is correct, and each branch leaves one fewer.
        edges = np.flatnonzero(free)
        return Choice(int(edges[relaxation.dual_bound().reduced[edges].argmin()]), [0.0, 0.0])
    with relaxation.run.phase("branching"):
        # Deciding a long edge tends to move the bound most.
        lengths = np.abs(relaxation.costs[relaxation.columns[fractional]]) + 1.0
        columns = fractional[np.argsort(-fraction[fractional] * np.sqrt(lengths), kind="stable")]
        for factor in (_SCREENING, 1):
            columns = columns[: _PROBED_EDGES * factor]
            objectives = relaxation.probe(columns.astype(np.int32), _PROBE_PIVOTS // factor)
            gains = np.maximum(objectives - relaxation.objective, 0)
            scores = gains.min(axis=1) * _WEAKER_SIDE_WEIGHT + gains.max(axis=1)
            order = np.argsort(-scores, kind="stable")
            columns, gains = columns[order], gains[order]
    best = np.nan_to_num(gains[0]) / relaxation.edge
    return Choice(int(relaxation.columns[columns[0]]), best.tolist())
