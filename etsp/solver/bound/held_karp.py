"""The Held-Karp bound at any size, and the edges that it favours.

csrc/bound/held_karp.h has the technique. The ascent sees only some edges, so it runs in stages.
After each, an exact 1-tree over all pairs proves a bound, and brings the edges that were missing.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..._core.bound import ascend, least_one_tree
from ..._core.cuts import cluster_cuts
from ..._core.instance import tree_prunes
from ..._core.support import Graph, ascending, spread
from ...support.arrays import Floats, Indices
from ...support.blocks import Pause, never
from ...support.edges import tour_edges, without
from ...support.log import log
from ..instance.instance import Instance
from ..run.proof import records
from ..run.proof.log import Trail
from ..run.state import Run

_STEPS_PER_STAGE = 50
"""In a short ascent. An exact 1-tree takes about as long as a third of that."""
_MOST_STAGES = 5
"""Later 1-trees bring hardly any new edges."""
_FIRST_STEP = 1.0
"""In the distances around a point. Rows of drill holes need steps this long."""
_STEP_SHRINKAGE = 1.5
"""The last step is the first times this over their number. Shorter ones would stall."""
_NEAREST = 6
"""Under the potentials, for each point: the pairs that an exact 1-tree adds to the edges."""
_MOST_EDGES = 16
"""For each point. Only where the potentials change who is near whom do so many gather. With
fewer, coincident points would keep only the edges among themselves."""
_WEIGHT_BITS = 58
"""Costs are shifted up, so that potentials can be fine, until a tour's weight needs this many."""
_LARGEST_POTENTIAL = 4
"""In the largest cost. With the bits above, no sum of weights then overflows."""
_STEP_WORK = 190
"""For each point: about what a step takes."""
_STEP_SLOWNESS = 3
"""Where a stage is long enough to matter, its steps miss the cache, and take so much longer."""
_TREE_WORK = 4000
"""For each point: about what an exact 1-tree takes in the plane."""
_TREE_WORK_GROWTH = 1.4
"""With each further axis."""


@dataclass
class AscentNotes:
    steps: int = 0
    done: float = 1.0
    """Of the last ascent, and the share of them that it has taken."""


