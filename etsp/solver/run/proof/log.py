"""The interface through which a run gives the reasons for its bounds."""

from collections.abc import Callable
from dataclasses import dataclass

from .records import Record

ROOT = ""
Steps = tuple[Record, ...]


@dataclass(frozen=True)
class Trail:
    """Which branch a relaxation belongs to, and the steps that have thinned it there."""

    branch: str = ROOT
    steps: Steps = ()

    def then(self, duals: Steps, more: Steps = ()) -> "Trail":
        """The `duals` are left out if they are the last to have been taken."""
        if duals and self.steps and self.steps[-1] is duals[-1]:
            duals = ()
        return Trail(self.branch, self.steps + duals + more)

    @property
    def bytes(self) -> int:
        return sum(step.nbytes for step in self.steps)

    def side(self, side: int) -> "Trail":
        """Of the trail that `ProofLog.split` has returned."""
        return Trail(f"{self.branch}{side}")


@dataclass(frozen=True)
class Entry:
    """These steps show that the best tour, if it is in the branch, costs at least `bound`."""

    trail: Trail
    bound: int
    fork: str | None = None
    """If the last step is a branching, its name. Both sides must then show the bound too."""


class ProofLog:
    """This one keeps nothing. A *certified* run has a `Ledger`, which keeps all.

    Attributes:
        certifies: If so, the run may use only the rules that a certificate can state, and the core
            is asked for the hints that those need.
        bytes: What it holds, at most.
    """

    certifies = False
    bytes = 0

    def step(self, write: Callable[[], Record]) -> Steps:
        """For a trail. It is written only if it is kept."""
        return (write(),) if self.certifies else ()

    def add(self, *entries: Entry) -> None:
        pass

    def entries(self) -> list[Entry]:
        return []

    def split(self, trail: Trail, bound: int) -> Trail:
        """The trail ends with a branching. Returns the one that both sides go on from."""
        return Trail()

    def rely_on_leaps(self) -> None:
        """Later steps may need the pairs of instance/rows.py to be forbidden."""
