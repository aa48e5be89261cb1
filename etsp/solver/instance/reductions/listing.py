"""Where a tour is listed from, and which way round, is no part of the search."""

from ...._core.instance import list_stops
from ....support.arrays import Indices
from ....variant import Variant
from .chain import Question, Reduction


def listing_of(variant: Variant, symmetric: bool) -> tuple[bool, bool, int | None, int | None]:
    """As in csrc/instance/reductions.h."""
    start = variant.start if variant.path else variant.depot
    return variant.path, not symmetric, start, variant.end


class Listing(Reduction):
    def __init__(self, variant: Variant, symmetric: bool) -> None:
        self._listing = listing_of(variant, symmetric)

    def back(self, tour: Indices) -> Indices:
        return list_stops(self._listing, tour)


def forget_listing(question: Question) -> tuple[Reduction, Question]:
    return Listing(question.variant, question.source.symmetric), question
