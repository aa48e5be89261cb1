"""Metrics full of ties: a closed walk on the few pairs that have no third point between them.

Every tour expands to such a walk, so the lightest walk is a lower bound. Under the triangle
inequality, leaving out its second visits makes a tour that weighs no more.
"""

from collections.abc import Iterator

import numpy as np

from ..._core.narrow import find_walk
from ..._core.support import Graph
from ...support.arrays import Indices, Integers
from ...support.log import log
from ..run.proof import records
from ..run.proof.log import Trail
from ..run.state import Run
from ..separators.ordering import MOST_POINTS, Tables, plan_from_graph, planning_work
from .settings import NarrowSettings
from .weights import Weighing, has_hub

_WALKS = Tables(growth=1.64, meets_all_pairs=True, widest=15, work_per_state=10)
_ALL_UNCERTAIN = 1e3
"""No budget decides any edge, so every boundary point has its full width."""
_REWARD = 4
"""Times the heaviest pair. Any tour can be given one more fixed edge for less."""
_OVERRUN = 4
"""Times the forecast work. The tables then give up, and the next try waits for that much."""
_MOST_IMPROVEMENT = 30
"""Of the forecast, by more planning."""
_SHORTCUTS = 20
"""Ways to make a tour of the walk, of which some may have a forbidden edge."""


def by_walks(run: Run, settings: NarrowSettings) -> Iterator[float]:
    instance, size = run.instance, run.instance.size
    weighing = Weighing.of(instance)
    if size > MOST_POINTS or not weighing.fits(6 * _REWARD):
        return
    yield 6 * size**2 * (instance.costs.row_work + 2)
    weighing = _anchored(weighing)
    discount = 0 if instance.geometry.scale.exact else 1
    with run.clock.phase("separators"):
        ends, weights = weighing.in_the_core().needed(discount, settings.most_needed)
    if len(ends) < 2:
        return
    graph, uncertainty = Graph(run.context, size, ends), np.full(len(ends), _ALL_UNCERTAIN)
    tables = _WALKS._replace(growth=2.0) if run.proof.certifies else _WALKS
    best, work = None, 5.0 * planning_work(size, len(ends))
    while True:
        yield work
        with run.clock.phase("separators"):
            plan = plan_from_graph(graph, uncertainty, tables, work)
        best = plan if best is None or (plan and plan.estimate < best.estimate) else best
        if best is None:
            return
        forecast = tables.work_for(best)
        log.debug("a closed walk on %d pairs is forecast to take %.2g", len(ends), forecast)
        if forecast <= _OVERRUN * work:
            yield forecast
            if _walk(run, weighing, graph, weights, best.children, _OVERRUN * max(work, forecast)):
                return
        work = max(_OVERRUN * work, forecast / _MOST_IMPROVEMENT)


def _anchored(weighing: Weighing) -> Weighing:
    """A hub and the ends of fixed edges get such potentials that no walk passes them twice, and a
    fixed edge a reward. Both keep the triangle inequality, which a hub would otherwise break."""
    instance, reward = weighing.instance, _REWARD * weighing.heaviest + 1
    anchored = np.zeros(instance.size, np.bool_)
    anchored[instance.fixed] = True
    anchored[-1] |= has_hub(instance)
    potentials = weighing.potentials + 2 * reward * anchored
    return weighing._replace(potentials=potentials, fixed_weight=3 * reward)


def _walk(
    run: Run, weighing: Weighing, graph: Graph, weights: Integers, children: Indices, work: float
) -> bool:
    """Returns whether the tables came to their end."""
    began = run.context.work
    with run.clock.phase("tables"):
        uses, outcome = find_walk(
            graph, weights, children, most_work=int(work), prunes=not run.proof.certifies
        )
    work = run.context.work - began
    log.debug("its tables of up to %d states take %.2g", outcome["largest_table"], work)
    run.count_tables(outcome)
    if uses is None:
        return False
    if run.trace is not None:
        run.trace.edges = run.instance.reductions.points_back(graph.ends)
        run.trace.hierarchy = run.trace.edges, children
    bound = outcome["weight"] - weighing.surplus
    with run.clock.phase("tours"):
        for _ in range(_SHORTCUTS):
            if bound <= run.best.target:
                walk = _in_order(np.repeat(graph.ends, uses, axis=0), run.random)
                run.best.offer(_without_second_visits(walk, run.random))
    numbers = [weighing.extra, weighing.fixed_weight], weighing.potentials
    steps = run.proof.step(lambda: records.walks(*numbers, graph.ends, weights, children, work))
    run.enter(Trail(steps=steps), bound)
    run.best.raise_bound(bound)
    run.stats["closed_by_tables"] += run.best.finished
    return True


def _in_order(ends: Indices, random: np.random.Generator) -> Indices:
    """The points of a random closed walk along all these edges (Hierholzer, 1873)."""
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(int(ends.max()) + 1)]
    for edge, (first, second) in enumerate(random.permutation(ends).tolist()):
        arcs[first].append((second, edge))
        arcs[second].append((first, edge))
    walk, stack, used = [], [0], [False] * len(ends)
    while stack:
        if not arcs[stack[-1]]:
            walk.append(stack.pop())
            continue
        other, edge = arcs[stack[-1]].pop()
        if not used[edge]:
            used[edge] = True
            stack.append(other)
    return np.array(walk[1:], np.int32)


def _without_second_visits(walk: Indices, random: np.random.Generator) -> Indices:
    """Each point keeps one of its visits, at random."""
    places = random.permutation(len(walk))
    return walk[np.sort(places[np.unique(walk[places], return_index=True)[1]])]
