"""The same question on some of the places, or on all of them in another order."""

import numpy as np

from ....support.arrays import Indices, Integers, inverse
from .chain import Question, Reduction


class Renumbering(Reduction):
    def __init__(self, numbers: Integers) -> None:
        self.numbers = numbers
        """What each point has become. Those that share a number follow each other in a tour."""

    def forward(self, tour: Indices) -> Indices:
        merged = self.numbers[tour]
        return merged[np.sort(np.unique(merged, return_index=True)[1])].astype(np.int32)

    def back(self, tour: Indices) -> Indices:
        places = inverse(tour)[self.numbers]
        order = inverse(places) if len(places) == len(tour) else np.argsort(places, kind="stable")
        return order.astype(np.int32)

    def points_back(self, points: Indices) -> Indices:
        given = np.full(len(self.numbers) + 1, -1, np.int32)
        given[self.numbers] = np.arange(len(self.numbers))
        return given[points]


def renumber(
    question: Question, kept: Indices | Integers, numbers: Integers
) -> tuple[Reduction, Question]:
    """The places `kept` are left, in that order. No constraint may name another."""
    variant = question.variant
    fixed, forbidden = (
        numbers[ends].astype(np.int32) for ends in (variant.fixed, variant.forbidden)
    )
    start, end = (
        None if point is None else int(numbers[point]) for point in (variant.start, variant.end)
    )
    variant = variant._replace(fixed=fixed, forbidden=forbidden, start=start, end=end)
    return Renumbering(numbers), Question(question.source.select(kept), variant)
