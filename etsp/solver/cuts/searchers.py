"""Sharing the searches for cuts between the caller and the workers that are idle.

A rationed family comes seldom and takes long, so the caller does not wait for it. Its cuts arrive a
round or two late, when most are still violated. Our own threads also share each round's others.
"""

import functools
from collections import deque
from collections.abc import Callable

from ..._core.cuts import Cuts
from ..._core.support import Context, Graph
from ...support.arrays import Floats, Indices
from ..instance.instance import Instance
from ..run.crew import Crew, Errand, Part
from .families import Family, Found, Search

Finds = dict[Family, Found]

_LATEST = 8
"""In rounds. Then the caller waits, since later cuts would be stale."""


class Searchers:
    def __init__(self, positions: Floats, crew: Crew | None) -> None:
        self._positions, self._crew = positions, crew
        self._last_work: dict[Family, int] = {}
        self._errand: Errand[Finds] | None = None
        self._rounds_away = 0

    def carry_out(
        self, searches: list[Search], graph: Graph, known: Cuts, meanwhile: Callable[[], object]
    ) -> Finds:
        """The caller begins with `meanwhile`. A rationed family's find may be from an earlier
        round, or come in a later one."""
        self._rounds_away += 1
        late = self._take_errand(waits=self._rounds_away > _LATEST)
        if late or self._errand is not None:
            searches = [search for search in searches if not search.family.share]
        searches = self._send_away(searches, graph.ends)
        found = self._share_out(searches, graph, known, meanwhile) | late
        if not any(each.cuts for each in found.values()):  # That would be taken for a stall.
            found |= self._take_errand(waits=True)
        self._last_work.update({family: each.work for family, each in found.items()})
        return found

    def _take_errand(self, waits: bool) -> Finds:
        if self._errand is None or not (waits or self._errand.is_done()):
            return {}
        errand, self._errand = self._errand, None
        return errand.result()

    def _send_away(self, searches: list[Search], ends: Indices) -> list[Search]:
        """Returns those that are left. The rationed families do without the known cuts."""
        crew = self._crew
        rationed = [search for search in searches if search.family.share]
        if crew is None or not rationed or crew.hands(2 * self._work_of(*rationed)) == 1:
            return searches
        self._errand = crew.send(functools.partial(_search_elsewhere, deque(rationed), ends, None))
        self._rounds_away = 0
        return [search for search in searches if not search.family.share]

    def _share_out(
        self, searches: list[Search], graph: Graph, known: Cuts, meanwhile: Callable[[], object]
    ) -> Finds:
        crew = self._crew
        hands = 1
        if crew is not None and crew.shares_memory:
            hands = crew.hands(self._work_of(*searches)) - (self._errand is not None)
        if crew is None or hands <= 1:
            meanwhile()
            return _work_off(deque(searches), graph, known, self._positions)
        queue = deque(sorted(searches, key=self._work_of, reverse=True))

        def search_here(_: Context, instance: Instance) -> Finds:
            meanwhile()
            return _work_off(queue, graph, known, instance.positions)

        elsewhere: Part[Finds] = functools.partial(_search_elsewhere, queue, graph.ends, known)
        parts = crew.do([search_here, *[elsewhere] * (hands - 1)])
        found = {family: each for part in parts for family, each in part.items()}
        # A thread that has failed leaves the searches that it had taken undone.
        undone = deque(search for search in searches if search.family not in found)
        return found | _work_off(undone, graph, known, self._positions)

    def _work_of(self, *searches: Search) -> int:
        return sum(self._last_work.get(search.family, 0) for search in searches)


def _work_off(queue: deque[Search], graph: Graph, known: Cuts, positions: Floats) -> Finds:
    found: Finds = {}
    while True:
        try:
            search = queue.popleft()
        except IndexError:
            return found
        found[search.family] = search.carry_out(graph, known, positions)


def _search_elsewhere(
    queue: deque[Search], ends: Indices, known: Cuts | None, context: Context, instance: Instance
) -> Finds:
    """What a worker runs. A search only reads the known cuts, so threads can share those."""
    graph = Graph(context, instance.size, ends)
    known = Cuts(context, instance.size) if known is None else known
    return _work_off(queue, graph, known, instance.positions)
