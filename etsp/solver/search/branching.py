"""Splitting a subproblem in two."""

from dataclasses import dataclass, field, replace

from ...support.arrays import Indices
from ...support.edges import DROPPED, FIXED
from ..bound.relaxation import LpSettings, Relaxation, Snapshot
from ..bound.subproblem import Subproblem
from ..cuts.records import LOOSE, TIGHT, record_of_set
from ..run.notes import Notes
from ..run.proof import records
from ..run.state import Run, log
from ..tables.forecast import Forecast
from .choosing import Choice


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
    notes: Notes = field(default_factory=dict)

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
        bound = self.bound if self.depth else max(self.bound, run.lower)
        subproblem = Subproblem(relaxation, bound, self.depth)
        subproblem.unlisted_bound = self.unlisted_bound
        return subproblem


def set_aside(
    subproblem: Subproblem, forecast: Forecast, gain: float | None, notes: Notes
) -> Branch:
    relaxation, unlisted = subproblem.relaxation, subproblem.unlisted_bound
    snapshot, bound, depth = relaxation.snapshot(), subproblem.bound, subproblem.depth
    return Branch(
        snapshot, None, 0, bound, relaxation.objective, depth, forecast, gain, unlisted, notes
    )


def branch(subproblem: Subproblem, choice: Choice, forecast: Forecast) -> list[Branch]:
    if not subproblem.has_all_edges:  # A branch has only the edges that it is given.
        raise RuntimeError("internal error in etsp: a root branches before it has all its edges")
    relaxation, stats, on_a_set = (
        subproblem.relaxation,
        subproblem.run.stats,
        not isinstance(choice.on, int),
    )
    stats["branches"] += 1
    stats["branches_on_sets"] += on_a_set
    log.debug(
        "branching on %s gains %.3f or %.3f", "a set" if on_a_set else "an edge", *choice.gains
    )
    snapshot, bound, depth = relaxation.snapshot(), subproblem.bound, subproblem.depth + 1
    if (ledger := subproblem.run.ledger) is not None:
        points = relaxation.ends[choice.on] if isinstance(choice.on, int) else choice.on
        step, most = records.branching(points, on_a_set), subproblem.run.target + 1
        snapshot = replace(snapshot, trail=ledger.split(relaxation.trail, step, most))
    estimates = [relaxation.objective + gain * relaxation.edge for gain in choice.gains]
    return [
        Branch(snapshot, choice.on, side, bound, estimate, depth, forecast, choice.gain)
        for side, estimate in enumerate(estimates)
    ]
