"""Splitting a subproblem in two."""

from dataclasses import dataclass, replace

from ...support.arrays import Indices
from ...support.edges import DROPPED, FIXED
from ...support.log import log
from ..bound.program import LpSettings
from ..bound.relaxation import Relaxation, Snapshot
from ..bound.subproblem import Subproblem
from ..cuts.records import LOOSE, TIGHT, Packed, record_of_set
from ..run.proof import records
from ..run.state import Run
from ..tables.forecast import Forecast
from .choosing import Choice
from .notes import LoopNotes

_FEWEST_PACKED_BYTES = 2**20
"""Of a branch's cuts. Fewer do not outweigh its edges."""


@dataclass(frozen=True)
class Branch:
    """A subproblem that waits to be solved, as plain data that any thread or process can take.

    It holds the tours of a snapshot that are on one side of a choice, or all of them if `on` is
    `None`. That is a subproblem which was set aside in the midst of its work.
    """

    snapshot: Snapshot
    on: int | Indices | None
    side: int
    bound: int
    estimate: float
    """Of the LP's value once that is decided."""
    depth: int
    forecast: Forecast
    gain: float | None
    """That of the choice."""
    unlisted_bound: int | None = None
    """As that of a `Subproblem`."""
    notes: LoopNotes | None = None
    """Of a subproblem that was set aside."""

    def compact(self) -> "Branch":
        """For a long wait. Stars can take tens of megabytes in each branch."""
        cuts = self.snapshot.records
        if isinstance(cuts, Packed) or cuts.nbytes < _FEWEST_PACKED_BYTES:
            return self
        return replace(self, snapshot=replace(self.snapshot, records=Packed.of(cuts)))

    def restore(self, run: Run, settings: LpSettings) -> Subproblem:
        relaxation = Relaxation.restore(run, settings, self.snapshot)
        if self.on is not None:
            relaxation.trail = relaxation.trail.side(self.side)
        if isinstance(self.on, int):
            states = relaxation.states.copy()
            states[self.on] = (DROPPED, FIXED)[self.side]
            relaxation.restrict(states)
        elif self.on is not None:
            relaxation.add_cuts(record_of_set((TIGHT, LOOSE)[self.side], self.on))
        bound = self.bound if self.depth else max(self.bound, run.best.lower)
        subproblem = Subproblem(relaxation, bound, self.depth)
        subproblem.unlisted_bound = self.unlisted_bound
        return subproblem


def branch(subproblem: Subproblem, choice: Choice, forecast: Forecast) -> list[Branch]:
    if not subproblem.has_all_edges:  # A branch has only the edges that it is given.
        raise RuntimeError("internal error in etsp: a root branches before it has all its edges")
    run, relaxation = subproblem.run, subproblem.relaxation
    stats, on_a_set = run.stats, not isinstance(choice.on, int)
    stats["branches"] += 1
    stats["branches_on_sets"] += on_a_set
    log.debug(
        "branching on %s gains %.3f or %.3f", "a set" if on_a_set else "an edge", *choice.gains
    )
    points = relaxation.ends[choice.on] if isinstance(choice.on, int) else choice.on
    trail = relaxation.trail.then((), run.proof.step(lambda: records.branching(points, on_a_set)))
    snapshot = replace(relaxation.snapshot(), trail=run.proof.split(trail, run.best.target + 1))
    return [
        Branch(
            snapshot,
            on=choice.on,
            side=side,
            bound=subproblem.bound,
            estimate=relaxation.objective + gain * relaxation.edge,
            depth=subproblem.depth + 1,
            forecast=forecast,
            gain=choice.gain,
        )
        for side, gain in enumerate(choice.gains)
    ]
