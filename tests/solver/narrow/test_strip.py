"""The sweep along a line, which must be right for any input that it is tried on."""

import math

import numpy as np
import pytest

import etsp
from support.inputs import case, symmetric
from support.narrow import BY_STRIP, constraints, needed_no_lp
from support.oracles import constrained_optimum, held_karp, matrix_of
from support.solving import BY_CUTS, assert_optimal, near, solve_with


def test_all_kinds_of_points_against_held_karp():
    closed = 0
    for seed in range(250):
        problem, matrix = case(seed, range(6, 13))
        result = solve_with(problem, BY_STRIP)
        assert_optimal(result, matrix, held_karp(matrix))
        closed += needed_no_lp(result)
    assert closed > 100


def test_paths_and_constraints_against_brute_force():
    closed = 0
    for seed in range(400):
        random = np.random.default_rng(seed)
        if seed % 3:
            points = random.random((8, 2)) * [30, random.choice([0, 1, 10])]
            metric = ("euclidean", "EUC_2D")[seed % 2]
            problem, matrix = etsp.Problem(points, metric), matrix_of(points, metric)
        else:
            matrix = symmetric(random.integers(0, 9, (8, 8)))
            problem = etsp.Problem.from_matrix(matrix)
        options = constraints(8, random, forbidding=0.3)
        result = solve_with(problem, BY_STRIP, **options)
        optimum = constrained_optimum(matrix, **options)
        assert result.length == near(optimum)
        assert result.status == ("optimal" if optimum < math.inf else "infeasible")
        closed += needed_no_lp(result)
    assert closed > 200


@pytest.mark.parametrize("ends", [None, (None, None), (7, None), (7, 20)])
def test_a_strip_agrees_with_the_lp(ends):
    problem = etsp.Problem(np.random.default_rng(0).random((60, 2)) * [60, 0.3])
    result = solve_with(problem, BY_STRIP, ends=ends)
    assert needed_no_lp(result)
    assert result.length == near(solve_with(problem, BY_CUTS, ends=ends).length)


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_line_with_rounded_coordinates_needs_no_branch(as_matrix):
    along = np.random.default_rng(0).random(350)
    points = np.round(np.column_stack([along, 0.7 * along]) * 1000, 3)
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    result = etsp.solve(etsp.Problem.from_matrix(distances) if as_matrix else points)
    assert (result.status, result.stats["branches"]) == ("optimal", 0)
    assert 2 * distances.max() <= result.length < 2.00001 * distances.max()
