"""Conversion loses nothing: the edges of every number type, against exact arithmetic."""

import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import etsp
from support.inputs import symmetric
from support.oracles import exact_optimum, held_karp, length_of, matrix_of, steps_of
from support.solving import METHODS, solve_with

INTEGERS = [np.int8, np.uint8, np.int16, np.uint16, np.int32, np.uint32, np.int64, np.uint64]
FLOATS = [np.float16, np.float32, np.float64, np.longdouble]


def exactly(array):
    def value(entry):
        whole = isinstance(entry, int | np.integer)
        return int(entry) if whole else Fraction(*entry.as_integer_ratio())

    return [[value(entry) for entry in row] for row in array]


def mirrored(matrix):
    return np.where(np.tri(len(matrix), dtype=bool), matrix, matrix.T)


def outcome(matrix, tolerance=0):
    """The right value, or a refusal that names the precision."""
    try:
        result = etsp.solve(etsp.Problem.from_matrix(matrix))
    except etsp.InputError as error:
        refusal = str(error)
    else:
        rows = exactly(matrix)
        optimum, length = exact_optimum(rows), sum(rows[p][q] for p, q in steps_of(result.tour))
        assert result.status == "optimal"
        assert length - optimum <= tolerance * abs(optimum)
        assert result.length == (length if tolerance == 0 else pytest.approx(float(length)))
        return "solved"
    assert "exact" in refusal
    return "refused"


@pytest.mark.parametrize("dtype", [*INTEGERS, object])
def test_integer_matrices_at_the_ends_of_their_type(dtype):
    limits = np.iinfo(np.int64 if dtype is object else dtype)
    marks = [limits.min, limits.max - 9, 2**24 - 4, 2**53 - 4, -(2**53) - 4, 2**63 - 5, 2**57, 0]
    marks = [mark for mark in marks if limits.min <= mark <= limits.max - 9]
    outcomes = Counter()
    for seed in range(120):
        random = np.random.default_rng(seed)
        levels = np.array(marks, dtype=object)[random.integers(len(marks), size=2)]
        chosen = (random.random((6, 6)) < random.choice([0, 0.15, 0.5])).astype(int)
        matrix = (levels[chosen] + random.integers(0, 10, (6, 6)).astype(object)).astype(dtype)
        outcomes[outcome(mirrored(matrix) if seed % 2 else matrix)] += 1
    assert outcomes["solved"] >= (120 if limits.bits < 64 else 50)


@pytest.mark.parametrize("dtype", FLOATS)
def test_float_matrices_at_the_ends_of_their_type(dtype):
    limits = np.finfo(dtype)
    largest, smallest = (
        min(float(limits.max) / 4, 1e280),
        max(float(limits.smallest_subnormal), 5e-324),
    )
    for seed in range(100):
        random = np.random.default_rng(seed)
        noise = random.integers(0, 50, (6, 6)).astype(dtype)
        matrix = [
            noise * dtype(smallest),
            noise / 64 * dtype(largest),
            noise * limits.eps + 1,
            np.where(noise < 12, dtype(largest), noise / 7),
            noise / 3 - 20,
        ][seed % 5]
        assert outcome(mirrored(matrix) if seed % 2 else matrix, Fraction(1, 10**9)) == "solved"


@pytest.mark.parametrize("dtype", FLOATS)
def test_whole_floats_are_as_exact_as_integers(dtype):
    top = min(2 ** (np.finfo(dtype).nmant + 1), 2**62)
    for seed in range(40):
        matrix = top - np.random.default_rng(seed).integers(0, 30, (6, 6))
        matrix = mirrored(matrix) if seed % 2 else matrix
        result = etsp.solve(etsp.Problem.from_matrix(matrix.astype(dtype)))
        assert length_of(matrix, result.tour) == exact_optimum(matrix.tolist())


def test_fractions_and_decimals():
    entries = np.random.default_rng(0).integers(1, 99, (6, 6)).tolist()
    for kind in (Fraction, Decimal):
        rows = [[kind(entry) / 8 for entry in row] for row in entries]
        assert etsp.solve(etsp.Problem.from_matrix(rows)).length == exact_optimum(entries) / 8


