"""For the forger: small questions with their exact optima, and models of them, sound or not."""

import dataclasses
import itertools
import math
import warnings
from fractions import Fraction
from types import SimpleNamespace

import numpy as np

import etsp
from etsp import referee

from .awkward import awkward_conditions, awkward_matrix, awkward_points, optimum_of
from .certificates import Certificate, for_the_referee
from .oracles import matrix_of
from .solving import HANDICAPS, solve_with

SIZES = [1, 2, 3, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 6, 7, 7, 7]
PLAIN = {"fixed": [], "forbidden": [], "ends": None}


def edges_of(*bits):
    """Around the powers of two, either way from 0."""
    return [sign * 2**k + step for k in bits for sign in (1, -1) for step in (-2, -1, 0, 1)]


EDGES = [x for x in edges_of(0, 7, 15, 31, 32, 53, 59, 60, 61, 62, 63) if -(2**63) <= x < 2**63]
"""Of each width of an array, and of what a checker might hold a number in."""
HEADER_EDGES = {
    "version": [0, 3, True, 1.0],
    "points": EDGES,
    "metric": ["", "EUC", "EXPLICIT", "euclidean", "GEO", "MAN_2D"],
    "path": [True, False, 0, 1, None],
    "start": [None, *EDGES],
    "end": [None, *EDGES],
    "length": [None, math.inf, -math.inf, math.nan, 5e-324, 1.7e308, 10**400, *EDGES],
    "bound": [None, 1.5, 10**400, *edges_of(64, 128), *EDGES],
    "exponent": [*range(-1201, -1198), -1075, -1074, -1023, 1023, 1024, *range(1199, 1202), *EDGES],
    "highest": [2**64, *EDGES],
    "tie_bits": [-1, 51, 52, 53, 62, 63, 64, *EDGES],
}


class Target:
    """A problem, and the conditions that its forgeries state."""

    def __init__(self, seed):
        random = np.random.default_rng([seed, 23])
        make = [awkward_points, awkward_matrix, awkward_points, _extreme, _row][seed % 5]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", etsp.InputWarning)
            self.problem, self.rows = make(int(random.integers(10**6)), SIZES, random)
        self.numbers = for_the_referee(self.problem)
        if self.problem.metric == "euclidean":
            points = self.numbers.points
            self.rows = [[_true_length(a, b) for b in points] for a in points]
        is_plain = make is _row or random.random() < 0.4
        self.conditions = PLAIN if is_plain else awkward_conditions(self.problem, random)
        self.optimum = self.optimum_under(**self.conditions)

    def optimum_under(self, fixed, forbidden, ends):
        """It is exact, or for true lengths a little too high."""
        if ends is not None and ends[0] is not None and ends[0] == ends[1] and len(self.rows) > 1:
            return math.inf
        optimum = optimum_of(self.rows, self.problem.symmetric, fixed, forbidden, ends)
        if self.problem.metric == "great_circle" and optimum < math.inf:
            return optimum * (1 + Fraction(1, 10**13)) + Fraction(1, 10**11)
        return optimum

    def honest_certificate(self, random, path):
        """The solver's, or None if it refuses the input."""
        settings = HANDICAPS[random.choice(sorted(HANDICAPS))]
        try:
            solve_with(self.problem, settings, certificate=path, **self.conditions)
        except etsp.InputError:
            return None
        return Certificate(path)


def _true_length(a, b):
    """Rounded up to a multiple of 2^-1200."""
    squares = sum((Fraction(x) - Fraction(y)) ** 2 for x, y in zip(a, b, strict=True))
    return Fraction(squares and math.isqrt(math.ceil(squares * 4**1200)) + 1, 2**1200)


