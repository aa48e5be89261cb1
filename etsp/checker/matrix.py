"""A problem that is a matrix: its lengths, its model and its tolerance."""

import math
from array import array
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any

import numpy as np

from ..sources.roads import Roads
from ..sources.tables import Square, Table
from . import rules
from .model import TOLERANCE, Length, Measured, Model, Recipe
from .question import Pair, Question
from .reading import Numbers
from .rejection import require

_LARGEST_EXACT = 2**53
"""Every float beyond it is whole, so there that is no sign that exactness is wanted."""
_OUTLIER = 10**6
"""A step is an outlier if it is so many times the scale, over the square of the size."""


def _shortest_ways(roads: Roads, meter: rules.Meter) -> Any:
    """Between the stops. The matrix that the solver has measured is not read."""
    start, heads, lengths = roads.network
    network = rules.Network(array("q", start), array("q", heads), lengths, roads.whole, meter)
    stops = roads.stops.tolist()
    rows = (network.distances(stop, stops) for stop in stops)
    ways = np.fromiter(chain.from_iterable(rows), lengths.dtype).reshape(len(stops), len(stops))
    # Floats that are summed from the two ends of a way may be rounded apart.
    return np.minimum(ways, ways.T) if roads.symmetric else ways


class Matrix:
    def __init__(self, table: Table, meter: rules.Meter) -> None:
        if isinstance(table, Roads):
            table = Square(_shortest_ways(table, meter), None, table.symmetric)
        self._entries, self._missing = table.rows(slice(0, len(table)))
        self.whole = self._entries.dtype.kind == "i"

    def measure(self, stops: list[int]) -> Measured:
        if self._missing is not None:
            missing = any(self._missing[step] for step in pairwise(stops))
            require(not missing, "a step is missing")
        steps = self._steps(stops)
        length = sum(steps) if self.whole else sum(map(Fraction, steps))
        return Measured(stops, length, longest=length)

    def _steps(self, stops: list[int]) -> list[Any]:
        """Python's own numbers, which are floats unless the matrix is whole."""
        return [self._entries.item(step) for step in pairwise(stops)]

    def least_length(self, question: Question, far: Numbers) -> Length:
        """Without a proof. Entries may be negative."""
        require(not far, "its far points prove nothing in this metric")
        return -math.inf if question.size else 0

    def model(self, question: Question, recipe: Recipe, meter: rules.Meter) -> Model:
        scale = recipe.scale
        stops = question.size + 1 if question.path else question.size
        fixed_steps = [*question.fixed, *question.hub_edges]
        # The step from p to q is the pair `leaving` + p, q.
        if question.symmetric:
            size = stops
            leaving = 0
        else:
            size = 2 * stops
            leaving = stops
            fixed_steps += [(p, p) for p in range(stops)]
        if size <= 2:
            fixed_steps = []  # There is only one tour, and it would take a fixed pair twice.
        require(len(recipe.offsets) == 1 + size, "its offsets are malformed")
        usual = recipe.offsets[0]
        own = recipe.offsets[1:]
        entries = rules.Entries(self._entries, self._missing, scale.exponent)
        costs = rules.MatrixCosts(
            entries,
            scale,
            stops=stops,
            doubled=not question.symmetric,
            usual=usual,
            offsets=own,
            fixed=[(leaving + p, q) for p, q in fixed_steps],
            forbidden=[(leaving + p, q) for p, q in question.forbidden],
        )

        # A tour has `size` pairs, and two at each point. A fixed one has given up all its cost.
        constant = size * usual + 2 * sum(own) if size > 1 else 0
        for low, high in costs.fixed.listed:
            if costs.allows(low, high):
                entry = self._in_units((high - leaving, low), scale.unit)
                constant += entry - usual - own[low] - own[high]
        error = Fraction(question.size, 2) if entries.any_rounded_up() else Fraction(0)
        return Model(costs, scale.unit, constant, error)

    def _in_units(self, step: Pair, unit: Fraction) -> int:
        if max(step) == len(self._entries):
            return 0  # It leads to or from the hub.
        return round(Fraction(self._entries.item(step)) / unit)

    def counts_as_shortest(self, question: Question, tour: Measured, bound: Length) -> bool:
        """Within the tolerance of docs/optimal.md."""
        if bound == -math.inf:
            return False
        excess = tour.length - bound
        if self.whole or excess <= 0:
            return excess <= 0
        longest_step = max(map(abs, self._steps(tour.stops)), default=0)
        most_negative = -self._entries.min().item()
        all_are_whole = (self._entries == np.rint(self._entries)).all()
        if all_are_whole and max(longest_step, most_negative) <= _LARGEST_EXACT:
            return excess < 1
        scale = max(self._spanning_forest(question), most_negative)
        if scale == 0:
            scale = np.abs(self._entries[self._entries != 0]).min(initial=1.0).item()
        if longest_step >= _OUTLIER * Fraction(scale) / question.size**2:
            scale = max(scale, math.fabs(tour.length))
        return bool(excess <= TOLERANCE * Fraction(scale))

    def _spanning_forest(self, question: Question) -> float:
        """The least weight of one, in the sizes of the allowed steps either way. This is Prim's."""
        sizes = np.abs(self._entries)
        if self._missing is not None:
            sizes[self._missing] = math.inf
        for p, q in question.forbidden:
            sizes[p, q] = math.inf
            if question.symmetric:
                sizes[q, p] = math.inf
        weights = []
        reach = np.full_like(sizes[0], math.inf)
        outside = np.full_like(reach, True, dtype=bool)
        while outside.any():
            point = np.flatnonzero(outside)[reach[outside].argmin()]
            if reach[point] < math.inf:
                weights.append(reach[point])
            outside[point] = False
            reach = np.minimum(reach, np.minimum(sizes[point], sizes[:, point]))
        return math.fsum(weights)
