"""One round of separation: which families of cuts have their turn, and with what effort."""

import functools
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
_MANY_QUICK_CUTS = 1
"""For each point. With more, the LP is about to move too far for the other cuts to last."""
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
        if not root:
            notes.rounds = max(notes.rounds, _BRANCH_ROUNDS)

    def find(self, graph: Graph, values: Floats, known: Cuts, effort: int) -> Indices:
        """The records of violated cuts. More `effort`, from 1, looks harder."""
        notes, instance = self._notes, self._run.instance
        notes.rounds += 1
        due = [family for family in self._settings.families if family.is_due(notes.rounds)]
        quick = [self._search(family, values, effort) for family in due if family.quick]
        found = [search.carry_out(graph, known, instance) for search in quick]
        if sum(each.cuts for each in found) > _MANY_QUICK_CUTS * instance.size:
            return np.concatenate([each.records for each in found])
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
        run, notes = self._run, self._notes
        suited = any(ration.suited for ration in notes.rations.values())
        usual_effort, rationed_effort = (1, effort) if suited else (effort, 1)
        usual = [self._search(each, values, usual_effort) for each in families if not each.share]
        rationed = []
        for family in (each for each in families if each.share):
            notes.rations[family.name].earn(family, notes.work, rationed_effort)
            if notes.rations[family.name].credit > 0:
                rationed.append(self._search(family, values, rationed_effort))

        def search_here(_: Context, instance: Instance) -> list[Found]:
            return [search.carry_out(graph, known, instance) for search in usual]

        if suited and rationed and run.crew and run.crew.hands(2 * notes.work) > 1:
            parts: list[Part[list[Found]]] = [search_here]
            parts += [functools.partial(search_elsewhere, each, graph.ends) for each in rationed]
            found, *elsewhere = run.crew.do(parts)
            more, alongside = [each for [each] in elsewhere], sum(each.work for each in found)
        else:
            found = search_here(run.context, run.instance)
            more, alongside = [each.carry_out(graph, known, run.instance) for each in rationed], 0
        notes.work = sum(each.work for each in found)
        for search, each in zip(rationed, more, strict=True):
            # Only the caller's wait counts, against the ration and in the length of a pass.
            waited = max(0, each.work - alongside)
            run.context.count_work(waited - each.work)
            notes.rations[search.family.name].spend(each, waited)
        return found + more
