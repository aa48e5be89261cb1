"""Asymmetric distances become symmetric when each of the m stops is doubled.

A tour arrives at point p, takes a fixed edge to point m + p, and leaves from there. No two points
of one half may be joined (Jonker and Volgenant, 1983).
"""

import numpy as np

from ...._core.instance import undouble
from ....support.arrays import Floats, Indices
from ....variant import Variant
from .chain import Question, Reduction


class Doubling(Reduction):
    def __init__(self, stops: int) -> None:
        self._stops = stops

    def forward(self, tour: Indices) -> Indices:
        return np.column_stack([tour, tour + self._stops]).ravel()

    def back(self, tour: Indices) -> Indices:
        return undouble(tour)

    def points_back(self, points: Indices) -> Indices:
        return points % self._stops

    def extend(self, positions: Floats) -> Floats:
        return np.tile(positions, (2, 1))


def double_stops(question: Question) -> tuple[Reduction, Question] | None:
    if question.source.symmetric:
        return None
    variant, stops = question.variant, question.size
    fixed = steps_as_edges(np.concatenate([own_steps(stops), variant.fixed]), stops)
    symmetric = Variant(fixed, steps_as_edges(variant.forbidden, stops))
    return Doubling(stops), Question(question.source, symmetric, question.hub, doubled=True)


def steps_as_edges(steps: Indices, stops: int) -> Indices:
    return steps + np.array([stops, 0], np.int32)


def own_steps(stops: int) -> Indices:
    """From each stop to itself. They become the edges between its two points."""
    return np.arange(stops, dtype=np.int32).repeat(2).reshape(-1, 2)
