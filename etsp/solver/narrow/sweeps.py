"""The tables on a sweep of what thinning has left of the root, once its cuts have stalled.

With ties the gap says little of the tables' size, so this does not heed their forecast. Nor does a
sweep's width say much: two orders of the points, or one and its reverse, differ a hundredfold in
their states. So a *pilot* tries each order with small tables, and the one that searches the most
slack gets larger ones.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...support.arrays import Floats
from ...support.log import log
from ..bound.subproblem import Subproblem
from ..separators.sweep import draw_sweep, plan_sweep
from ..tables.filling import Attempt, Edges
from ..tables.settings import TableSettings

_EDGES_PER_POINT = 32
_DECAYS = 8, 30
"""An edge weighs exp(-decay * its share of the budget), for a decay between these."""
_LEAST_WEIGHT = 1e-4
_PILOT_ROOM = 256
_PILOT_WORK = 12_000
"""For each edge."""
_FIRST_PILOTS = 4
_PILOTING = 0.3
"""Of the last run's work, for more pilots."""
_PILOTS_SHARE = 1 / 30
"""Of the last run's room. Larger pilots tell more of a large run."""
_STATES_GROWTH, _WORK_GROWTH = 4, 0.85
"""The states grow as the first power of the slack searched, and the work as the second of those."""
_MARGIN = 2
"""Times the forecast states. Room that is not used costs nothing, and too little loses the run."""
_LEAST_STEP, _MOST_STEP = 5, 100
"""Times the room of the run before. Only a run that is forecast to close takes a longer step."""
_CLOSING_WAIT, _HOPELESS_WAIT = 0.1, 3
"""Times its work: what such a run waits for, and one after which not even the next would close."""
_HOPELESS = 1e4
_OVERRUN = 4
"""Times the forecast work. A run then gives up."""
_DEEP_FROM = 30_000
"""States, from which deeper exchanges save more than they cost."""


def by_sweeps(
    root: Subproblem, settings: TableSettings, has_stalled: Callable[[], bool]
) -> Iterator[float | None]:
    while not has_stalled():
        yield None
    sweeps, room, last = _Sweeps(root, settings), _PILOT_ROOM, Attempt(-1)
    piloting = float(_FIRST_PILOTS * _PILOT_WORK * len(root.relaxation.ends))
    while settings.tables and not root.closed:
        if _step_to_close(root, last) > _LEAST_STEP * 2 or room >= settings.most_states:
            yield piloting
            pilot = sweeps.pilot(max(_PILOT_ROOM, int(_PILOTS_SHARE * room)), piloting)
            if root.closed or pilot.searched < 0:
                piloting *= _LEAST_STEP
                continue
            last = pilot if pilot.searched > last.searched else last
        step, wait = _step_to_close(root, last), _CLOSING_WAIT
        if step > _MOST_STEP:
            step, wait = _LEAST_STEP, 1 if step < _HOPELESS else _HOPELESS_WAIT
        room = int(min(max(step, _LEAST_STEP) * room, settings.most_states))
        work = last.work * (room / max(last.largest, _PILOT_ROOM)) ** _WORK_GROWTH
        yield wait * work
        last = sweeps.run(room, _OVERRUN * work)
        piloting = max(piloting, _PILOTING * last.work)


def _step_to_close(root: Subproblem, last: Attempt) -> float:
    """Times the room of that run."""
    return float(_MARGIN * ((root.dual.budget + 1) / max(last.searched + 1, 1e-9)) ** _STATES_GROWTH)


class _Sweeps:
    def __init__(self, root: Subproblem, settings: TableSettings) -> None:
        self._root = root
        # No region's least slack helps in a sweep, so one pass is enough.
        self._settings = replace(settings, first_room=settings.most_states, lookahead_from=0)
        self._turns: Floats | None = None
        """Of the best sweep so far."""

    def pilot(self, room: int, work: float) -> Attempt:
        """Try the best sweep again, and others for so much work. Returns the best one's result."""
        root, context = self._root, self._root.run.context
        edges = Edges.of_least_slack(root, _EDGES_PER_POINT)
        if isinstance(edges, Attempt):
            edges.record(root)
            return edges
        best, end = Attempt(-1), context.work + work
        for turns in self._candidates(edges):
            attempt = self._fill(edges, turns, room, _OVERRUN * work, exchange_depth=0)
            if attempt.searched > best.searched:
                best, self._turns = attempt, turns
            if best.searched >= root.dual.budget or context.work >= end:
                break
        return self._record(best)

    def run(self, room: int, most_work: float) -> Attempt:
        edges = Edges.of_least_slack(self._root, _EDGES_PER_POINT)
        if isinstance(edges, Attempt):
            return self._record(edges)
        assert self._turns is not None
        return self._record(self._fill(edges, self._turns, room, most_work, 1 + (room >= _DEEP_FROM)))

    def _candidates(self, edges: Edges) -> Iterator[Floats]:
        run = self._root.run
        if self._turns is not None:
            yield self._turns
        shares = np.maximum(edges.reduced, 0) / (edges.reach + 1)
        while True:
            with run.clock.phase("separators"):
                weights = np.exp(-run.random.uniform(*_DECAYS) * shares) + _LEAST_WEIGHT
                turns = draw_sweep(edges.graph, weights, run.random)
            yield turns
            yield -turns

    def _fill(
        self, edges: Edges, turns: Floats, room: int, most_work: float, exchange_depth: int
    ) -> Attempt:
        return edges.fill(
            self._settings,
            plan_sweep(edges.graph.ends, turns),
            room=room,
            most_work=min(most_work, self._root.run.clock.longest_step),
            exchange_depth=exchange_depth,
        )

    def _record(self, attempt: Attempt) -> Attempt:
        share = (attempt.searched + 1) / (max(self._root.dual.budget, 0) + 1)
        log.debug("a sweep of up to %d states searches %.2f of the budget", attempt.largest, share)
        attempt.record(self._root)
        return attempt
