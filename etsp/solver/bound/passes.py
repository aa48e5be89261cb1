"""What a pass of cutting took and gained. Every other technique budgets its work by that."""

from collections.abc import Callable
from dataclasses import dataclass

from .subproblem import Subproblem

Saving = Callable[[float], float]
"""The work that a gain of the bound would save."""

ROUNDS_PER_PASS = 6
"""One round's gain is too erratic to judge by, and taking stock costs about as much as a round."""
_ROOT_STALL = 0.04
"""Of the gap. A pass that closes less would have to be repeated dozens of times."""
_BRANCH_STALL = 0.08
"""The same below the root, where a gain serves only one branch."""
_WIDE_GAP = 2.0
"""In typical edges. A wider gap may be the tour's fault, so it asks for no more gain than this."""


@dataclass
class Pass:
    work: int = 1
    plain_work: int = 1
    """That of the latest pass at the least effort."""
    total_work: int = 1
    """Of this subproblem's passes so far."""
    ahead: float = 0.0
    """The work that further passes are likely to take."""
    gain: float = 0.0
    """How far the LP's value moved, in typical edges."""
    pace: float = 0.0
    """What the next pass is likely to gain."""
    stalled: bool = False
    """Whether another pass like it would gain too little."""
    patient: bool = False
    """Whether a worker's result is worth the wait of a pass. In a short run it is not."""


def worthwhile_gain(subproblem: Subproblem) -> float:
    """In typical edges, for one pass or one run of edge elimination."""
    if subproblem.depth:
        return _BRANCH_STALL * subproblem.dual.gap
    return _ROOT_STALL * min(subproblem.dual.gap, _WIDE_GAP)
