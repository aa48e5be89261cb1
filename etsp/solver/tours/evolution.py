"""Breeding tours, on the whole instance or region by region. csrc/tours/ has the technique."""

import math
from dataclasses import dataclass

import numpy as np

from ..._core.instance import Costs
from ..._core.support import Graph
from ..._core.tours import cross_tours, evolve_tour, greedy_tour, improve_tour
from ...support.arrays import Indices
from ...support.edges import tour_edges
from ...support.log import log
from ..instance.geometry import Geometry
from ..instance.instance import Blueprint
from ..instance.reductions.constraints import Constraints
from ..run.parallel.cancellation import Cancellation
from ..run.parallel.workers import Workers
from ..run.state import Run
from .regions import Region, divide

_BREADTH = 8
"""Edges at a point, for the founders' local search and for patching subtours."""
_DIRECTED_BREADTH = 16
"""The same for doubled points, where few patches keep the direction."""
_FEWEST_MEMBERS = 4
"""With time for no more, kicks do better."""
MOST_MEMBERS = 400
"""A larger population finds no better tour than several of this size do."""
_MEMBER_WORK = 7000
"""For each point: about what a member takes from its founding to the end."""
_MEMBER_BYTES = 30
"""For each point: twice what a member takes, which leaves room for all else."""
_KICKS_PER_MEMBER = 0.2
"""For each point: as many as take a member's work."""
_MOST_BRED_WHOLE = 20_000
"""Points. Patching a subtour takes time in its length, so more are bred by regions."""
_REGION_POINTS = 10_000
"""At most. So many stay in the cache."""


@dataclass(frozen=True)
class Brood:
    """One population to breed, as plain data that any thread or process can take."""

    constraints: Constraints
    ends: Indices
    tour: Indices
    members: float
    seconds: float
    breadth: int

    def breed(self, costs: Costs) -> Indices:
        graph, fixed = Graph(costs.context, len(self.tour), self.ends), self.constraints.rewarded
        if self.members < _FEWEST_MEMBERS:
            kicks = int(self.members * _KICKS_PER_MEMBER * len(self.tour))
            return improve_tour(costs, graph, self.tour, self.breadth, kicks, -(2**63))
        members = int(self.members)
        return evolve_tour(costs, graph, self.tour, members, self.breadth, len(fixed), self.seconds)


def breed_elsewhere(
    source: Blueprint | Geometry,
    brood: Brood,
    seed: int,
    seconds: float,
    memory: int,
    cancellation: Cancellation,
) -> tuple[Indices, int]:
    """What a worker runs. Returns the tour and the work."""
    geometry = source if isinstance(source, Geometry) else source.geometry
    with cancellation.context(seed, seconds, memory) as context:
        return brood.breed(geometry.costs(context, False, brood.constraints)), context.work


def member_work(run: Run) -> float:
    """A first estimate, for all of the instance."""
    return run.instance.size * (_MEMBER_WORK + 100 * run.instance.exchange_costs.work)


def is_bred_whole(run: Run) -> bool:
    return run.instance.size <= _MOST_BRED_WHOLE or run.instance.geometry.rule == "matrix"


def breed(
    run: Run,
    ends: Indices,
    members: float,
    seconds: float = math.inf,
    workers: Workers | None = None,
) -> float:
    """Offer what a population finds on these edges, which start with the fixed ones.

    Returns how many members it had room for.
    """
    instance = run.instance
    whole = is_bred_whole(run)
    points = instance.size if whole else _REGION_POINTS
    room = run.context.bytes_left // (_MEMBER_BYTES * points * (workers.count if workers else 1))
    members = min(
        members,
        MOST_MEMBERS,
        room,
        run.clock.longest_step / member_work(run) * instance.size / points,
    )
    stats = run.stats
    stats["largest_population"] = max(stats["largest_population"], int(members))
    parts: list[Indices | None] = [None] * (workers.count if workers else 1)
    if not whole:
        parts = [*divide(instance, math.ceil(instance.size / points), run.random)]
    with run.clock.phase("tours"):
        _Round(run, ends, members, seconds, workers).work_off(parts)
    log.debug("a population of %d leaves a tour of cost %d", members, run.best.upper)
    return members


