"""All that is known of a problem before a stage of the search begins.

The caller, a direct search and a checkpoint each fill in what they have. Every stage of the default
method then starts from it, and leaves in it what the next stage or the next run needs.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from ..._core.small import Outcome
from ...support.arrays import Floats, Indices

if TYPE_CHECKING:  # A batch of small inputs must not wait for these to load.
    from ..bound.relaxation import LpHint
    from ..recall.solved import Solved
    from ..regions.shares import Share
    from .branching import Branch
    from .notes import OpeningNotes


@dataclass
class WarmStart:
    """It is valid at every moment, since an exception can come at any."""

    # In the problem's own numbers and lengths.
    tours: list[Indices] = field(default_factory=list)
    """They may break the constraints."""
    length_bound: float = -math.inf
    counts: dict[str, int] = field(default_factory=dict)
    """The statistics so far."""
    seconds: float = 0.0
    """That a direct search has taken."""

    # Hints, in the instance's numbers and costs. Wrong ones only cost time.
    edges: Indices | None = None
    """Best first."""
    cuts: Indices | None = None
    cut_prices: Floats | None = None
    potentials: Floats | None = None
    """As those of a Held-Karp bound, which are minus the duals."""
    opening: OpeningNotes | None = None
    """Where the opening stands, if the potentials are its own."""
    shares: list[Share] | None = None
    """Of the LP, once the work by regions has begun."""

    lp: LpHint | None = None
    """From the regions, or from the problem before this one. It takes the place of the cuts, the
    potentials and the opening."""
    is_nearly_solved: bool = False
    """Whether that problem was so like this one that its cuts and tour are likely to suffice."""

    # Between the solves of a `Solver`.
    earlier: Solved | None = None
    keeps_lp: bool = False
    last_lp: LpHint | None = None
    """If it is kept: the root's, after its last pass."""

    # What has been proved, in the instance's numbers and costs.
    has_all_edges: bool = False
    """Whether every tour within the target lies on the edges."""
    branches: Collection[Branch] | None = None
    """Between them they hold a shortest tour, if one is within the target. Before the first
    branching, the only one is the root."""
    pruning: str = ""
    """The fingerprint of the rules that have thinned them."""
    target: int | None = None
    """The target for which they were thinned, until this run has applied its own."""

    @classmethod
    def after(cls, found: Outcome) -> WarmStart:
        """A direct search that gave up. Its costs need not be the instance's."""
        return cls(
            tours=[found.tour.astype(np.int32)],
            counts=found.counts,
            seconds=found.seconds,
            edges=found.ends,
            cuts=found.records,
        )

    def with_tour(self, tour: Indices | None, length_bound: float) -> WarmStart:
        tours = self.tours if tour is None else [*self.tours, tour]
        return replace(self, tours=tours, length_bound=max(self.length_bound, length_bound))
