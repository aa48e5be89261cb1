"""All that a run has proved, in a form that any other can add to.

Each entry is true by itself, and none is ever taken back. So it does not matter in which order
workers report, nor whether a branch is solved twice, as after a lost worker or a resumed run.
"""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field

from .records import END, Record

ROOT = ""
Steps = tuple[Record, ...]


@dataclass(frozen=True)
class Trail:
    """Which branch a relaxation belongs to, and the steps that have thinned it there."""

    branch: str = ROOT
    steps: Steps = ()

    def then(self, duals: Record, *more: Record) -> "Trail":
        """The `duals` are left out if they are the last to have been taken."""
        again = any(step is duals for step in self.steps[-1:])
        return Trail(self.branch, (*self.steps, *(() if again else (duals,)), *more))

    @property
    def bytes(self) -> int:
        return sum(step.nbytes for step in self.steps)

    def side(self, side: int) -> "Trail":
        """Of the trail that `Ledger.split` has returned."""
        return Trail(f"{self.branch}{side}")


@dataclass(frozen=True)
class Entry:
    """These steps show that the best tour, if it is in the branch, costs at least `bound`."""

    trail: Trail
    bound: int
    fork: str | None = None
    """If the last step is a branching, its name. Both sides must then show the bound too."""


@dataclass
class Ledger:
    bounds: dict[str, Entry] = field(default_factory=dict)
    """The best of each branch."""
    forks: list[Entry] = field(default_factory=list)
    """Each comes after the one that made its branch."""
    without_leaps: bool = False
    """Whether some steps need the pairs of instance/rows.py to be forbidden."""
    bytes: int = 0
    """At most. Entries can share steps."""

    def add(self, *entries: Entry) -> None:
        for entry in entries:
            branch = entry.trail.branch
            if entry.fork is not None:
                self.forks.append(entry)
                self.bytes += entry.trail.bytes
            elif (old := self.bounds.get(branch)) is None or entry.bound > old.bound:
                self.bounds[branch] = entry
                self.bytes += entry.trail.bytes - (0 if old is None else old.trail.bytes)

    def split(self, trail: Trail, branching: Record, bound: int) -> Trail:
        """The name is new each time, since a branch that is solved again may branch otherwise."""
        name = os.urandom(12).hex()
        self.add(Entry(Trail(trail.branch, (*trail.steps, branching)), bound, name))
        return Trail(name)

    def entries(self) -> list[Entry]:
        return [*self.bounds.values(), *self.forks]

    def proof(self, bound: int) -> Iterator[Record]:
        """The records of a certificate for a bound that the entries reach, branch by branch."""
        chosen = {name: entry for name, entry in self.bounds.items() if entry.bound >= bound}
        for entry in reversed(self.forks):
            if entry.bound >= bound and f"{entry.fork}0" in chosen and f"{entry.fork}1" in chosen:
                chosen.setdefault(entry.trail.branch, entry)
        if ROOT not in chosen:
            raise RuntimeError("internal error in etsp: a bound has no proof")
        waiting = [ROOT]
        while waiting:
            entry = chosen[waiting.pop()]
            yield from entry.trail.steps
            if entry.fork is None:
                yield END
            else:
                waiting += f"{entry.fork}1", f"{entry.fork}0"
