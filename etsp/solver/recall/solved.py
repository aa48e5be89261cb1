"""What is kept of a solve, in terms that mean the same to the instance of another problem."""

from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Indices, Integers
from ...support.edges import tour_edges
from ..bound.relaxation import LpHint
from ..instance.instance import Instance
from .matching import NEW, Places, earlier_numbers


class Solved(NamedTuple):
    """Its points are numbered as in its own instance. Its size follows theirs and the LP's."""

    places: Places
    roles: Integers
    doubled: bool
    tour: Indices
    step_lengths: Floats
    """From each point of the tour to the next."""
    usual_step: float
    """Less what all tours pay alike."""
    lp: LpHint | None
    """Its duals are in lengths."""

    @classmethod
    def of(cls, instance: Instance, tour: Indices, lp: LpHint | None) -> "Solved":
        steps = tour_edges(tour)
        if lp is not None:
            lp = lp._replace(
                point_duals=_in_lengths(instance, lp.point_duals + _lost(instance)),
                cut_duals=_in_lengths(instance, lp.cut_duals),
            )
        usual = _in_lengths(instance, np.abs(instance.costs.of_edges(steps)) / len(steps)).sum()
        places, doubled = Places.of(instance.problem), instance.geometry.doubled
        return cls(places, _roles(instance), doubled, tour, lengths_of(instance, steps), usual, lp)

    def origins_of(self, instance: Instance) -> Integers:
        """For each point of that instance: the point here that has its place and role, or `NEW`."""
        if self.doubled != instance.geometry.doubled:
            return np.full(instance.size, NEW)
        numbers = earlier_numbers(self.places, Places.of(instance.problem))
        places, sides = np.divmod(_roles(instance), 2)
        places = np.append(numbers, self.places.size)[places]
        points = np.full(2 * self.places.size + 2, NEW)
        points[self.roles] = np.arange(len(self.roles))
        return np.where(places == NEW, NEW, points[2 * places + sides])


def _roles(instance: Instance) -> Integers:
    """Twice each point's place, plus 1 if a doubled one leaves from it. The hub's place is last."""
    points = np.arange(instance.size, dtype=np.int32)
    places = instance.reductions.points_back(points).astype(np.int64)
    places[places < 0] = len(instance.problem)
    return 2 * places + (instance.geometry.doubled & (2 * points >= instance.size))


def lengths_of(instance: Instance, ends: Indices) -> Floats:
    """Nearly. They only tell what has changed."""
    return _in_lengths(instance, instance.costs.of_edges(ends) + _lost(instance)[ends].sum(axis=1))


def in_costs(instance: Instance, lp: LpHint) -> LpHint | None:
    """`None` if its duals do not fit in a float."""
    exponent = -instance.geometry.scale.exponent
    with np.errstate(over="ignore"):
        points, cuts = np.ldexp(lp.point_duals, exponent), np.ldexp(lp.cut_duals, exponent)
    if not (np.isfinite(points).all() and np.isfinite(cuts).all()):
        return None
    return lp._replace(point_duals=points - _lost(instance), cut_duals=cuts)


def _in_lengths(instance: Instance, costs: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.ldexp(costs, instance.geometry.scale.exponent)


def _lost(instance: Instance) -> Floats:
    """What a matrix has lost from every edge at each point."""
    offsets = instance.geometry.offsets
    return np.zeros(instance.size) if offsets is None else offsets[0] / 2 + offsets[1:]
