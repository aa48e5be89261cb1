"""Exact answers by the plainest means."""

import itertools
import math
from functools import cache

import numpy as np


def _added(numbers):
    """From left to right, as TSPLIB's formulas do. From Python 3.12 on, `sum` is more accurate."""
    return list(itertools.accumulate(numbers))[-1]


def _nint(value):
    return int(value + 0.5)


def _att(a, b):
    length = math.sqrt(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 10.0)
    return _nint(length) + (_nint(length) < length)


def _geo(a, b):
    a, b = ([3.141592 * (int(v) + 5.0 * (v - int(v)) / 3.0) / 180.0 for v in p] for p in (a, b))
    q1, q2, q3 = math.cos(a[1] - b[1]), math.cos(a[0] - b[0]), math.cos(a[0] + b[0])
    return int(6378.388 * math.acos(min(1, 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3))) + 1.0)


def _haversine(a, b):
    a, b = np.radians(a), np.radians(b)
    h = math.sin((a[0] - b[0]) / 2) ** 2
    h += math.cos(a[0]) * math.cos(b[0]) * math.sin((a[1] - b[1]) / 2) ** 2
    return 2 * 6371.0088 * math.asin(min(1, math.sqrt(h)))


def _length(a, b):
    return math.sqrt(_added((x - y) * (x - y) for x, y in zip(a, b, strict=True)))


DISTANCES = {
    "euclidean": _length,
    "great_circle": _haversine,
    "EUC": lambda a, b: _nint(_length(a, b)),
    "CEIL": lambda a, b: math.ceil(_length(a, b)),
    "ATT": _att,
    "GEO": _geo,
    "MAN": lambda a, b: _nint(_added(abs(x - y) for x, y in zip(a, b, strict=True))),
    "MAX": lambda a, b: max(_nint(abs(x - y)) for x, y in zip(a, b, strict=True)),
}


def matrix_of(points, metric="euclidean"):
    distance = DISTANCES[metric.removesuffix("_2D").removesuffix("_3D")]
    rows = np.asarray(points, dtype=float).tolist()
    matrix = np.array([[distance(a, b) for b in rows] for a in rows])
    np.fill_diagonal(matrix, 0)
    return matrix


def length_of(matrix, order, closed=True):
    order = list(order)
    return sum(matrix[p, q].item() for p, q in itertools.pairwise(order + order[:closed]))


def held_karp(matrix):
    """The optimal tour's length."""
    size = len(matrix) - 1
    if size < 1:
        return 0
    never = np.inf if matrix.dtype.kind == "f" else 2**62
    best = np.full((1 << size, size), never, dtype=matrix.dtype)
    best[1 << np.arange(size), np.arange(size)] = matrix[size, :size]
    for subsets, last in _steps(size):
        best[subsets, last] = (best[subsets ^ (1 << last)] + matrix.T[last, :size]).min(axis=1)
    return (best[-1] + matrix[:size, size]).min().item()


@cache
def _steps(size):
    subsets = np.arange(1 << size)
    members = (subsets[:, None] >> np.arange(size)) & 1
    layers = [subsets[members.sum(axis=1) == count] for count in range(2, size + 1)]
    return [(layer[rows], last) for layer in layers for rows, last in [members[layer].nonzero()]]


@cache
def all_orders(size):
    return np.array(list(itertools.permutations(range(size))), dtype=np.int64)


@cache
def all_tours(size):
    """Each cycle once, as rows."""
    rest = all_orders(size - 1) + 1
    rest = rest[rest[:, 0] <= rest[:, -1]]
    return np.column_stack([np.zeros(len(rest), dtype=np.int64), rest])


def tour_lengths(matrix):
    tours = all_tours(len(matrix))
    return matrix[tours, np.roll(tours, 1, axis=1)].sum(axis=1)


