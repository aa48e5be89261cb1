"""One round of separation: which families of cuts have their turn, and with what effort."""

import functools
import itertools
from dataclasses import dataclass, field

import numpy as np

from ..._core.cuts import Cuts
from ..._core.support import Context, Graph
from ...support.arrays import Floats, Indices
from ..instance.instance import Instance
from ..run.crew import Part
from ..run.state import Run
from .families import FAMILIES, Family, Found, Search, search_elsewhere
from .pool import Pool
from .rations import Ration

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
        self, run: Run, settings: SeparationSettings, pool: Pool, notes: SeparationNotes, root: bool
    ) -> None:
        self._run, self._settings, self.pool, self._notes = run, settings, pool, notes
        self._last_work: dict[str, int] = {}
        """Of each family's search."""
        if not root:
            notes.rounds = max(notes.rounds, _BRANCH_ROUNDS)

    def find(self, graph: Graph, values: Floats, known: Cuts, effort: int) -> Indices:
        """The records of violated cuts. More `effort`, from 1, looks harder."""
        notes, instance = self._notes, self._run.instance
        notes.rounds += 1
        due = [family for family in self._settings.families if family.is_due(notes.rounds)]
        quick = [self._search(family, values, effort) for family in due if family.quick]
        found = [search.carry_out(graph, known, instance) for search in quick]
        values = np.where(np.abs(values - 0.5) > 0.5 - _NOISE, np.rint(values), values)
        slow = [family for family in due if not family.quick]
        found += self._find_slowly(slow, graph, values, known, effort)
        return np.concatenate([each.records for each in found])

    def _search(self, family: Family, values: Floats, effort: int) -> Search:
        most = int(_MOST_CUTS * self._run.instance.size) + 10
        return Search(family, values, effort, most, effort * self._settings.window)

    def _find_slowly(
        self, families: list[Family], graph: Graph, values: Floats, known: Cuts, effort: int
    ) -> list[Found]:
        """More effort goes to the rationed ones if the support suits one, else to the others."""
        notes = self._notes
        suited = any(ration.suited for ration in notes.rations.values())
        usual_effort, rationed_effort = (1, effort) if suited else (effort, 1)
        usual = [self._search(each, values, usual_effort) for each in families if not each.share]
        rationed = []
        for family in (each for each in families if each.share):
            notes.rations[family.name].earn(family, notes.work, rationed_effort)
            if notes.rations[family.name].credit > 0:
                rationed.append(self._search(family, values, rationed_effort))

        found = self._carry_out(usual + rationed, graph, known)
        notes.work = sum(found[search.family.name].work for search in usual)
        for search in rationed:
            notes.rations[search.family.name].spend(found[search.family.name])
        return [*found.values()]

    def _carry_out(self, searches: list[Search], graph: Graph, known: Cuts) -> dict[str, Found]:
        """By the name of the family. Idle workers take some of the searches."""
        run = self._run

        def search_here(own: list[Search], _: Context, instance: Instance) -> list[Found]:
            return [search.carry_out(graph, known, instance) for search in own]

        own, *others = groups = self._share_out(searches)
        if run.crew is None or not others:
            found = [search_here(own, run.context, run.instance)]
        else:
            shared = known if run.crew.shares_memory else None
            parts: list[Part[list[Found]]] = [functools.partial(search_here, own)]
            parts += [
                functools.partial(search_elsewhere, each, graph.ends, shared) for each in others
            ]
            found = run.crew.do(parts)
        names = [search.family.name for group in groups for search in group]
        by_name = dict(zip(names, itertools.chain(*found), strict=True))
        self._last_work.update({name: each.work for name, each in by_name.items()})
        return {search.family.name: by_name[search.family.name] for search in searches}

    def _share_out(self, searches: list[Search]) -> list[list[Search]]:
        """Into groups of about equal work. The first is the caller's."""
        crew = self._run.crew

        def work_of(group: list[Search]) -> int:
            return sum(self._last_work.get(search.family.name, 0) for search in group)

        if crew is None or (hands := crew.hands(work_of(searches))) == 1:
            return [searches]

        def can_move(search: Search) -> bool:
            """Another process is not sent the known cuts. Only the rationed families do without."""
            return work_of([search]) > 0 and (crew.shares_memory or search.family.share > 0)

        movable = [search for search in searches if can_move(search)]
        groups = [[search for search in searches if not can_move(search)]]
        groups += [[] for _ in range(hands - 1)]
        for search in sorted(movable, key=lambda search: -work_of([search])):
            min(groups, key=work_of).append(search)
        return [groups[0], *filter(None, groups[1:])]
