"""The tables on a sweep of what thinning has left of the root, once its cuts have stalled.

With ties the gap says little of the tables' size, so this does not heed their forecast. Nor does a
sweep's width say much: two orders of the points, or one and its reverse, can differ a hundredfold
in their states. So a *pilot* tries each order with small tables, and the one that searches the most
slack gets larger ones.
"""

import bisect
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats
from ...support.log import log
from ..bound.subproblem import Subproblem
from ..separators.sweep import draw_sweep, plan_sweep
from ..tables.filling import Attempt, Edges, has_few_edges
from ..tables.settings import TableSettings
from .settings import NarrowSettings

_EDGES_PER_POINT = 32
"""With more, the pilots alone would cost as much as branching."""
_DECAYS = 8, 30
"""An edge weighs exp(-decay * its share of the budget), for a decay between these."""
_LEAST_WEIGHT = 1e-4
"""It keeps the graph connected."""
_FIRST_PILOTING = 24_000
"""In work, for each edge: about two pilots."""
_PILOTING = 0.15
"""Of the last run's work, for more pilots."""
_PILOTS_SHARE = 1 / 30
"""Of the last run's room. Larger pilots tell more of a large run."""
_STATES_GROWTH, _WORK_GROWTH = 4, 0.85
"""The states grow as the first power of the slack searched, and the work as the second of those."""
_EDGE_WORK_GROWTH = 0.3
"""The same for the exchanges, since more states meet more pairs of edges."""
_STEP = 5
"""Times the room of the run before."""
_FORESIGHT = 40
"""Times that room. If no more is forecast to close the root, the next run tries to."""
_MARGIN = 6
"""Times the forecast, for such a run. Room that is not used costs nothing."""
_LEAST_WAIT, _LONG_RUN = 0.1, 1e10
"""Such a run waits for this share of its work, and for more the nearer that is to the second."""
_REPLANNING = 1.2
"""Times the credit at the last planning."""
_HOPELESS, _HOPELESS_WAIT = 5000, 3
"""If it would take so many times the room, the next run waits for so many times its work."""
_PROMPT_SIZE = 300
"""Beyond so many points, a step that is not forecast to close the root waits longer, by the square
of the size. All of a sweep's tables are wide, and few of a hierarchy's, so it seldom wins there."""
_OVERRUN = 6
"""Times the forecast work. A run then gives up."""
_DEEPER_FROM = 8_000, 15_000
"""In forecast work for each pair of edges at a point. From each of these on, the exchanges go one
point deeper, which then saves more than it costs."""
_MOST_MARKED_EDGES = 2200
"""With more, the marks of csrc/tables/moves.h make the states so large that they gain nothing."""
_MOST_STATES = 10**8
"""In all the tables of a run. Each keeps 8 bytes to the end."""


def by_sweeps(
    root: Subproblem,
    settings: NarrowSettings,
    tables: TableSettings,
    has_stalled: Callable[[], bool],
) -> Iterator[float | None]:
    while not (has_stalled() and has_few_edges(root, _EDGES_PER_POINT)):
        yield None
    sweeps, last, pilot_room = _Sweeps(root, tables), Attempt(-1), settings.pilot_room
    piloting = float(_FIRST_PILOTING * len(root.relaxation.ends))
    patience = max(root.relaxation.size / _PROMPT_SIZE, 1) ** 2
    while tables.tables and not root.closed:
        was_full = last.largest >= sweeps.most_room
        if was_full:  # Only a better order or a smaller gap can help now.
            patience *= _STEP
        if was_full or _step_to_close(root, last) > _STEP:
            yield patience * piloting
            pilot = sweeps.pilot(max(pilot_room, _PILOTS_SHARE * last.largest), piloting)
            if root.closed or pilot.searched < 0:  # Ties can fill a table without any slack.
                piloting, pilot_room = _STEP * piloting, _STEP * pilot_room
                continue
            last = pilot if pilot.searched > last.searched else last
        # The other work may narrow the gap meanwhile, so a long wait is planned again and again.
        waited = 0.0
        while waited < (plan := _plan(root, last, patience)).wait:
            waited = min(plan.wait, max(_REPLANNING * waited, last.work))
            yield waited
        last = sweeps.run(plan.step * max(last.largest, pilot_room), plan.work)
        piloting = max(piloting, _PILOTING * last.work)


