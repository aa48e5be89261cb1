"""All that a run has proved, in a form that any other can add to.

Each entry is true by itself, and none is ever taken back. So it does not matter in which order
workers report, nor whether a branch is solved twice, as after a lost worker or a resumed run.
"""

import os
from collections.abc import Iterator

from .log import ROOT, Entry, ProofLog, Trail
from .records import END, Record


class Ledger(ProofLog):
    certifies = True

    def __init__(self) -> None:
        self._bounds: dict[str, Entry] = {}
        """The best of each branch."""
        self._forks: list[Entry] = []
        """Each comes after the one that made its branch."""
        self.without_leaps = False

    def add(self, *entries: Entry) -> None:
        for entry in entries:
            branch = entry.trail.branch
            if entry.fork is not None:
                self._forks.append(entry)
                self.bytes += entry.trail.bytes
            elif (old := self._bounds.get(branch)) is None or entry.bound > old.bound:
                self._bounds[branch] = entry
                self.bytes += entry.trail.bytes - (0 if old is None else old.trail.bytes)

    def split(self, trail: Trail, bound: int) -> Trail:
        """The name is new each time, since a branch that is solved again may branch otherwise."""
        name = os.urandom(12).hex()
        self.add(Entry(trail, bound, name))
        return Trail(name)

    def rely_on_leaps(self) -> None:
        self.without_leaps = True

    def entries(self) -> list[Entry]:
        return [*self._bounds.values(), *self._forks]

    def proof(self, bound: int) -> Iterator[Record]:
        """The records of a certificate for a bound that the entries reach, branch by branch."""
        chosen = {name: entry for name, entry in self._bounds.items() if entry.bound >= bound}
        for entry in reversed(self._forks):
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
