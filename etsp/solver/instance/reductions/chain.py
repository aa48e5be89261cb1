"""What a reduction does, and several of them in a row."""

from collections.abc import Callable
from typing import NamedTuple

from ....sources.source import Source
from ....support.arrays import Floats, Indices
from ....variant import Variant


class Question(NamedTuple):
    """A reduction that adds points only says so. They get their costs when the costs are made."""

    source: Source
    variant: Variant
    hub: bool = False
    doubled: bool = False

    @property
    def arrangement(self) -> tuple[int, bool, bool]:
        """As in csrc/instance/reductions.h."""
        return len(self.source), self.hub, self.doubled

    @property
    def size(self) -> int:
        return (len(self.source) + self.hub) * (2 if self.doubled else 1)


class Reduction:
    """The way between a question and a simpler one that has the same optimum.

    Here nothing changes on the way. Each kind says what does.
    """

    def forward(self, tour: Indices) -> Indices:
        return tour

    def back(self, tour: Indices) -> Indices:
        """Of a tour that meets the constraints."""
        return tour

    def bound_back(self, bound: float) -> float:
        return bound

    def points_back(self, points: Indices) -> Indices:
        """One that stands for none becomes -1."""
        return points

    def extend(self, positions: Floats) -> Floats:
        """With positions for the points that it adds."""
        return positions


Step = Callable[[Question], tuple[Reduction, Question] | None]
"""It gives `None` where it does not apply."""


class Chain(Reduction):
    def __init__(self, *links: Reduction) -> None:
        self.links = links

    def forward(self, tour: Indices) -> Indices:
        for link in self.links:
            tour = link.forward(tour)
        return tour

    def back(self, tour: Indices) -> Indices:
        for link in reversed(self.links):
            tour = link.back(tour)
        return tour

    def bound_back(self, bound: float) -> float:
        for link in reversed(self.links):
            bound = link.bound_back(bound)
        return bound

    def points_back(self, points: Indices) -> Indices:
        for link in reversed(self.links):
            points = link.points_back(points)
        return points

    def extend(self, positions: Floats) -> Floats:
        for link in self.links:
            positions = link.extend(positions)
        return positions


def reduce(question: Question, *steps: Step) -> tuple[Chain, Question]:
    links = []
    for step in steps:
        if reduced := step(question):
            link, question = reduced
            links.append(link)
    return Chain(*links), question
