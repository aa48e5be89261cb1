"""Cuts that earlier subproblems ended with. They hold for all tours, so any branch may use them."""

import numpy as np

from ..._core.cuts import Cuts
from ..._core.support import Graph
from ...support.arrays import Floats, Indices
from ..run.state import Run
from .stock import LEAST_VIOLATION

_SUBPROBLEMS = 4
"""The cuts of so many of the latest are kept. Checking one's takes about as long as a round."""
_MOST_BYTES = 2**27
"""Of their records. Only stars along long rows take more, and then fewer are kept."""


class Pool:
    def __init__(self) -> None:
        self._records: list[Indices] = []

    def add(self, records: Indices) -> None:
        self._records = [records, *self._records][:_SUBPROBLEMS]
        while len(self._records) > 1 and sum(each.nbytes for each in self._records) > _MOST_BYTES:
            self._records.pop()

    def violated(self, run: Run, graph: Graph, values: Floats) -> Indices:
        if not self._records:
            return np.empty(0, np.int32)
        cuts = Cuts(run.context, run.instance.size)
        cuts.add(np.concatenate(self._records))
        (start, columns, entries), rhs = cuts.rows(graph)
        shortfall = rhs - np.diff(np.append(0, np.cumsum(values[columns] * entries))[start])
        # Copies of one cut fall short alike.
        wanted = np.zeros(len(cuts), np.bool_)
        wanted[np.unique(shortfall.round(6), return_index=True)[1]] = True
        return cuts.records(wanted & (shortfall > LEAST_VIOLATION))
