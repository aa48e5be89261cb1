"""One round of separation: which families of cuts have their turn, and with what effort."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..._core.cuts import Cuts
from ..._core.support import Graph
from ...support.arrays import Floats, Indices
from ...support.blocks import never
from ..run.crew import Crew
from .families import FAMILIES, Family, Search
from .pool import Pool
from .rations import Ration
from .searchers import Searchers

_NOISE = 0.01
"""A value so close to 0 or 1 is taken for that, since whole paths shrink the search."""
_BRANCH_ROUNDS = 24
"""A branch counts as having had so many, since it starts from its parent's cuts."""
_MOST_CUTS = 0.1
"""For each point, of a family in one round. The later ones overlap the best."""


@dataclass(frozen=True)
class SeparationSettings:
    families: tuple[Family, ...] = FAMILIES
    window: int = 300
    """Nodes, at an effort of 1. Few of the cuts that the parity search finds are larger."""
    has_outside: bool = False
    """Whether the last point stands for all those outside a region."""


def _rations() -> dict[str, Ration]:
    return {family.name: Ration() for family in FAMILIES if family.share}


@dataclass
class SeparationNotes:
    rounds: int = 0
    work: int = 0
    """Of the families that are not rationed, in the last round that had them."""
    rations: dict[str, Ration] = field(default_factory=_rations)


class Separation:
    def __init__(
        self,
        positions: Floats,
        crew: Crew | None,
        settings: SeparationSettings,
        pool: Pool,
        notes: SeparationNotes,
        root: bool,
    ) -> None:
        self._size, self._settings, self.pool, self._notes = len(positions), settings, pool, notes
        self._searchers = Searchers(positions, crew)
        if not root:
            notes.rounds = max(notes.rounds, _BRANCH_ROUNDS)

    def find(
        self,
        graph: Graph,
        values: Floats,
        known: Cuts,
        effort: int,
        meanwhile: Callable[[], object] = never,
    ) -> Indices:
        """The records of violated cuts. More `effort`, from 1, looks harder.

        `meanwhile` is called once, while any workers search. It must not change the known cuts.
        """
        notes = self._notes
        notes.rounds += 1
        due = [family for family in self._settings.families if family.is_due(notes.rounds)]
        quick = [self._search(family, values, effort) for family in due if family.quick]
        values = np.where(np.abs(values - 0.5) > 0.5 - _NOISE, np.rint(values), values)
        usual, rationed = self._slow_searches(
            [each for each in due if not each.quick], values, effort
        )
        found = self._searchers.carry_out(quick + usual + rationed, graph, known, meanwhile)
        notes.work = sum(found[search.family].work for search in usual)
        for family in (each for each in found if each.share):
            notes.rations[family.name].spend(found[family])
        return np.concatenate([each.records for each in found.values()])

    def _search(self, family: Family, values: Floats, effort: int) -> Search:
        most = int(_MOST_CUTS * self._size) + 10
        window = effort * self._settings.window
        return Search(family, values, effort, most, window, self._settings.has_outside)

    def _slow_searches(
        self, families: list[Family], values: Floats, effort: int
    ) -> tuple[list[Search], list[Search]]:
        """The usual ones, and the rationed ones whose turn it is.

        More effort goes to the rationed ones if the support suits one, else to the others.
        """
        notes = self._notes
        suited = any(ration.suited for ration in notes.rations.values())
        usual_effort, rationed_effort = (1, effort) if suited else (effort, 1)
        usual = [self._search(each, values, usual_effort) for each in families if not each.share]
        rationed = []
        for family in (each for each in families if each.share):
            notes.rations[family.name].earn(family, notes.work, rationed_effort)
            if notes.rations[family.name].credit > 0:
                rationed.append(self._search(family, values, rationed_effort))
        return usual, rationed
