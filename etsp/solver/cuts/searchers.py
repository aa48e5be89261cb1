"""Sharing a round's searches for cuts between the caller and the workers that are idle."""

import functools
from collections import deque
from collections.abc import Callable

from ..._core.cuts import Cuts
from ..._core.support import Context, Graph
from ...support.arrays import Indices
from ..instance.instance import Instance
from ..run.crew import Part
from ..run.state import Run
from .families import Found, Search

_Finds = dict[str, Found]
"""By the name of the family."""


class Searchers:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._last_work: dict[str, int] = {}
        """Of each family's search."""

    def carry_out(
        self, searches: list[Search], graph: Graph, known: Cuts, meanwhile: Callable[[], None]
    ) -> _Finds:
        """In the order of the searches. The caller begins with `meanwhile`."""
        run, crew = self._run, self._run.crew
        own, *others = self._share_out(searches)

        def search_here(_: Context, instance: Instance) -> _Finds:
            meanwhile()
            return _work_off(own, graph, known, instance)

        shared = known if crew is not None and crew.shares_memory else None
        parts: list[Part[_Finds]] = [search_here]
        parts += [functools.partial(_search_elsewhere, each, graph.ends, shared) for each in others]
        found: _Finds = {}
        for part in crew.do(parts) if crew and others else [search_here(run.context, run.instance)]:
            found.update(part)
        # A thread that has failed leaves the searches that it had taken undone.
        missing = deque(search for search in searches if search.family.name not in found)
        found.update(_work_off(missing, graph, known, run.instance))
        self._last_work.update({name: each.work for name, each in found.items()})
        return {search.family.name: found[search.family.name] for search in searches}

    def _work_of(self, search: Search) -> int:
        return self._last_work.get(search.family.name, 0)

    def _share_out(self, searches: list[Search]) -> list[deque[Search]]:
        """A queue for the caller, and one for each worker."""
        crew = self._run.crew
        if crew is None or (hands := crew.hands(sum(map(self._work_of, searches)))) == 1:
            return [deque(searches)]
        if crew.shares_memory:  # Threads take the searches from one queue, longest first.
            return [deque(sorted(searches, key=self._work_of, reverse=True))] * hands
        # Another process is not sent the known cuts. Only the rationed families do without.
        sent = [each for each in searches if each.family.share and self._work_of(each)][: hands - 1]
        own = deque(search for search in searches if all(search is not each for each in sent))
        return [own, *(deque([search]) for search in sent)]


def _work_off(queue: deque[Search], graph: Graph, known: Cuts, instance: Instance) -> _Finds:
    found: _Finds = {}
    while True:
        try:
            search = queue.popleft()
        except IndexError:
            return found
        found[search.family.name] = search.carry_out(graph, known, instance)


def _search_elsewhere(
    queue: deque[Search], ends: Indices, known: Cuts | None, context: Context, instance: Instance
) -> _Finds:
    """What a worker runs. A search only reads the known cuts, so threads can share those."""
    graph = Graph(context, instance.size, ends)
    known = Cuts(context, instance.size) if known is None else known
    return _work_off(queue, graph, known, instance)
