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
_STATES_GROWTH, _WORK_GROWTH = 3, 0.85
"""The states grow as the first power of the slack searched, and the work as the second of those."""
_LEAST_STEP, _MOST_STEP = 5, 40
"""Times the room of the run before. The second is only for a run that is forecast to close."""
_HOPELESS_WAIT = 3
"""Times its work: what a run waits for if not even the next is forecast to close."""
_OVERRUN = 4
"""Times the forecast work. A run then gives up."""


def by_sweeps(
    root: Subproblem, settings: TableSettings, has_stalled: Callable[[], bool]
) -> Iterator[float | None]:
    while not has_stalled():
        yield None
    sweeps, room, last = _Sweeps(root, settings), _PILOT_ROOM, None
    piloting = float(_FIRST_PILOTS * _PILOT_WORK * len(root.relaxation.ends))
    while settings.tables and not root.closed:
        yield piloting
        pilot = sweeps.pilot(piloting)
        if root.closed:
            return
        if pilot.searched < 0 or room >= settings.most_states:
            piloting *= _LEAST_STEP
            continue
        if last is None or last.searched < pilot.searched:
            last = pilot
        needed = 2 * ((root.dual.budget + 1) / (last.searched + 1)) ** _STATES_GROWTH
        step = max(needed, _LEAST_STEP) if needed <= _MOST_STEP else _LEAST_STEP
        room = int(min(step * room, settings.most_states))
        work = last.work * (room / max(last.largest, _PILOT_ROOM)) ** _WORK_GROWTH
        yield work * (_HOPELESS_WAIT if needed > _LEAST_STEP * _MOST_STEP else 1)
        last = sweeps.run(room, _OVERRUN * work)
        piloting = max(piloting, _PILOTING * last.work)


class _Sweeps:
    def __init__(self, root: Subproblem, settings: TableSettings) -> None:
        self._root = root
        # No region's least slack helps in a sweep, so one pass is enough.
        self._settings = replace(settings, first_room=settings.most_states, lookahead_from=0)
        self._turns: Floats | None = None
        """Of the best sweep so far."""

    def pilot(self, work: float) -> Attempt:
        """Try the best sweep again, and others for so much work. Returns the best one's result."""
        root, context = self._root, self._root.run.context
        edges = Edges.of_least_slack(root, _EDGES_PER_POINT)
        if isinstance(edges, Attempt):
            edges.record(root)
            return edges
        best, end = Attempt(-1), context.work + work
        for turns in self._candidates(edges):
            attempt = self._fill(edges, turns, _PILOT_ROOM, _OVERRUN * work, exchange_depth=0)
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
        return self._record(self._fill(edges, self._turns, room, most_work, exchange_depth=1))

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
