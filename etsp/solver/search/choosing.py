"""Choosing what to branch on, by strong branching (Applegate and others, 2006).

Between clusters many edges are alike, and deciding one moves nothing. Deciding how often the tour
enters a set does (Clochard and Naddef, 1993).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.cuts import Cuts
from ...support.arrays import Floats, Indices
from ...support.edges import FREE
from ..bound.relaxation import Relaxation
from ..cuts.records import LOOSE, SUBTOUR, TIGHT, are_decisions, parts_of, record_of_set

_FRACTIONAL = 1e-3
"""The least distance of an edge's value from 0 and 1 that is not taken for rounding error."""
_UNDECIDED = 0.1
"""The same for a set's surplus."""
_MOST_DECISIONS = 40
"""On sets, in one subproblem. Only branching on edges is sure to end, whatever the LP says."""
_MOST_MEMBERS = 1000
"""For each point, of the sets that are considered. Stars have far more, and most are alike."""
_PROBE_PIVOTS = 60
"""For each side of a candidate. All the probes together then cost about as much as a pass."""
_SCREENING = 3
"""So many more candidates are tried first, with so many times fewer pivots, for the same work."""
_WEAKER_SIDE_WEIGHT = 5
"""Against the stronger side's gain. Both sides must be closed, and the weaker takes longer."""


@dataclass(frozen=True)
class ChoosingSettings:
    probed_edges: int = 5
    probed_sets: int = 5
    smallest_set: int = 9
    """In points. Deciding a smaller one is much like deciding an edge."""


class Choice(NamedTuple):
    on: int | Indices
    """An edge, which is dropped or fixed; or the points of a set, which is tight or loose."""
    gains: list[float]
    """In typical edges: how far the LP is likely to rise on each side."""

    @property
    def gain(self) -> float:
        """On both sides, for about the same work."""
        return (sum(self.gains) + min(self.gains)) / 3


def choose(relaxation: Relaxation, settings: ChoosingSettings) -> Choice:
    """What lifts the bound most on both sides. There must be a free edge."""
    with relaxation.run.clock.phase("branching"):
        columns = _undecided_columns(relaxation)[: settings.probed_edges * _SCREENING]
        sets = _undecided_sets(relaxation, settings)
        candidates: list[int | Indices] = [*columns.tolist(), *sets]
        if not candidates:
            # Only a weak LP gets here. Any free edge is correct, and each branch leaves one fewer.
            edges = np.flatnonzero(relaxation.states == FREE)
            return Choice(int(edges[relaxation.dual_bound().reduced[edges].argmin()]), [0.0, 0.0])
        for pivots in (_PROBE_PIVOTS // _SCREENING, _PROBE_PIVOTS):
            gains = _probe(relaxation, candidates, pivots)
            scores = gains.min(axis=1) * _WEAKER_SIDE_WEIGHT + gains.max(axis=1)
            best = np.argsort(-scores, kind="stable")[
                : settings.probed_edges + settings.probed_sets
            ]
            candidates, gains = [candidates[k] for k in best], gains[best]
    on = candidates[0]
    return Choice(int(relaxation.columns[on]) if isinstance(on, int) else on, gains[0].tolist())


def _probe(relaxation: Relaxation, candidates: list[int | Indices], pivots: int) -> Floats:
    objectives = np.empty((len(candidates), 2))
    columns = {k: on for k, on in enumerate(candidates) if isinstance(on, int)}
    objectives[list(columns)] = relaxation.probe(np.array([*columns.values()], np.int32), pivots)
    for row, on in zip(objectives, candidates, strict=True):
        if not isinstance(on, int):
            row[:] = [
                relaxation.probe_decision(record_of_set(k, on), pivots) for k in (TIGHT, LOOSE)
            ]
    gains: Floats = np.nan_to_num(np.maximum(objectives - relaxation.objective, 0))
    return gains / relaxation.edge


def _weights(relaxation: Relaxation) -> Floats:
    """Deciding a long edge tends to move the bound most."""
    values = relaxation.values
    fraction = np.minimum(values, 1 - values) * (relaxation.states == FREE)[relaxation.columns]
    lengths = np.abs(relaxation.costs[relaxation.columns]) + 1.0
    return np.where(fraction > _FRACTIONAL, fraction * np.sqrt(lengths), 0.0)


def _undecided_columns(relaxation: Relaxation) -> Indices:
    weights = _weights(relaxation)
    return np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)].astype(np.int32)


def _undecided_sets(relaxation: Relaxation, settings: ChoosingSettings) -> list[Indices]:
    """Of the handles and sets in the LP, those that the values enter about one and a half times."""
    most, smallest = settings.probed_sets * _SCREENING, settings.smallest_set
    if not most or are_decisions(relaxation.cuts.kinds()).sum() >= _MOST_DECISIONS:
        return []
    sets = [part for part in parts_of(relaxation.cuts.records()) if len(part) >= smallest]
    if not sets:
        return []
    sets = sets[:: 1 + sum(map(len, sets)) // (_MOST_MEMBERS * relaxation.size)]
    cuts = Cuts(relaxation.run.context, relaxation.size)
    cuts.add(np.concatenate([record_of_set(SUBTOUR, members) for members in sets]))
    (start, columns, entries), rhs = cuts.rows(relaxation.lp_graph)
    owners = np.repeat(np.arange(len(sets)), np.diff(start))

    def total(numbers: Floats, factors: Indices | int = 1) -> Floats:
        return np.bincount(owners, numbers[columns] * factors, len(sets)).astype(np.float64)

    values = relaxation.values
    surplus = (total(values, entries) - rhs) / 2
    undecided = np.minimum(surplus, 1 - surplus)
    weights = total(_weights(relaxation)) / (total(np.minimum(values, 1 - values)) + _FRACTIONAL)
    # Sets with the same score are nearly always left by the same fractional edges.
    scores, first = np.unique(np.float32(undecided * weights * (undecided > _UNDECIDED)), True)
    return [sets[k] for k in first[scores > 0][::-1][:most]]