class HeldKarp:
    """Raises the run's bound, each time from the best potentials so far.

    Attributes:
        potentials: In costs.
        gain: By how much the last ascent raised the bound of the 1-trees, in costs.
        tree_work: About what one exact 1-tree takes.
    """

    def __init__(self, run: Run, short: Indices) -> None:
        """`short` edges start with the fixed ones, and none is forbidden."""
        instance, geometry = run.instance, run.instance.geometry
        self._run, self._ends = run, short
        self._largest = max(geometry.highest, -geometry.lowest, 1)
        self._shift = max(0, _WEIGHT_BITS - (self._largest * instance.size).bit_length())
        self._bound: int | None = None
        self._weight: int | None = None
        """Of the last exact 1-tree, in shifted costs, as is each edge's excess."""
        self._excess = np.zeros(len(short), dtype=np.int64)
        self._rank = np.arange(len(short), dtype=np.int64)
        self.potentials = np.zeros(instance.size)
        self.notes = AscentNotes()
        self.gain = 0
        self.tree_work = _estimated_tree_work(instance)

    def steps_within(self, work: float) -> int:
        """-1 if not even one exact 1-tree fits."""
        step_work = _STEP_WORK * self._run.instance.size
        fewest_stages = max(1.0, work / (self.tree_work + _STEPS_PER_STAGE * step_work))
        work -= int(min(fewest_stages, _MOST_STAGES)) * self.tree_work
        return int(min(work / step_work, 2**30)) if work >= 0 else -1

    def raise_bound(self, steps: int, pause: Pause = never) -> None:
        self.notes = AscentNotes(steps, done=0.0)
        self.finish(pause)

    def finish(self, pause: Pause) -> None:
        """The ascent that is under way. It pauses after each stage."""
        run, before, done = self._run, self._bound, self.notes.done
        if done >= 1:
            return
        steps = int(self.notes.steps * (1 - done))
        stages = min(max(1, steps // _STEPS_PER_STAGE), _MOST_STAGES)
        room = max(run.clock.longest_step - self.tree_work, self.tree_work) / _STEP_SLOWNESS
        stages = max(stages, min(math.ceil(steps * _STEP_WORK * run.instance.size / room), steps))
        shrinkage = min(1.0, _STEP_SHRINKAGE / max(self.notes.steps, 1))
        shares = np.linspace(done, 1, stages + 1)
        lengths = _FIRST_STEP * shrinkage**shares
        with run.clock.phase("ascent"):
            for (first, last), share in zip(itertools.pairwise(lengths), shares[1:], strict=True):
                if not run.best.finished:
                    self._stage(steps // stages, first, last)
                    self.notes.done = float(share)
                    pause()
        self.gain = (self._bound or 0) - (before or 0)
        log.debug("%d steps of ascent give a bound of %s", steps, self._bound)

    def candidates(self) -> Indices:
        """The fixed edges, those that the 1-trees use most, then by alpha-nearness."""
        return self._ends.take(ascending(self._run.context, self._rank), 0)

    def edges_and_cuts(self) -> tuple[Indices, Indices | None, Floats | None]:
        """For the LP, with the cuts' prices. Edges that are too heavy for any tour within the
        target are left out."""
        run, instance = self._run, self._run.instance
        if self._weight is None:
            return self._ends, None, None
        # A tour with an edge is a 1-tree with it, and so heavier than the least by its excess.
        possible = self._excess <= (run.best.target << self._shift) - self._weight
        run.stats["edges_removed_by_bound"] += int((~possible).sum())
        ends = self._ends[possible][ascending(run.context, self._rank[possible])]
        tight = self._ends[self._excess == 0]
        weights = instance.costs.of_edges(tight) + self.potentials[tight].sum(axis=1)
        weights[: len(instance.fixed)] = weights.min()
        inner = tight.max(axis=1) < instance.size - 1
        return ends, *cluster_cuts(Graph(run.context, instance.size, tight[inner]), weights[inner])

    def _stage(self, steps: int, first: float, last: float) -> None:
        run, instance = self._run, self._run.instance
        costs, fixed = instance.costs, len(instance.fixed)
        graph = Graph(run.context, instance.size, self._edges_for_ascent())
        largest = float(_LARGEST_POTENTIAL * self._largest)
        potentials, usage = ascend(
            graph, costs.of_edges(graph.ends), fixed, self.potentials, steps, first, last, largest
        )
        shifted = np.ldexp(np.nan_to_num(potentials).clip(-largest, largest), self._shift)
        whole, work, certified = shifted.astype(np.int64), run.context.work, run.proof.certifies
        tree = least_one_tree(
            costs, instance.positions, whole, self._shift, graph, fixed, _NEAREST, certified
        )
        self.tree_work = run.context.work - work
        run.stats["ascent_steps"] += steps
        if tree is None:  # Every tour is a 1-tree.
            run.raise_uncertified_bound(run.best.upper)
            return
        weight, cycle, self._ends, self._excess, row = tree
        self._weight, self.potentials = weight, potentials
        self._rank = self._excess.copy()
        np.negative(usage, out=self._rank[: len(usage)], where=usage > 0)
        self._rank[:fixed] = -steps - 1
        bound = -(-weight >> self._shift)
        self._bound = bound if self._bound is None else max(bound, self._bound)
        if row is not None and bound > run.best.lower:
            run.enter(
                Trail(steps=(records.one_tree(self._shift, whole, *row, self.tree_work),)), bound
            )
        if cycle is not None:
            run.best.offer_cycle(cycle)
        run.best.raise_bound(bound)

    def _edges_for_ascent(self) -> Indices:
        """They include a tour, without which the potentials could grow for ever."""
        instance, ends, guide = self._run.instance, self._ends, self._run.best.guide
        if len(ends) > _MOST_EDGES * instance.size:
            ends = self.candidates()
            ends = ends[spread(instance.size, ends, _MOST_EDGES, True)]
        return np.concatenate([ends, instance.allowed(without(tour_edges(guide), ends))])


def _estimated_tree_work(instance: Instance) -> float:
    size, dimension = instance.size, int(instance.positions.shape[1])
    if instance.geometry.rule != "matrix" and tree_prunes(dimension, size - 1):
        return size * _TREE_WORK * _TREE_WORK_GROWTH ** max(0, dimension - 2)
    return size * (size * instance.costs.row_work + _TREE_WORK)
