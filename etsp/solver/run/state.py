"""What every technique of one solve is given, whichever method runs it."""

from dataclasses import dataclass, field
from typing import Any

from numpy.random import SFC64, Generator

from ..._core.support import Context
from ...result import Trace
from ..instance.instance import Instance
from .best import Best
from .clock import Clock
from .crew import Crew
from .options import Goals
from .proof.log import Entry, ProofLog, Trail

_LEAST_PATIENCE, _PATIENCE_PER_POINT = 5 * 10**8, 4 * 10**6
_PATIENCE_GROWTH = 2
"""Times the work so far."""


@dataclass(frozen=True)
class Run:
    """A stage that has a narrower instance or more workers gets a copy with those.

    All copies share the best tour and bound, the clock, the proof and the statistics.
    """

    context: Context
    instance: Instance
    best: Best
    clock: Clock
    random: Generator
    goals: Goals
    proof: ProofLog
    trace: Trace | None
    stats: dict[str, Any] = field(default_factory=dict)
    crew: Crew | None = None

    @classmethod
    def begin(
        cls,
        instance: Instance,
        seed: int = 0,
        goals: Goals | None = None,
        clock: Clock | None = None,
        proof: ProofLog | None = None,
    ) -> "Run":
        goals = goals or Goals()
        run = cls(
            context=instance.context,
            instance=instance,
            best=Best(instance, goals.cutoff),
            clock=clock or Clock(instance.context),
            random=Generator(SFC64(seed)),
            goals=goals,
            proof=proof or ProofLog(),
            trace=Trace() if goals.trace else None,
        )
        run.enter(Trail(), run.best.lower)
        return run

    @property
    def patience(self) -> int:
        """The work after which one step gives up. Ties can make any forecast far too low."""
        at_least = max(_LEAST_PATIENCE, _PATIENCE_PER_POINT * self.instance.size)
        return at_least + _PATIENCE_GROWTH * self.context.work

    def enter(self, trail: Trail, bound: int) -> None:
        """In the proof. The steps may have lost the tours beyond the target."""
        self.proof.add(Entry(trail, min(bound, self.best.target + 1)))

    def count_tables(self, outcome: dict[str, int]) -> None:
        """Add a run of any kind of tables to the statistics."""
        stats = self.stats
        stats["table_runs"] += 1
        stats["table_states"] += outcome["states"]
        stats["removed_by_reduce"] += outcome.get("removed_by_reduce", 0)
        stats["removed_by_packing"] += outcome.get("removed_by_exchanges", 0)
        stats["largest_table"] = max(stats["largest_table"], outcome["largest_table"])
        widest = outcome.get("widest_boundary", 0)
        stats["largest_separator"] = max(stats["largest_separator"], widest)

    def raise_uncertified_bound(self, bound: int) -> None:
        """By a rule that no certificate can state."""
        if not self.proof.certifies:
            self.best.raise_bound(bound)