def optimal_tours(matrix):
    lengths = tour_lengths(matrix)
    return all_tours(len(matrix))[lengths <= lengths.min() + 1e-12 * (matrix.dtype.kind == "f")]


def edges_of(order, closed=True):
    order = [int(point) for point in order]
    return {(min(pair), max(pair)) for pair in itertools.pairwise(order + order[:closed])}


def constrained_optimum(matrix, fixed=(), forbidden=(), ends=None):
    """By brute force; infinite if nothing is allowed. `ends` asks for an open path."""
    orders = all_orders(len(matrix))
    steps = (
        (orders, np.roll(orders, 1, axis=1)) if ends is None else (orders[:, 1:], orders[:, :-1])
    )
    allowed = np.ones(len(orders), dtype=bool)
    for edges, wanted in ((fixed, True), (forbidden, False)):
        for p, q in edges:
            used = ((steps[0] == p) & (steps[1] == q)) | ((steps[0] == q) & (steps[1] == p))
            allowed &= used.any(axis=1) == wanted
    for column, point in zip((0, -1), ends or (None, None), strict=True):
        if point is not None:
            allowed &= orders[:, column] == point
    return matrix[steps].sum(axis=1)[allowed].min().item() if allowed.any() else math.inf


def steps_of(order, closed=True):
    order = [int(point) for point in order]
    return list(itertools.pairwise(order + order[: closed and len(order) > 1]))


def exact_optimum(rows, fixed=(), ends=None):
    """By brute force in Python's own numbers, with steps in one direction. `None` forbids one."""
    size, best = len(rows), math.inf
    for order in itertools.permutations(range(size)):
        start, end = ends or (0, None)
        steps = steps_of(order, ends is None)
        if start in (None, order[0]) and end in (None, order[-1]) and set(fixed) <= set(steps):
            lengths = [rows[p][q] for p, q in steps]
            best = best if None in lengths else min(best, sum(lengths))
    return best


def perfect_matchings(ends):
    ends = list(ends)
    if not ends:
        return [[]]
    return [
        [(ends[0], mate), *rest]
        for mate in ends[1:]
        for rest in perfect_matchings(end for end in ends[1:] if end != mate)
    ]


def is_one_cycle(first, second):
    reached, edges = {first[0][0]}, [*first, *second]
    for _ in edges:
        reached |= {point for edge in edges if reached & set(edge) for point in edge}
    return len(reached) == 2 * len(first)


def integer_program(matrix, tour=None):
    """The optimum of whole distances by SciPy's MILP solver, adding subtour cuts as needed.

    Given a tour, it ends as soon as its own bound reaches that tour's length.
    """
    from scipy import optimize, sparse
    from scipy.sparse.csgraph import connected_components

    size = len(matrix)
    first, second = np.triu_indices(size, 1)
    edges = np.arange(len(first))
    degrees = sparse.coo_array(
        (np.ones(2 * len(edges)), (np.r_[first, second], np.r_[edges, edges]))
    )
    constraints = [optimize.LinearConstraint(degrees.tocsr(), 2, 2)]
    for whole in (0, 1):
        while True:
            answer = optimize.milp(
                matrix[first, second],
                constraints=constraints,
                integrality=np.full(len(edges), whole),
                bounds=optimize.Bounds(0, 1),
                options={"mip_rel_gap": 0},
            )
            if tour is not None and answer.fun > length_of(matrix, tour) - 0.5:
                assert sorted(tour) == list(range(size))
                return length_of(matrix, tour)
            used = answer.x > 1e-6
            graph = sparse.csr_matrix((answer.x[used], (first[used], second[used])), (size, size))
            count, part = connected_components(graph, directed=False)
            if count == 1:
                break
            inside = np.array([(part[first] == k) & (part[second] == k) for k in range(count)])
            constraints.append(
                optimize.LinearConstraint(sparse.csr_array(inside), ub=np.bincount(part) - 1)
            )
    return int(matrix[first, second][answer.x > 0.5].sum())
