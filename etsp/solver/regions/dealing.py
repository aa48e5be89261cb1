"""Dealing the LP of all points out to regions, and taking back what they found."""

import numpy as np

from ..._core.cuts import Cuts
from ...support.arrays import Floats, Indices, Integers, Mask, inverse
from ..bound.duals import DualBound
from ..bound.relaxation import Relaxation
from ..bound.root import typical_edge
from .program import Findings, RegionLp
from .shares import Share

_NO_REGION = -1
_LARGEST = 2**62
"""Of a cost in fine units."""


class Deal:
    """It keeps no reference to the LP, whose memory the regions can then use.

    Attributes:
        shares: One for each region, and a last one for the hub and for the cuts that cross a
            border. At any moment they make up a whole LP.
    """

    def __init__(
        self, relaxation: Relaxation, dual: DualBound, edges: Indices, regions: list[Indices]
    ) -> None:
        """Only these `edges` of the relaxation are dealt out."""
        self._context, place = relaxation.context, inverse(relaxation.run.best.guide)
        self._regions = [points[np.argsort(place[points])] for points in regions]
        self._owner = np.full(relaxation.size, _NO_REGION, np.int32)
        self._number = np.zeros(relaxation.size, np.int32)
        for region, points in enumerate(self._regions):
            self._owner[points] = region
            self._number[points] = np.arange(len(points), dtype=np.int32)
        self._shift, self._unit = dual.shift, 2.0**dual.shift
        self._ends, self._states = relaxation.ends[edges], relaxation.states[edges]
        self._costs = np.minimum(relaxation.costs[edges], _LARGEST >> dual.shift)
        self._reduced = dual.reduced[edges]
        self._values = relaxation.edge_values()[edges]
        self._deal_edges()
        self._deal_cuts(relaxation, dual)

    def _deal_edges(self) -> None:
        first, second = self._owner[self._ends].T
        self._is_shared: Mask = (first != second) & (np.minimum(first, second) != _NO_REGION)
        self._keeper: Indices = np.maximum(first, second)
        """The region in whose share an edge's value is."""
        shared = np.flatnonzero(self._is_shared)
        owners = np.concatenate([self._keeper, np.minimum(first, second)[shared]])
        edges = np.concatenate([np.arange(len(first)), shared]).astype(np.int32)
        self._edges = [edges[chosen] for chosen in _grouped(owners, len(self._regions))[:-1]]

    def _deal_cuts(self, relaxation: Relaxation, dual: DualBound) -> None:
        cuts, size = relaxation.cuts, relaxation.size
        point_duals, prices = np.split(dual.duals.numbers / self._unit, [size])
        priced = np.flatnonzero(prices > 0).astype(np.int32)
        owners = cuts.owners(self._owner)[priced]
        places = [priced[chosen] for chosen in _grouped(owners, len(self._regions))]
        unchanged = np.arange(size, dtype=np.int32)
        others = np.flatnonzero(self._owner == _NO_REGION).astype(np.int32)
        self.shares = [
            Share(
                points,
                point_duals[points],
                *self._in_use(region, edges, self._values[edges]),
                cuts.renumbered(own, unchanged),
                prices[own],
            )
            for region, (points, edges, own) in enumerate(
                zip([*self._regions, others], [*self._edges, others[:0]], places, strict=True)
            )
        ]

    def _in_use(self, region: int, edges: Indices, values: Floats) -> tuple[Indices, Floats]:
        kept = (self._keeper[edges] == region) & (values > 0)
        return self._ends[edges[kept]], values[kept]

    def __len__(self) -> int:
        return len(self._regions)

    def lp_of(self, region: int, rounds: range, effort: int) -> RegionLp:
        points, edges = self._regions[region], self._edges[region]
        ends, values = self._ends[edges], self._values[edges]
        reduced, cuts = self._reduced[edges], Cuts(self._context, len(self._owner))
        cuts.add(self.shares[region].records)
        return RegionLp(
            points,
            np.where(self._owner[ends] == region, self._number[ends], np.int32(len(points))),
            self._states[edges],
            self._costs[edges] << self._shift,
            np.where(self._is_shared[edges], reduced // 2, reduced),
            values,
            cuts.renumbered(np.arange(len(cuts), dtype=np.int32), self._number),
            self.shares[region].cut_duals * self._unit,
            typical_edge(self._costs[edges[values > 0]]) * self._unit,
            rounds,
            effort,
        )

    def take(self, region: int, found: Findings) -> None:
        old = self.shares[region]
        self.shares[region] = Share(
            old.points,
            old.point_duals + found.moves / self._unit,
            *self._in_use(region, self._edges[region], found.values),
            found.records,
            found.prices / self._unit,
        )


def _grouped(owners: Indices, regions: int) -> list[Integers]:
    """The places of each region's items, and last of those that no region owns."""
    order = np.argsort(owners.astype(np.int16), kind="stable")
    unowned, *owned = np.split(order, np.searchsorted(owners[order], np.arange(regions)))
    return [*owned, unowned]