def _extreme(seed, sizes, random):
    """Coordinates at the edges of what doubles can measure, and beyond."""
    size, kind = random.choice(sizes), seed % 4
    if kind == 0:
        span = 2 ** int(random.choice([23, 48, 49, 55, 62]))
        points = random.integers(span, size=(size, 2)).astype(object) * (1 + seed % 3 // 2 * 10**11)
        squares = [[sum((a - b) ** 2) for b in points] for a in points]
        rows = [[(math.isqrt(4 * square) + 1) // 2 for square in row] for row in squares]
        return etsp.Problem(points, "EUC_2D"), rows
    metric, scales = {
        1: ("GEO", [1e9, 1e14, 1e18, 1e18, 1e150]),
        2: ("euclidean", [2e-323, 1e-315, 1e-160, 1e150]),
        3: ("great_circle", [1e-161, 1e-90, 1e-9, 90]),
    }[kind]
    points = random.uniform(-1, 1, (size, 2)) * random.choice(scales)
    return etsp.Problem(points, metric), matrix_of(points, metric).tolist()


def _row(seed, sizes, random):
    """Points that share places and lines, so that some may be left out, and some leaps."""
    metric = ["euclidean", "euclidean", "EUC_2D", "EUC_2D", "CEIL_2D", "MAN_2D", "ATT"][seed % 7]
    spacing = random.choice([0.3, 0.4, 0.45, 1, 1, 7])
    points = random.integers(0, [random.choice([2, 3, 9]), 2], (random.choice(sizes), 2)) * spacing
    return etsp.Problem(points, metric), matrix_of(points, metric).tolist()


class Setting:
    """A header and a `Q` record, with the optimum of their model by brute force.

    The model is what they would mean if all that they leave out could be left out.
    """

    def __init__(self, target, random, honest=None):
        self.target, self.honest = target, honest
        conditions = target.conditions
        start, end = conditions["ends"] or (None, None)
        path = conditions["ends"] is not None
        self.question = referee.Question(
            path, start, end, conditions["fixed"], conditions["forbidden"]
        )
        if honest is None:
            scale, self.arrays = _any_scale(target, random), _any_arrays(target, path, random)
        else:
            scale = {name: honest.header[name] for name in ("exponent", "highest", "tie_bits")}
            self.arrays = [array.tolist() for array in honest.records[0][1][4:]]
        self.header = {
            "format": "etsp certificate",
            "version": 2,
            "points": len(target.problem),
            "metric": target.problem.metric,
            "path": path,
            "start": start,
            "end": end,
            "length": None,
            "bound": None,
            **scale,
        }
        self.model = self._model(SimpleNamespace(field=lambda name, *_: scale[name]))
        self.costs = {edge: self.model.cost(*edge) for edge in self.model.allowed_pairs()}
        self.optimum, self.tour = self._best_tour()

    def _model(self, header):
        problem, (kept, offsets, leaps) = self.target.numbers, self.arrays
        if problem.matrix:
            return referee.MatrixModel(problem, header, self.question, offsets)
        if 0 < len(kept) < problem.size:
            points = [problem.points[p] for p in kept]
            problem, kept = dataclasses.replace(problem, size=len(points), points=points), []
        model = referee.PointModel(problem, header, self.question, kept, [])
        model.forbidden |= {referee.pair(p, q) for p, q, _ in referee.in_groups(leaps, 3)}
        return model

    def _best_tour(self):
        """Its cost and its edges; infinity and none if the model has no tour."""
        size, fixed, costs = self.model.size, self.model.fixed, self.costs
        if size == 1:
            return 0, []
        mates = [{q for q in range(size) if referee.pair(p, q) in fixed} for p in range(size)]
        best, waiting = (math.inf, []), [[0]]
        while waiting:
            order = waiting.pop()
            if len(order) == size:
                edges = [referee.pair(p, q) for p, q in itertools.pairwise([*order, 0])]
                if edges[-1] in costs and fixed <= set(edges):
                    best = min(best, (sum(map(costs.get, edges)), edges))
                continue
            unseen = set(range(size)) - set(order)
            forced = unseen & mates[order[-1]]
            choices = [q for q in forced or unseen if referee.pair(order[-1], q) in costs]
            waiting += [[*order, q] for q in choices]
        return best


def _any_scale(target, random):
    signed = [x for row in target.rows for x in row if x]
    lengths = [abs(x) for x in signed]
    longest, exponent = max(lengths, default=1), 0
    if not target.numbers.whole:
        usual = Fraction(random.choice(lengths or [1]))
        size = usual.numerator.bit_length() - usual.denominator.bit_length()
        exponent = size - random.choice([-3, 0, 2, 3, 5, 8, 20, 35, 45, 52, 58, 62])
        if random.random() < 0.1:
            exponent = random.choice([-1200, -1074, 1024, 1200])
        exponent = max(-1200, min(exponent, 1200))
        while Fraction(min(signed, default=0)) < -(Fraction(2) ** (62 + exponent)):
            exponent += 10
    highest = min(int(Fraction(longest) / Fraction(2) ** exponent) + 1, 2**61 - 1)
    if random.random() < 0.25:
        highest = random.choice([highest // 2, *(x for x in EDGES if 0 <= x < 2**61)])
    room = max(0, min(56 - highest.bit_length(), 52))
    tie_bits = random.choice([0, 0, room, room, room, random.randrange(53), 52])
    return {"exponent": exponent, "highest": highest, "tie_bits": tie_bits}


def _any_arrays(target, path, random):
    """Kept points, offsets and leaps."""
    size = len(target.problem)
    if target.numbers.matrix:
        count = 1 + (size + path) * (1 if target.problem.symmetric else 2)
        choices = random.choice([[0], [0], range(-30, 30), [0, 0, 0, 0, 0, random.choice(EDGES)]])
        return [[], random.choices(choices, k=count), []]
    kept, leaps = random.choice([[], random.sample(range(size), size)]), []
    if target.conditions is PLAIN and size > 3 and random.random() < 0.3:
        kept = random.sample(range(size), size - random.choice([1, 1, 2]))
    elif target.conditions is PLAIN and size > 3 and random.random() < 0.3:
        points = [target.numbers.points[p] for p in kept or range(size)]
        triples = list(itertools.permutations(range(size), 3))
        in_order = [(p, q, c) for p, q, c in triples if points[p] <= points[c] <= points[q]]
        in_a_row = [(p, q, c) for p, q, c in in_order if points[p][-1] == points[q][-1]]
        for _ in range(random.choice([1, 1, 3])):
            leaps += random.choice(in_a_row or in_order)
    return [kept, [], leaps]