def whole_distance(a, b, metric):
    sizes = [abs(x - y) for x, y in zip(a, b, strict=True)]
    square = sum(size * size for size in sizes)
    return {
        "EUC_2D": (math.isqrt(4 * square) + 1) // 2,
        "CEIL_2D": math.isqrt(square - 1) + 1 if square else 0,
        "MAN_2D": sum(sizes),
        "MAX_2D": max(sizes),
    }[metric]


@pytest.mark.parametrize("metric", ["EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D"])
def test_whole_coordinates_far_from_the_origin_and_from_each_other(metric):
    for seed in range(80):
        random = np.random.default_rng(seed)
        offset, dtype = [
            (2**53, np.int64),
            (-(2**63), np.int64),
            (2**64 - 2**50, np.uint64),
            (10**30, object),
        ][seed % 4]
        points = random.integers(0, [10**3, 10**9, 10**13][seed % 3], (6, 2)).astype(object)
        if seed % 5 == 0:  # The roots of k^4 + k^2 and of k^4 + 1 lie just beside a rounding.
            k = int(random.integers(10**4, 10**6))
            points = np.array([[0, 0], [k * k, k], [2 * k * k, k + 1]], dtype=object)
        rows = [[whole_distance(a, b, metric) for b in points] for a in points]
        result = etsp.solve((points + offset).astype(dtype), metric=metric)
        assert (result.status, result.length) == ("optimal", exact_optimum(rows))


@pytest.mark.parametrize("method", METHODS)
def test_neighbours_are_ranked_as_integers(method):
    high = 2**53
    matrix = np.full((8, 8), high + 1)
    matrix[range(4), range(4, 8)], matrix[6, 7] = 0, high
    result = solve_with(etsp.Problem.from_matrix(symmetric(matrix)), **METHODS[method])
    assert (result.status, result.length) == ("optimal", 4 * high + 3)


def test_a_large_constant_in_floats():
    matrix = np.rint(matrix_of(np.random.default_rng(0).random((100, 2)) * 1000)) + 2e13
    assert etsp.solve(etsp.Problem.from_matrix(matrix)).length == 2e15 + 7874


def test_coordinates_that_no_double_holds():
    points = np.random.default_rng(0).integers(0, 1000, (40, 2))
    assert etsp.solve(points + 17 * 10**17, metric="EUC_2D").length == 5559
    assert etsp.solve(points + 17 * 10**17).length == pytest.approx(etsp.solve(points).length)


def test_coordinates_too_far_apart_are_refused_with_the_precision():
    with pytest.raises(etsp.InputError, match="exact"):
        etsp.solve([[0, 0], [1, 2**62], [2**61 + 1, 5]], metric="EUC_2D")


@pytest.mark.parametrize("centre", [(52.5, 13.4), (-33.9, 179.9999999), (89.9, 5), (0, 0)])
def test_great_circles_of_centimetres(centre):
    def distance(a, b):
        """Differences of such doubles are exact, so the haversine keeps its precision."""
        across = math.sin(math.radians(a[1] - b[1]) / 2) ** 2
        across *= math.cos(math.radians(a[0])) * math.cos(math.radians(b[0]))
        along = math.sin(math.radians(a[0] - b[0]) / 2) ** 2
        return 2 * 6371.0088 * math.asin(math.sqrt(along + across))

    for seed in range(10):
        points = centre + np.random.default_rng(seed).random((9, 2)) * 3e-7
        optimum = held_karp(np.array([[distance(a, b) for b in points] for a in points]))
        result = etsp.solve(points, metric="great_circle")
        assert result.length == pytest.approx(optimum, rel=1e-9, abs=0)
        assert result.lower_bound <= optimum * (1 + 1e-12)


@pytest.mark.filterwarnings("ignore::etsp.InputWarning")
@pytest.mark.parametrize("method", ["few_pairs", "opening", "recursive"])
def test_geo_coordinates_so_large_that_no_globe_has_their_distances(method):
    for seed in range(40):
        points = np.random.default_rng(seed).uniform(-1, 1, (12, 2)) * 1e18
        problem, optimum = etsp.Problem(points, "GEO"), held_karp(matrix_of(points, "GEO"))
        assert solve_with(problem, **METHODS[method], certified=seed % 2).length == optimum
        assert etsp.solve(problem, time_limit=0).lower_bound <= optimum
