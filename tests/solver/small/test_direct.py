"""The direct way takes the steps to an instance in the core, so it meets the oracles by itself."""

import pickle

import numpy as np
import pytest

import etsp
from etsp._core.support import Context
from etsp.solver.search.settings import Settings
from support.inputs import SPACES, case, symmetric, uniform
from support.oracles import (
    constrained_optimum,
    edges_of,
    exact_optimum,
    held_karp,
    integer_program,
    matrix_of,
)
from support.solving import assert_optimal, assert_valid, near, solve_with


def is_direct(result):
    return result.stats["time"].keys() == {"small", "total"}


def test_every_metric_and_kind_agrees_with_held_karp_and_most_are_direct():
    direct = set()
    for seed in range(400):
        problem, matrix = case(seed, range(4, 12))
        result = etsp.solve(problem, seed=seed)
        assert_optimal(result, matrix, held_karp(matrix))
        assert isinstance(result.length, int) == problem.metric.isupper()
        assert result.tour[1] < result.tour[-1]
        if is_direct(result):
            direct.add((seed, problem.points.shape[1], problem.metric))
    assert len(direct) > 360
    assert {key[1:] for key in direct} == set(SPACES)


@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize(
    "entries",
    [
        lambda random, shape: random.integers(0, 3, shape),
        lambda random, shape: random.integers(0, 1000, shape).astype(float),
        lambda random, shape: 2**48 - random.integers(0, 9, shape),
        lambda random, shape: random.random(shape) * 10.0 ** random.integers(-40, 10),
        lambda random, shape: 1 + random.random(shape) * 1e-7,
    ],
    ids=["ties", "whole floats", "largest", "floats", "close floats"],
)
def test_matrices_agree_with_held_karp(entries, one_way):
    direct = 0
    for seed in range(60):
        random = np.random.default_rng(seed)
        matrix = entries(random, (4 + seed % 7,) * 2)
        matrix = matrix * (1 - np.eye(len(matrix), dtype=int)) if one_way else symmetric(matrix)
        result = etsp.solve(etsp.Problem.from_matrix(matrix))
        assert_optimal(result, matrix, held_karp(matrix))
        assert isinstance(result.length, int) == (matrix.dtype.kind == "i")
        direct += is_direct(result)
    assert direct > 30


@pytest.mark.parametrize(
    "matrix",
    [
        symmetric(np.arange(36).reshape(6, 6) - 9),
        symmetric(np.arange(36).reshape(6, 6) + 2**56),
        symmetric(uniform(6, 0, 6) ** 60),
        np.where(np.eye(6, k=2) > 0, np.inf, uniform(6, 0, 6)) * (1 - np.eye(6)),
    ],
    ids=["negative", "huge", "far apart", "missing"],
)
def test_entries_that_need_care_go_to_the_general_method(matrix):
    result = etsp.solve(etsp.Problem.from_matrix(matrix))
    assert_optimal(result, matrix, held_karp(matrix))
    assert not is_direct(result)


@pytest.mark.parametrize(
    ("scale", "offset"), [(1e-50, 0), (1e-90, 0), (1e14, 0), (1e40, 0), (1, 1e9)]
)
def test_coordinates_of_any_size(scale, offset):
    points = uniform(10) * scale + offset
    optimum = held_karp(matrix_of(points - offset))
    assert etsp.solve(points).length == pytest.approx(optimum, rel=1e-9, abs=0)


def test_larger_inputs_reach_the_tables_and_agree_with_an_integer_program():
    pytest.importorskip("scipy")
    tabulated = 0
    for seed in range(200):
        if tabulated >= 6:
            break
        points = np.rint(uniform(36, seed) * (60, 10**4)[seed % 2])
        matrix = matrix_of(points, "EUC_2D")
        results = [
            etsp.solve(points, metric="EUC_2D"),
            etsp.solve(etsp.Problem.from_matrix(matrix)),
        ]
        if all(is_direct(result) and result.stats["closed_by_tables"] for result in results):
            optimum, tabulated = integer_program(matrix), tabulated + 1
            for result in results:
                assert_optimal(result, matrix, optimum)
    assert tabulated == 6


@pytest.mark.parametrize("one_way", [False, True])
def test_a_depot_and_labels(one_way):
    matrix = np.random.default_rng(0).integers(1, 1000, (9, 9))
    problem = etsp.Problem.from_matrix(matrix if one_way else matrix + matrix.T, labels="abcdefghi")
    result = etsp.solve(problem, depot="e")
    assert is_direct(result)
    assert result.labels[0] == "e"
    assert result.labels == etsp.solve(problem, depot=4, progress=lambda _: None).labels


@pytest.mark.parametrize("ends", [(None, None), (3, None), (None, 1), (3, 1)])
def test_paths_agree_with_all_orders(ends):
    direct = 0
    for seed in range(120):
        problem, matrix = case(seed, range(4, 8))
        if seed % 3 == 0:
            matrix = (
                np.random.default_rng(seed).integers(0, 4 + seed, matrix.shape) * [1, 0.3][seed % 2]
            )
            problem = etsp.Problem.from_matrix(matrix)
        result = etsp.solve_path(problem, *ends)
        assert_optimal(result, matrix, exact_optimum(matrix.tolist(), (), ends), closed=False)
        first, last = result.tour[[0, -1]]
        assert ends[0] in (None, first) and ends[1] in (None, last)
        assert first < last or ends != (None, None) or not problem.symmetric
        assert result.to_dict()["path"]
        direct += is_direct(result)
    assert direct > 100


