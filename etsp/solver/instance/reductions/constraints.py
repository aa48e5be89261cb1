"""Fixed and forbidden edges become costs.

A forbidden edge costs a penalty, and in the costs of exchanges a fixed one earns it. A tour that
meets the constraints pays what it did, so tours and bounds need no mapping.
"""

from dataclasses import dataclass

from ....sources.tables import Table
from ....support.arrays import Indices
from .chain import Question, Reduction


@dataclass(frozen=True)
class Constraints:
    hub: bool
    rewarded: Indices
    """Edges that cost minus the penalty."""
    forbidden: Indices
    penalty: int


def leave_out_forbidden(question: Question) -> tuple[Reduction, Question] | None:
    """In a table, a forbidden edge is one more that is missing."""
    table, variant = question.source, question.variant
    if not isinstance(table, Table) or not len(variant.forbidden):
        return None
    allowed = variant._replace(forbidden=variant.forbidden[:0])
    return Reduction(), question._replace(source=table.without(variant.forbidden), variant=allowed)
