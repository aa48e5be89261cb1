"""Breeding tours, on the whole instance or region by region. csrc/tours/ has the technique."""

import math
from dataclasses import dataclass

import numpy as np

from ..._core.instance import Costs
from ..._core.support import Context, Graph
from ..._core.tours import cross_tours, evolve_tour, greedy_tour, improve_tour
from ...support.arrays import Indices
from ...support.edges import tour_edges
from ...support.log import log
from ..instance.geometry import Geometry
from ..instance.instance import Blueprint
from ..instance.reductions.constraints import Constraints
from ..run.chores import Chore, Chores
from ..run.parallel.workers import Workers
from ..run.state import Run
from .regions import Region, divide

_ASCENT_NOISE = 5
LP_NOISE = 0.8
"""For each point: the most places by which a founder moves an edge down the ranks. An LP ranks the
edges far better than an ascent, so its founders need to stray less."""
_BREADTH = 8
"""Edges at a point, for the founders' local search and for patching subtours."""
_DIRECTED_BREADTH = 16
"""The same for doubled points, where few patches keep the direction."""
FEWEST_MEMBERS = 4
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
"""Points. More are bred by regions, which is quicker."""
_REGION_POINTS = 10_000
"""At most. So many stay in the cache."""


@dataclass(frozen=True)
class Brood:
    """One population to breed, as plain data that any thread or process can take."""

    constraints: Constraints
    ends: Indices
    tour: Indices
    members: float
    noise: float
    seconds: float
    breadth: int

    def __call__(self, source: Blueprint | Geometry, context: Context) -> Indices:
        geometry = source if isinstance(source, Geometry) else source.geometry
        return self.breed(geometry.costs(context, False, self.constraints))

    def breed(self, costs: Costs) -> Indices:
        size, fixed = len(self.tour), len(self.constraints.rewarded)
        graph = Graph(costs.context, size, self.ends)
        if self.members < FEWEST_MEMBERS:
            kicks = int(self.members * _KICKS_PER_MEMBER * size)
            return improve_tour(costs, graph, self.tour, self.breadth, kicks, -(2**63))
        members, noise = int(self.members), int(self.noise * size)
        return evolve_tour(
            costs, graph, self.tour, members, self.breadth, fixed, noise, self.seconds
        )


def member_work(run: Run) -> float:
    """A first estimate, for all of the instance."""
    return run.instance.size * (_MEMBER_WORK + 100 * run.instance.exchange_costs.work)


def is_bred_whole(run: Run) -> bool:
    return run.instance.size <= _MOST_BRED_WHOLE or run.instance.geometry.rule == "matrix"


def most_members(run: Run, points: int, hands: int) -> float:
    """For so many populations at once, as far as the memory and a checkpoint allow."""
    room = run.context.bytes_left // (_MEMBER_BYTES * points * hands)
    in_a_step = run.clock.longest_step / member_work(run) * run.instance.size / points
    return min(MOST_MEMBERS, room, in_a_step)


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
    instance, chores, whole = run.instance, Chores(run, workers), is_bred_whole(run)
    points = instance.size if whole else _REGION_POINTS
    members = min(members, most_members(run, points, chores.hands))
    breeder = Breeder(run, ends, members, _ASCENT_NOISE)
    left = run.context.seconds_left
    spare = max(0.0, left - seconds) if math.isfinite(left) else 0.0
    parts: list[Indices | None] = [None] * chores.hands
    if not whole:
        parts = [*divide(instance, math.ceil(instance.size / points), run.random)]
    while (parts or chores.under_way) and not run.best.finished:
        if parts and chores.has_room():
            part, turns = parts.pop(), len(parts) // chores.hands + 1
            seconds = max(0.0, run.context.seconds_left - spare) / turns
            if part is not None:
                chores.start(breeder.on_region(part, seconds))
            elif workers is not None:
                chores.start(breeder.on_the_whole(seconds))
            else:
                breeder.breed_here(seconds)
            run.context.check()
        else:
            chores.collect()
    log.debug("a population of %d leaves a tour of cost %d", members, run.best.upper)
    return members


@dataclass(frozen=True)
class Breeder:
    """Makes populations from the best tour as it is then, and offers what they find."""

    run: Run
    ends: Indices
    """Best first, after the fixed ones."""
    members: float
    noise: float

    def breed_here(self, seconds: float) -> None:
        run = self.run
        with run.clock.phase("tours"):
            run.best.offer(self._brood(None, seconds).breed(run.instance.exchange_costs))

    def on_the_whole(self, seconds: float) -> Chore[Indices]:
        run = self.run

        def take(tour: Indices, _: int) -> None:
            """The best tour may have changed since the worker began, so the two are crossed."""
            costs, graph = run.instance.exchange_costs, Graph(run.context, len(tour), self.ends)
            run.best.offer(cross_tours(costs, graph, run.best.guide, tour, _BREADTH))

        brood = self._brood(None, seconds)
        return Chore("tours", brood, run.instance.blueprint, take, is_given_often=True)

    def on_region(self, points: Indices, seconds: float) -> Chore[Indices]:
        run, guide = self.run, self.run.best.guide
        with run.clock.phase("tours"):
            region = Region(run.instance, guide, points)
            brood = self._brood(region, seconds)

        def take(tour: Indices, _: int) -> None:
            if run.best.guide is guide:
                run.best.offer(region.expand(tour))
            else:
                self._adopt(points, region.points[tour_edges(tour)], region.points[brood.ends])

        return Chore("tours", brood, region.geometry, take)

    def _brood(self, region: Region | None, seconds: float) -> Brood:
        run, instance, stats = self.run, self.run.instance, self.run.stats
        stats["populations"] += 1
        stats["largest_population"] = max(stats["largest_population"], int(self.members))
        if region is None:
            given = instance.constraints, self.ends, run.best.guide
        else:
            given = region.constraints, region.after_fixed(self.ends), region.tour
        breadth = _DIRECTED_BREADTH if instance.geometry.doubled else _BREADTH
        return Brood(*given, self.members, self.noise, seconds, breadth)

    def _adopt(self, points: Indices, found: Indices, ends: Indices) -> None:
        """Changes elsewhere pair a region's exits anew, which can break the tour that was `found`
        there into subtours."""
        run = self.run
        region = Region(run.instance, run.best.guide, points)
        costs = region.geometry.costs(run.context, False, region.constraints)
        size, exits = len(region.tour), region.constraints.rewarded
        graph = Graph(run.context, size, region.after_fixed(ends))
        pieces = Graph(run.context, size, np.concatenate([exits, region.select(found)]))
        mended = improve_tour(costs, graph, greedy_tour(costs, pieces, True), _BREADTH, 0, 0)
        run.best.offer(region.expand(cross_tours(costs, graph, region.tour, mended, _BREADTH)))