@pytest.mark.parametrize("ends", [None, (None, None), (3, 1)])
def test_constraints_agree_with_all_orders(ends):
    direct = 0
    for seed in range(200):
        problem, matrix = case(seed, range(5, 9))
        random = np.random.default_rng(seed)
        pairs = [tuple(sorted(random.choice(len(matrix), 2, replace=False))) for _ in range(4)]
        given = {"fixed_edges": pairs[: seed % 3], "forbidden_edges": pairs[2 : 3 + seed % 2]}
        result = etsp.solve_path(problem, *ends, **given) if ends else etsp.solve(problem, **given)
        optimum = constrained_optimum(matrix, *given.values(), ends)
        assert result.length == near(optimum)
        if optimum < np.inf:
            assert_optimal(result, matrix, optimum, closed=ends is None)
            assert edges_of(result.tour, closed=ends is None) >= set(given["fixed_edges"])
        direct += is_direct(result)
    assert direct > 90


def test_one_way_constraints_agree_with_all_orders():
    direct = 0
    for seed in range(60):
        matrix = np.random.default_rng(seed).integers(0, 99, (6, 6))
        rows = matrix.tolist()
        rows[2][3] = None
        problem = etsp.Problem.from_matrix(matrix)
        result = etsp.solve(problem, fixed_edges=[(4, 1)], forbidden_edges=[(2, 3)])
        assert_optimal(result, matrix, exact_optimum(rows, [(4, 1)]))
        direct += is_direct(result)
    assert direct > 40


def test_a_cutoff_just_above_the_optimum_keeps_it_and_one_at_it_does_not():
    direct = 0
    for seed in range(200):
        problem, matrix = case(seed, range(6, 13))
        optimum = held_karp(matrix)
        margin = 0.5 if isinstance(optimum, int) else 2e-9 * optimum + 1e-300
        assert_optimal(etsp.solve(problem, cutoff=optimum + margin), matrix, optimum)
        for cutoff in (optimum - margin * isinstance(optimum, float), optimum / 2, -1e300):
            result = etsp.solve(problem, cutoff=cutoff)
            assert (result.status, result.lower_bound >= cutoff) == ("cutoff", True)
            assert_valid(result, matrix, optimum)
        direct += is_direct(result)
    assert direct > 170


def test_an_initial_tour_is_taken_or_refused():
    square = [(x, y) for x in range(4) for y in range(4)]
    comb = 0, 1, 2, 3, 7, 11, 15, 14, 10, 6, 5, 9, 13, 12, 8, 4
    turned = 0, 1, 2, 3, 7, 6, 5, 9, 10, 11, 15, 14, 13, 12, 8, 4
    for tour in (comb, turned):  # Both are shortest.
        result = etsp.solve(square, initial_tour=tour)
        assert (tuple(result.tour), is_direct(result)) == (tour, True)
        with pytest.raises(etsp.InputError, match="initial_tour"):
            etsp.solve(square, initial_tour=tour, forbidden_edges=[tour[:2]])


def test_its_results_are_like_any_other():
    result, general = etsp.solve(uniform(30)), etsp.solve(uniform(30), trace=True)
    assert is_direct(result)
    assert not is_direct(general)
    records = [each.to_dict() for each in (result, pickle.loads(pickle.dumps(result)), general)]
    assert records[0] == records[1]
    assert records[0].pop("stats").keys() == records[2].pop("stats").keys()
    assert records[0] == records[2]
    assert (result.tour.dtype, result.error, result.labels) == (general.tour.dtype, None, None)
    with pytest.raises(ValueError, match="read-only"):
        result.tour[0] = 1
    with pytest.raises(TypeError):
        result.stats["time"]["total"] = 0


def test_watching_does_not_change_the_choice_among_ties():
    for seed in range(1, 100, 5):
        problem = case(seed, range(20, 40))[0]
        watched = etsp.solve(problem, seed=seed, progress=lambda _: None)
        assert watched.tour.tolist() == etsp.solve(problem, seed=seed).tour.tolist()


@pytest.mark.parametrize("ends", [None, (0, 2)])
def test_what_it_gives_up_on_is_handed_over(ends):
    problem = etsp.Problem([(100 * x, 400 * y) for x in range(20) for y in range(3)], "EUC_2D")
    result = etsp.solve_path(problem, *ends) if ends else etsp.solve(problem)
    assert result.stats["time"].keys() >= {"small", "lp"}
    assert result.length == solve_with(problem, Settings().changed(small_size=0), ends=ends).length
    assert result.status == "optimal"


@pytest.mark.parametrize("method", ["auto", "recursive"])
def test_points_on_a_line_are_only_sorted(method):
    points = uniform(200, 0, 1) * [3, 4]
    result = etsp.solve(points, method=method)
    assert result.length == near(10 * np.ptp(points[:, 0]) / 3)
    assert result.stats["time"].keys() == {"setup", "other", "tours", "total"}


def test_limits_hold():
    assert etsp.solve(uniform(300), memory_limit=10**5).status == "memory_limit"
    hurried = etsp.solve(uniform(300), time_limit=0)
    assert (hurried.status, len(hurried.tour)) == ("time_limit", 300)


def test_vector_and_plain_loops_take_the_same_steps():
    def plain(*arguments):
        context = Context(*arguments)
        context.disable_vector_kernels()
        return context

    for seed in range(8):
        problem = etsp.Problem(uniform(61 + seed, seed))
        one, other = (solve_with(problem, Settings(), make_context=c) for c in (Context, plain))
        assert one.stats["lp_pivots"] == other.stats["lp_pivots"] > 0
        assert one.length == near(other.length)
