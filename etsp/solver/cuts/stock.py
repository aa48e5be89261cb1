"""A subproblem's cuts: those in its LP, and once they are settled, those in reserve."""

import numpy as np

from ..._core.cuts import Cuts
from ..._core.support import Context, Graph
from ...support.arrays import Floats, Indices, Mask
from .records import NESTED, are_decisions

_ROW_AGE = 2
"""Rounds for which a cut may be slack before it leaves the LP."""
_RESERVE_AGE = 6
"""The same before a settled one is forgotten. To check its row is far quicker than to find it."""
LEAST_VIOLATION = 0.05
"""Rough values violate many cuts by less."""
_RESETTLED_SHARE = 0.7
"""Of the edges. When no more are left, shorter rows are worth working out again."""


class Stock:
    """`rows` has the places among the `cuts` of those that are in the LP, in its order."""

    def __init__(self, context: Context, size: int) -> None:
        self.cuts = Cuts(context, size)
        self.rows: Indices = np.empty(0, np.int32)
        self._ages: Indices = np.empty(0, np.int32)

    @property
    def is_settled(self) -> bool:
        return self.cuts.settled_edges > 0

    def settle(self, graph: Graph) -> None:
        """No edge may be added from now on."""
        if not self.is_settled or len(graph.ends) < _RESETTLED_SHARE * self.cuts.settled_edges:
            self.cuts.settle(graph)

    def add(self, records: Indices) -> Indices:
        """Returns their places. They are not in the LP yet."""
        first = len(self.cuts)
        self.cuts.add(records)
        self._ages = np.concatenate([self._ages, np.zeros(len(self.cuts) - first, np.int32)])
        return np.arange(first, len(self.cuts), dtype=np.int32)

    def violated_in_reserve(self, graph: Graph, values: Floats) -> Indices:
        if len(self.rows) == len(self.cuts):
            return np.empty(0, np.int32)
        places = np.flatnonzero(~self.in_lp()).astype(np.int32)
        return places[self.cuts.shortfalls(graph, values, places) > LEAST_VIOLATION]

    def turn_over(self, slack: Mask, entering: Indices) -> Mask:
        """Replace the rows that have long been `slack`. Returns which of the old rows stay."""
        self._ages += 1
        self._ages[self.rows[~slack]] = self._ages[entering] = 0
        self._ages[are_decisions(self.cuts.kinds())] = 0
        stays: Mask = self._ages[self.rows] < _ROW_AGE
        kept = self.cuts.keep(self._ages < (_RESERVE_AGE if self.is_settled else _ROW_AGE))
        places = (kept.cumsum() - 1).astype(np.int32)
        self.rows = places[np.concatenate([self.rows[stays], entering])]
        self._ages = self._ages[kept]
        return stays

    def by_cut(self, numbers: Floats) -> Floats:
        """From one number for each row. A cut in reserve gets 0."""
        spread = np.zeros(len(self.cuts))
        spread[self.rows] = numbers
        return spread

    def general(self, wanted: Mask) -> tuple[Indices, Mask]:
        """The records of the wanted cuts that can stand alone in any LP, and which those are.

        A decision holds only in its own branch, and a nested cut needs its children.
        """
        kinds = self.cuts.kinds()
        chosen = wanted & ~are_decisions(kinds) & (kinds != NESTED)
        return self.cuts.records(chosen), chosen

    def in_lp(self) -> Mask:
        marks = np.zeros(len(self.cuts), np.bool_)
        marks[self.rows] = True
        return marks
