"""Making hints of the last solve's tour and LP.

No hint is trusted. A tour is measured anew, the core checks the structure of every cut, and any
duals prove a bound, since that is worked out from them over all pairs of the new problem.
"""

import numpy as np

from ..._core.cuts import Cuts
from ..._core.support import Graph
from ..._core.tours import greedy_tour
from ...support.arrays import Floats, Indices, Integers, Mask
from ...support.edges import tour_edges, without
from ...support.log import log
from ..bound.relaxation import LpHint
from ..run.state import Run
from ..tours.first import FirstTourSettings
from ..tours.local_search import improve
from .matching import NEW
from .solved import Solved, in_costs, lengths_of

_MOST_DIFFERENCE = 0.05
"""Beyond it, the hints save nothing."""
_SLIGHT_DIFFERENCE = 0.005
"""Up to here, the mended tour is mostly optimal, and the cuts mostly suffice."""
_MOST_MOVED = 0.05
"""Of the points. If more have other lengths to their neighbours, all distances have drifted."""
_ROUNDING = 1e-4
"""Of a usual step. Another unit of cost can change a length by so much."""


class Recollection:
    """An earlier solve, as it bears on a run.

    The problems' *difference* is from 0 to about 1. It is the share of the points that are new or
    gone, plus the mean change of the old tour's other steps, in usual steps and up to 1 for each.
    """

    def __init__(self, run: Run, earlier: Solved) -> None:
        self._run, self._earlier = run, earlier
        self._origins = earlier.origins_of(run.instance)
        steps, changes = self._changed_steps()
        moved = self._moved_points(steps[changes > _ROUNDING])
        self._origins[moved] = NEW
        changes = changes[~moved[steps].any(axis=1)]
        size = max(run.instance.size, len(earlier.tour))
        unshared = size - np.count_nonzero(self._origins != NEW)
        self._difference = float(unshared + changes.sum()) / size
        log.debug("the problem differs from the last one by %.3f", self._difference)

    @property
    def is_useful(self) -> bool:
        return self._difference <= _MOST_DIFFERENCE

    @property
    def is_close(self) -> bool:
        return self._difference <= _SLIGHT_DIFFERENCE

    def _changed_steps(self) -> tuple[Indices, Floats]:
        """Those of the old tour whose ends remain, and how much each has changed."""
        earlier = self._earlier
        steps = self._renumbered(tour_edges(earlier.tour))
        remain = (steps != NEW).all(axis=1)
        lengths = lengths_of(self._run.instance, steps[remain])
        with np.errstate(all="ignore"):
            changes = np.abs(lengths - earlier.step_lengths[remain]) / earlier.usual_step
        return steps[remain], np.where(
            lengths == earlier.step_lengths[remain], 0, np.fmin(changes, 1)
        )

    def _moved_points(self, changed: Indices) -> Mask:
        """They count as new, if they are few. A doubled point has only one step that can change."""
        counts = np.bincount(changed.ravel(), minlength=self._run.instance.size)
        moved: Mask = counts >= (1 if self._earlier.doubled else 2)
        return moved if moved.mean() <= _MOST_MOVED else np.zeros_like(moved)

    def _renumbered(self, points: Indices) -> Indices:
        """Those that are gone become `NEW`."""
        numbers = np.full(len(self._earlier.tour), NEW, np.int32)
        shared = np.flatnonzero(self._origins != NEW)
        numbers[self._origins[shared]] = shared
        renumbered: Indices = numbers[points]
        return renumbered

    def _at_new_points(self, edges: Indices) -> Indices:
        is_new: Mask = self._origins == NEW
        return edges[is_new[edges[:, 0]] | is_new[edges[:, 1]]]

    def offer_tour(self, edges: Indices, settings: FirstTourSettings) -> None:
        """It has the fixed edges, short `edges` at the new points, and then the old tour's."""
        run, instance = self._run, self._run.instance
        with run.clock.phase("tours"):
            order = self._renumbered(self._earlier.tour)
            old = instance.allowed(tour_edges(order[order != NEW]))
            ends = instance.fixed
            for more in (self._at_new_points(edges), old, edges):
                ends = np.concatenate([ends, without(more, ends)])
            tour = greedy_tour(
                instance.exchange_costs, Graph(run.context, instance.size, ends), True
            )
            run.best.offer(tour)
            if settings.first_breadth and not run.best.finished:
                graph = Graph(run.context, instance.size, edges)
                breadth, kicks = settings.first_breadth, settings.kicks_for(instance.size)
                run.best.offer(improve(run, graph, tour, breadth, kicks, run.best.lower))

    def lp_hint(self, edges: Indices) -> LpHint | None:
        """A new point gets its short `edges`, and the sets and dual of a neighbour in the tour."""
        run, lp = self._run, self._earlier.lp
        if lp is None:
            return None
        with run.clock.phase("cuts"):
            origins = _with_neighbours_for_new(self._origins, run.best.guide)
            cuts = Cuts(run.context, len(self._earlier.tour))
            cuts.add(lp.records)
            records, kept = cuts.translated(origins)
        ends, fresh = self._renumbered(lp.ends), self._at_new_points(edges)
        remain = (ends != NEW).all(axis=1)
        hint = LpHint(
            np.concatenate([ends[remain], fresh]),
            np.concatenate([lp.values[remain], np.zeros(len(fresh))]),
            records,
            lp.point_duals[origins],
            lp.cut_duals[kept],
        )
        return in_costs(run.instance, hint)


def _with_neighbours_for_new(origins: Integers, tour: Indices) -> Indices:
    """A new point takes the origin of the last point before it that has one."""
    places = np.flatnonzero(origins[tour] != NEW)
    last = places[places.searchsorted(np.arange(len(tour)), side="right") - 1]
    filled = np.empty(len(tour), np.int32)
    filled[tour] = origins[tour[last]]
    return filled