class _Plan(NamedTuple):
    step: float
    """Times the room of the last run."""
    work: float
    wait: float


def _plan(root: Subproblem, last: Attempt, patience: float) -> _Plan:
    step = max(_step_to_close(root, last), 2)
    if step <= _FORESIGHT:
        work = _work_for(last, step)
        return _Plan(_MARGIN * step, work, work * min(1, _LEAST_WAIT + work / _LONG_RUN))
    work = _work_for(last, _STEP)
    return _Plan(_STEP, work, patience * work * (_HOPELESS_WAIT if step > _HOPELESS else 1))


def _step_to_close(root: Subproblem, last: Attempt) -> float:
    """Times the states of that run."""
    return float(max(last.share_of(root), 1e-9) ** -_STATES_GROWTH)


def _work_for(last: Attempt, step: float) -> float:
    """Of a run with so many times the states of that one."""
    on_states = last.work - last.work_on_edges
    return float(on_states * step**_WORK_GROWTH + last.work_on_edges * step**_EDGE_WORK_GROWTH)


class _Sweeps:
    def __init__(self, root: Subproblem, settings: TableSettings) -> None:
        self._root = root
        self.most_room = min(settings.most_states, _MOST_STATES // root.relaxation.size)
        # Nothing but a few edges lies beside a node, so neither more passes nor lookahead help.
        self._settings = replace(settings, first_room=settings.most_states, lookahead_from=0)
        self._turns: Floats | None = None
        """Of the best sweep so far."""

    def pilot(self, room: float, work: float) -> Attempt:
        """Try the best sweep again, and others for so much work. Returns the best one's result."""
        root, context = self._root, self._root.run.context
        best, end = Attempt(-1), context.work + work
        if (edges := self._all_edges()) is None:
            return best
        for turns in self._candidates(edges):
            attempt = self._fill(edges, turns, room, _OVERRUN * work, exchange_depth=0)
            if attempt.searched > best.searched:
                best, self._turns = attempt, turns
            if best.searched >= root.dual.budget or context.work >= end:
                break
        return self._record(best)

    def run(self, room: float, work: float) -> Attempt:
        """`work` is the forecast."""
        assert self._turns is not None
        if (edges := self._all_edges()) is None:
            return Attempt(-1)
        degrees = np.bincount(edges.graph.ends.ravel())
        depth = 1 + bisect.bisect(_DEEPER_FROM, work / (degrees @ degrees / 2))
        return self._record(self._fill(edges, self._turns, room, _OVERRUN * work, depth))

    def _all_edges(self) -> Edges | None:
        """`None` if they are too many, or hold no tour."""
        edges = Edges.of_least_slack(self._root, _EDGES_PER_POINT)
        if isinstance(edges, Attempt):
            edges.record(self._root)
            return None
        return edges if edges.reach >= self._root.dual.budget else None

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
        self, edges: Edges, turns: Floats, room: float, most_work: float, exchange_depth: int
    ) -> Attempt:
        is_plain = not self._root.run.instance.geometry.doubled
        return edges.fill(
            self._settings,
            plan_sweep(edges.graph.ends, turns),
            room=int(min(room, self.most_room)),
            most_work=min(most_work, self._root.run.clock.longest_step),
            exchange_depth=exchange_depth,
            moves=exchange_depth > 0 and is_plain and len(edges.costs) <= _MOST_MARKED_EDGES,
        )

    def _record(self, attempt: Attempt) -> Attempt:
        share = attempt.share_of(self._root)
        log.debug("a sweep of up to %d states searches %.2f of the budget", attempt.largest, share)
        attempt.record(self._root)
        return attempt
