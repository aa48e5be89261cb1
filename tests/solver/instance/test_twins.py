"""Coincident points are left out only where no optimal tour needs them."""

import math
import warnings

import numpy as np
import pytest

import etsp
from etsp._core.support import Context
from etsp.problem import source_of
from etsp.solver.instance.reductions.chain import Question
from etsp.solver.instance.reductions.twins import merge_twins
from etsp.solver.search.settings import Settings
from etsp.variant import as_variant
from support.inputs import SPACES
from support.oracles import constrained_optimum, edges_of, exact_optimum, held_karp, matrix_of
from support.solving import assert_optimal, near, solve_with

ENDS = None, (None, None), (0, None), (None, 1), (2, 3)


def quietly(points, metric):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", etsp.InputWarning)
        return etsp.Problem(points, metric)


def merged_question(problem, *variant):
    question = Question(source_of(problem), as_variant(problem, *variant))
    return (merge_twins(Context(), question) or (None, question))[1]


@pytest.mark.parametrize(("dimension", "metric"), SPACES)
def test_merging_keeps_the_optimum(dimension, metric):
    merged = 0
    for seed in range(120):
        random = np.random.default_rng(seed)
        # Places on rays from one centre are where rounding pays for another visit.
        rays = random.integers(-2, 3, (3, dimension))
        places = rays[random.integers(3, size=7)] * random.integers(-3, 4, (7, 1))
        places = places * [0.35, 0.7, 1, 5, 7.3][seed % 5]
        points = np.concatenate([places, np.zeros((3, dimension)), places[[0, 0]]])
        matrix = matrix_of(points, metric)
        problem = quietly(points, metric)
        stay = merged_question(problem).source.points
        assert held_karp(matrix_of(stay, metric)) == near(held_karp(matrix))
        assert_optimal(solve_with(problem, Settings()), matrix, held_karp(matrix))
        merged += len(stay) < len(points)
    assert merged > 20 or metric == "GEO"


def test_a_crowded_place_keeps_a_third_visit():
    turns = np.arange(3) * 2 * np.pi / 3
    points = np.concatenate(
        [0.45 * np.column_stack([np.cos(turns), np.sin(turns)]), np.zeros((3, 2))]
    )
    with pytest.warns(etsp.InputWarning):
        assert etsp.solve(points, metric="EUC_2D").length == 0


def test_many_copies_of_few_places_are_proved():
    places = np.random.default_rng(0).integers(0, 40, (60, 2)) * 25
    assert etsp.solve(np.tile(places, (200, 1)), metric="EUC_2D").status == "optimal"


@pytest.mark.parametrize("metric", ["euclidean", "EUC_2D", "MAN_2D", "CEIL_2D"])
def test_merging_keeps_the_optimum_of_paths_and_constraints(metric):
    merged = 0
    for seed in range(200):
        random = np.random.default_rng(seed)
        places = random.integers(-3, 4, (4, 2)) * [1, 5, 7][seed % 3]
        points = places[random.permutation([0, 1, 2, 3, 3, 3, 3, random.integers(4)])]
        pairs = [tuple(random.choice(8, 2, replace=False)) for _ in range(3)]
        fixed, forbidden = pairs[: random.integers(2)], pairs[1 : 1 + random.integers(3)]
        ends, problem = ENDS[seed % 5], quietly(points, metric)
        matrix = matrix_of(points, metric)
        optimum = constrained_optimum(matrix, fixed, forbidden, ends)
        result = solve_with(problem, Settings(), fixed=fixed, forbidden=forbidden, ends=ends)
        assert result.length == near(optimum)
        if optimum < math.inf:
            assert_optimal(result, matrix, optimum, closed=ends is None)
            used = edges_of(result.tour, closed=ends is None)
            assert all(tuple(sorted(pair)) in used for pair in fixed)
            assert not any(tuple(sorted(pair)) in used for pair in forbidden)
        merged += len(merged_question(problem, fixed, forbidden, ends).source) < 8
    assert merged > 20


def test_a_twin_stays_to_part_two_points_that_may_not_be_joined():
    points = [(0, 0), (5, 0), (6, 0), (7, 0), (6, 0), (6, 0), (6, 0)]
    forbidden = [(0, 1), (1, 3), (0, 3)]
    result = solve_with(etsp.Problem(points), Settings(), forbidden=forbidden)
    assert result.length == constrained_optimum(matrix_of(np.array(points)), (), forbidden) == 16


@pytest.mark.parametrize("one_way", [False, True])
def test_merging_keeps_the_optimum_of_any_matrix(one_way):
    """Most break the triangle inequality, and some have missing or negative steps."""
    merged = second_visits = 0
    for seed in range(300):
        random = np.random.default_rng(seed)
        between = random.integers((0, 4, 9, -1)[seed % 4], 20, (4, 4)) * [1, 0.37][seed % 7 == 0]
        if seed % 3 == 0:
            between = np.where(random.random((4, 4)) < 0.2, np.inf, between)
        between = between if one_way else np.triu(between) + np.triu(between, 1).T
        np.fill_diagonal(between, 0)
        place = random.permutation([0, 1, 2, 3, 3, 3, random.integers(4)])
        matrix, ends = between[np.ix_(place, place)], ENDS[seed % 5]
        problem = etsp.Problem.from_matrix(matrix)
        fixed = [(4, 5)] if seed % 6 == 1 and not problem.symmetric else []
        optimum = exact_optimum(matrix.tolist(), fixed, ends)
        result = solve_with(problem, Settings(), fixed=fixed, ends=ends)
        assert result.length == near(optimum)
        if optimum < math.inf:
            assert_optimal(result, matrix, optimum, closed=ends is None)
        merged += len(merged_question(problem, fixed, None, ends).source) < 7
        second_visits += not ends and optimum < exact_optimum(between.tolist())
    assert merged > 100
    assert second_visits > 2


def test_rows_that_agree_do_not_make_twins_unless_the_columns_do():
    matrix = np.array([[0, 0, 5, 7], [0, 0, 5, 7], [1, 9, 0, 2], [9, 1, 2, 0]])
    assert len(merged_question(etsp.Problem.from_matrix(matrix)).source) == 4
