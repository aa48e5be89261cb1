"""Points near a line. csrc/narrow/strip.h has the technique."""

from collections.abc import Iterator

import numpy as np

from ..._core.narrow import NO_PAIR
from ...support.arrays import Integers
from ...support.log import log
from ..run.state import Run
from ..separators.ordering import MOST_POINTS
from .settings import NarrowSettings
from .weights import Weighing, has_hub

_GROWTH = 8
"""Of the room, from one sweep to the next. The earlier ones find the tour that limits the last."""
_WORK_PER_STATE = 400
_MISSING_GAPS = 8
"""What a missing step counts for. A few of those do not make a line any wider."""


def along_a_strip(run: Run, settings: NarrowSettings) -> Iterator[float]:
    instance, size = run.instance, run.instance.size
    weighing, count = Weighing.of(instance), size - has_hub(instance)
    if run.proof.certifies or size > MOST_POINTS or not weighing.fits():
        return
    end = _end_of_line(weighing, count, settings.strip_zigzag)
    if end is None:
        return
    rows = size**2 * (instance.costs.row_work + 1)
    yield rows
    weights = weighing.in_the_core()
    with run.clock.phase("separators"):
        distances = weights.shortest_ways(count, end)
    if distances.max() == NO_PAIR:
        return
    along = distances[instance.fixed[(instance.fixed < count).all(axis=1)]]
    surplus = weighing.surplus + int(np.abs(along[:, 0] - along[:, 1]).sum())
    room, work = settings.strip_room, float(rows + _WORK_PER_STATE * settings.strip_room * size)
    while True:
        yield work
        began, limit = run.context.work, run.best.target + surplus
        with run.clock.phase("tables"):
            ends, outcome = weights.sweep(
                distances, limit=limit, room=room, most_work=int(2 * work)
            )
        log.debug("a sweep of up to %d states leaves %d", room, limit - outcome["bound"])
        run.count_tables(outcome)
        if ends is not None:
            run.best.offer_cycle(ends)
        run.best.raise_bound(outcome["bound"] - surplus)
        run.stats["closed_by_tables"] += run.best.finished
        if outcome["largest_table"] < room and not outcome["gave_up"]:
            return  # It lacks only states with more paths than it can hold.
        room, work = _GROWTH * room, _GROWTH * max(run.context.work - began - rows, 0) + rows


def _end_of_line(weighing: Weighing, count: int, zigzag: float) -> int | None:
    """If the first `count` points, in the order of their distance from it, make a nearly straight
    path."""
    instance, potentials = weighing.instance, weighing.potentials
    end = int(_row(weighing, count // 2, count).argmax())
    row = _row(weighing, end, count)
    order, span = np.argsort(row, kind="stable").astype(np.int32), int(row.max())
    ends = np.column_stack([order[:-1], order[1:]])
    costs = instance.plain.of_edges(ends)
    steps = costs + weighing.extra + potentials[ends].sum(axis=1)
    steps = np.where(costs > instance.geometry.highest, _MISSING_GAPS * span / count, steps)
    return end if span > 0 and steps.sum() <= zigzag * span else None


def _row(weighing: Weighing, point: int, count: int) -> Integers:
    """A missing pair counts as 0."""
    instance, potentials = weighing.instance, weighing.potentials
    costs = instance.plain.row(point)[:count]
    row = costs + weighing.extra + potentials[point] + potentials[:count]
    row[point] = 0
    return np.where(costs > instance.geometry.highest, 0, row)
