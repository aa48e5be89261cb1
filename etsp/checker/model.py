"""The question as closed tours in whole costs, and the way back to lengths.

A shortest answer gives a tour of the model, whose cost plus `constant` is at most its length in
units, but for rounding. That holds for any unit, cap, numbering and offsets that are stated.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ..support.arrays import Floats, Integers
from . import rules
from .question import Question
from .reading import Reader, is_within, require

_WIDEST = 2**61  # Two offsets of half this can be taken from an entry of this size within 64 bits.
_LEAST_RATIO = {"GEO": 6378.388, "gre": 6371.0088, "ATT": 0.316, "MAX": 0.577}  # To a chord.


class Model:
    def __init__(self, question: Question, reader: Reader, arrays: list[Integers]) -> None:
        self._question, self._meter, (kept, offsets, leaps) = question, reader.meter, arrays
        self._scale = [reader.field(name, int) for name in ("exponent", "highest", "tie_bits")]
        exponent, highest, tie_bits = self._scale
        proper = abs(exponent) <= (0 if question.whole else 1200) and 0 <= highest < _WIDEST
        require(proper and 0 <= tie_bits < 53, "its costs are malformed")
        self._unit, self._constant, matrix = Fraction(2) ** exponent, Fraction(0), question.matrix
        # By how much a cost can exceed its step's length: in units, and as a share of itself.
        self._error = self._relative_error = Fraction(0)
        self.positions: Floats | None = None  # No cost is below the distance of two, less 2.
        # A path is a tour through one more point, the hub.
        ends = (question.size, question.start), (question.end, question.size)
        self._fixed = [*question.fixed, *(pair for pair in ends if None not in pair)]
        self.costs = self._of_matrix(matrix, offsets) if matrix else self._of_points(kept, leaps)
        self.costs.meter = reader.meter

    def _of_points(self, kept: Integers, leaps: Integers) -> Any:
        question, metric, size = self._question, self._question.metric, self._question.size
        kept = kept if len(kept) else np.arange(size)
        require(is_within(kept, size) and np.bincount(kept).max() == 1, "its order is malformed")
        free = not (question.path or question.fixed or question.forbidden)
        complete = len(kept) == size or (free and _suffice(question, kept, self._meter))
        require(complete, "it leaves out points that matter")
        numbers, number = question.numbers(question.points[kept]), np.full(size + 1, size)
        number[kept] = np.arange(len(kept))
        fixed = number[np.array(self._fixed, np.int64)].tolist()
        forbidden = number[np.array([*question.forbidden], np.int64)].tolist()
        if len(leaps):
            require(free and metric == "euclidean", "it forbids leaps that may be needed")
            self._meter.spend(0, 100 * len(leaps))
            forbidden = _leaps(numbers, leaps.reshape(-1, 3))
        positions = numbers - numbers.min(axis=0)
        if metric == "GEO":
            (ring, across), (up, along) = np.cos(numbers.T), np.sin(numbers.T)
            positions = np.column_stack([ring * across, ring * along, up])
        ratio = _LEAST_RATIO.get(metric[:3], 1) * (1 - 1e-9)
        if (extent := Fraction(np.abs(positions).max() * ratio) / self._unit) < 2**51:
            self.positions = np.ldexp(positions, -self._scale[0]) * ratio
        # Half a unit for the rounding, and for each operation on doubles 2^-53 of its result.
        self._error = Fraction(51, 100) + extent / 2**48 * (metric == "great_circle")
        self._relative_error = Fraction(numbers.shape[1] + 16, 2**53)
        return rules.Costs(metric, numbers, *self._scale, question.path, fixed, forbidden)

    def _of_matrix(self, matrix: Any, offsets: Integers) -> Any:
        question = self._question
        units, size, fixed = matrix.entries, question.size, self._fixed
        if not question.whole:
            with np.errstate(over="ignore"):
                units = np.minimum(np.rint(np.ldexp(units, -self._scale[0])), 2.0**62)
                rounded_up = (np.ldexp(units, self._scale[0]) > matrix.entries).any()
            self._error = Fraction(int(rounded_up), 2)
            require(units.min() >= -(2.0**62), "its unit is too fine")
            for pair in (pair for pair in question.fixed if units[pair] == 2.0**62):
                self._constant += Fraction(matrix.entries[pair]) / self._unit - 2**62
        units = np.pad(units.astype(np.int64), (0, question.path))
        absent = np.zeros(units.shape, np.bool_)
        absent[:size, :size] = False if matrix.missing is None else matrix.missing
        absent[tuple(np.array([*question.forbidden], np.int64).reshape(-1, 2).T)] = True
        if not matrix.symmetric:  # A tour arrives at p, goes on to half + p, and leaves from there.
            half, zeros, ones = len(units), np.zeros_like(units), np.ones_like(absent)
            fixed = [(half + p, q) for p, q in [*fixed, *((p, p) for p in range(half))]]
            units = np.block([[zeros, units.T], [units, zeros]])
            absent = np.block([[ones, absent.T], [absent, ones]])
        absent, size = absent | absent.T | np.eye(len(units), dtype=np.bool_), len(units)
        settled = {(min(pair), max(pair)) for pair in fixed if size > 2 and not absent[pair]}
        # A fixed edge gives up all of its cost, and any other `usual` and the offsets of its ends.
        usual, own = int(offsets[0]), offsets[1:]
        self._constant += (usual * size + 2 * sum(own.tolist())) * (size > 1)
        for p, q in settled:
            self._constant += int(units[p, q]) - usual - int(own[p]) - int(own[q])
            units[p, q] = units[q, p] = usual
        units[absent] = usual
        proper = len(own) == size and is_within(own + _WIDEST // 2, _WIDEST)
        require(proper and int(units.min()) >= usual - _WIDEST, "its offsets are malformed")
        units = np.minimum(units, min(usual + _WIDEST, rules.FORBIDDEN)) - usual - own
        units = np.where(absent, rules.FORBIDDEN, np.minimum(units - own[:, None], self._scale[1]))
        for p, q in settled:
            units[p, q] = units[q, p] = 0
        return rules.Costs("EXPLICIT", units, *self._scale, False, fixed if size > 2 else [])

    def length_bound(self, cost: int) -> float:
        """On the length of an answer, if no tour of the model costs less than this."""
        if cost > self.costs.highest * self.costs.edges:
            return math.inf
        units, steps = cost + self._constant, min(self._question.size, self.costs.size)
        if self._question.whole:
            return int(units)
        units -= abs(units) * self._relative_error + steps * self._error
        nearest = float(units * self._unit)
        return nearest if nearest <= units * self._unit else math.nextafter(nearest, -math.inf)


def _suffice(question: Question, kept: Integers, meter: Any) -> bool:
    """Leaving out points lengthens no tour where the triangle inequality holds: with true lengths,
    and on whole points if nothing is rounded down. Under EUC a second visit to a place can pay. But
    of three, two leave at most 120 degrees apart. Joining those saves a quarter of the shorter
    edge, and rounding takes back under 1.5. So two points suffice if no other is within 6."""
    points, metric = question.points, question.metric
    if not question.whole or metric == "GEO" or np.abs(points).max() > 2**22:
        return not question.whole
    for place in np.unique(np.delete(points, kept, 0), axis=0) if metric[:3] == "EUC" else ():
        meter.spend(len(points))
        there, near = (points == place).all(axis=1), ((points - place) ** 2).sum(axis=1) < 36
        if there[kept].sum() < 2 or (near & ~there).any():
            return False
    return metric[:3] == "EUC" or bool((points == np.rint(points)).all())


def _leaps(points: Floats, triples: Integers) -> Any:
    """Pairs with a third point between them, in a row along an axis. If an edge of a shortest tour
    passes over a point, moving that point into it gains nothing, and no edges cross. So the tour
    goes straight on there, and all points lie on that line (Quintas and Supnick, 1965)."""
    require(is_within(triples, len(points)), "its leaps are malformed")
    low, high, between = points[triples.T]
    along = (low < between) & (between < high)
    in_a_row = (along.sum(axis=1) == 1).all() and (along | ((low == between) & (low == high))).all()
    distinct, axes = len(np.unique(points, axis=0)) == len(points), np.ptp(points, axis=0) > 0
    require(in_a_row and distinct and axes.sum() > 1, "it forbids leaps that may be needed")
    return triples[:, :2].tolist()
