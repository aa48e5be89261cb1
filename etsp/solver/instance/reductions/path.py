"""An open path is a tour through one more point, the *hub*, which costs nothing to reach.

Fixed edges hold the path's start and end beside it.
"""

import numpy as np

from ...._core.instance import cut_open
from ....support.arrays import Floats, Indices
from ....variant import Variant
from .chain import Question, Reduction


class Hub(Reduction):
    def __init__(self, number: int, edges: Indices) -> None:
        self._number, self._edges = number, edges

    def forward(self, tour: Indices) -> Indices:
        return np.append(tour, np.int32(self._number))

    def back(self, tour: Indices) -> Indices:
        return cut_open(tour, self._number)

    def points_back(self, points: Indices) -> Indices:
        return np.where(points == self._number, np.int32(-1), points)

    def extend(self, positions: Floats) -> Floats:
        return place_hub(positions, self._edges)


def add_hub(question: Question) -> tuple[Reduction, Question] | None:
    variant, hub = question.variant, len(question.source)
    if not variant.path:
        return None
    steps = [] if variant.start is None else [(hub, variant.start)]
    if variant.end not in (None, variant.start):
        steps.append((variant.end, hub))
    edges = np.array(steps, np.int32).reshape(-1, 2)
    closed = Variant(
        np.concatenate([variant.fixed, edges]) if len(variant.fixed) else edges, variant.forbidden
    )
    return Hub(hub, edges), Question(question.source, closed, hub=True)


def place_hub(positions: Floats, fixed: Indices) -> Floats:
    """The positions with one for the hub: at an end of the path, if a fixed edge holds one."""
    held = fixed[fixed.max(axis=1) == len(positions)]
    return np.concatenate([positions, positions[[held[0].min() if len(held) else 0]]])


def spokes_of(hub: int) -> Indices:
    """From every place to the hub."""
    return np.column_stack([np.arange(hub), np.full(hub, hub)]).astype(np.int32)