class _Round:
    """Breeds each part once. A part is a region's points, or `None` for the whole instance."""

    def __init__(
        self, run: Run, ends: Indices, members: float, seconds: float, workers: Workers | None
    ) -> None:
        self._run, self._ends, self._members, self._workers = run, ends, members, workers
        left = run.context.seconds_left
        self._spare = max(0.0, left - seconds) if math.isfinite(left) else 0.0
        """The seconds that are to be left at the end."""

    def work_off(self, parts: list[Indices | None]) -> None:
        run, workers = self._run, self._workers
        while (parts or (workers and workers.running)) and not run.best.finished:
            if workers is None:
                self._breed_here(parts.pop(), len(parts) + 1)
            elif parts and len(workers.running) < workers.count:
                self._submit(workers, parts.pop(), len(parts) // workers.count + 1)
            else:
                for (points, region), outcome in workers.collect():
                    if isinstance(outcome, tuple):
                        run.context.count_work(outcome[1] // workers.count)
                        self._adopt(points, region, outcome[0])
                    else:
                        log.warning("a worker did not breed tours (%r); doing it here", outcome)
                        self._breed_here(points, len(parts) + 1)
            run.context.check()

    def _brood(self, region: Region | None, turns: int) -> Brood:
        """`turns` is how many broods, this one included, must follow each other in the time."""
        run, instance = self._run, self._run.instance
        run.stats["populations"] += 1
        seconds = max(0.0, run.context.seconds_left - self._spare) / turns
        if region is None:
            given = instance.constraints, self._ends, run.best.guide
        else:
            given = region.constraints, region.after_fixed(self._ends), region.tour
        breadth = _DIRECTED_BREADTH if instance.geometry.doubled else _BREADTH
        return Brood(*given, self._members, seconds, breadth)

    def _region(self, points: Indices | None) -> Region | None:
        return None if points is None else Region(self._run.instance, self._run.best.guide, points)

    def _breed_here(self, points: Indices | None, turns: int) -> None:
        run, region = self._run, self._region(points)
        brood = self._brood(region, turns)
        if region is None:
            run.best.offer(brood.breed(run.instance.exchange_costs))
        else:
            costs = region.geometry.costs(run.context, False, region.constraints)
            run.best.offer(region.expand(brood.breed(costs)))

    def _submit(self, workers: Workers, points: Indices | None, turns: int) -> None:
        run, region = self._run, self._region(points)
        workers.submit(
            (points, None if region is None else region.points),
            breed_elsewhere,
            workers.shared(run.instance.blueprint) if region is None else region.geometry,
            self._brood(region, turns),
            int(run.random.integers(2**63)),
            run.context.seconds_left,
            workers.share_of(run.context.bytes_left),
            workers.cancellation,
        )

    def _adopt(self, points: Indices | None, names: Indices | None, tour: Indices) -> None:
        """The best tour may have changed since the worker began, so the two are crossed."""
        run, region = self._run, self._region(points)
        if region is None or names is None:
            graph = Graph(run.context, len(tour), self._ends)
            run.best.offer(
                cross_tours(run.instance.exchange_costs, graph, run.best.guide, tour, _BREADTH)
            )
            return
        # Changes elsewhere pair the region's exits anew, which can break its tour into subtours.
        costs = region.geometry.costs(run.context, False, region.constraints)
        size, exits = len(tour), region.constraints.rewarded
        graph = Graph(run.context, size, region.after_fixed(self._ends))
        found = region.select(names[tour_edges(tour)])
        mended = greedy_tour(costs, Graph(run.context, size, np.concatenate([exits, found])), True)
        mended = improve_tour(costs, graph, mended, _BREADTH, 0, 0)
        run.best.offer(region.expand(cross_tours(costs, graph, region.tour, mended, _BREADTH)))
