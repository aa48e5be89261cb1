from collections import Counter

import pytest

import etsp
from etsp.solver.recursive.method import Settings
from support.inputs import case, uniform
from support.oracles import held_karp, matrix_of
from support.solving import assert_optimal, near, solve_with


def test_it_agrees_with_held_karp():
    """Nearly all of these end at the first bound."""
    for seed in range(750):
        problem, matrix = case(seed, range(4, 14))
        result = etsp.solve(problem, method="recursive")
        assert_optimal(result, matrix, held_karp(matrix))
        assert "lp_solves" not in result.stats


@pytest.mark.parametrize("gamma", [0.5, 4.0])
def test_deep_recursion_agrees_with_held_karp(gamma):
    settings, reached = Settings(gamma, breadth=0, first_steps=0, steps=3), Counter()
    for seed in range(375):
        problem, matrix = case(seed, range(7, 12))
        result = solve_with(problem, settings)
        assert_optimal(result, matrix, held_karp(matrix))
        reached.update(key for key, value in result.stats.items() if value)
        reached["deep"] += result.stats["depth"] >= 5
    assert reached["candidate_sets"] > 225
    assert reached["deep"] > 150
    assert reached["removed_by_reduce"] > 20
    assert gamma > 1 or reached["balanced_on_boundary"] > 150


@pytest.mark.parametrize("gamma", [0.0, 1.0, 100.0])
def test_the_bare_recursion_agrees_with_held_karp(gamma):
    totals = Counter()
    for seed in range(75):
        problem, matrix = case(seed, range(4, 9))
        result = solve_with(problem, Settings(gamma=gamma, bounds=False, outer_cubes=False))
        assert_optimal(result, matrix, held_karp(matrix))
        totals.update({key: value for key, value in result.stats.items() if key != "time"})
    assert totals["removed_by_reduce"] or not gamma
    assert totals["depth"] > 200
    assert totals["smallest_cubes"] or gamma < 100
    assert bool(totals["balanced_on_boundary"]) == (gamma < 100)


def test_bounds_with_a_poor_first_tour_agree_with_held_karp():
    for seed in range(225):
        problem, matrix = case(seed, range(8, 13))
        result = solve_with(problem, Settings(breadth=0, steps=seed % 4, most_calls=seed % 3))
        assert_optimal(result, matrix, held_karp(matrix))


def test_smallest_cubes_alone_give_the_same_optima():
    cubes = 0
    for seed in range(24):
        problem = etsp.Problem(uniform(20, seed))
        result = solve_with(problem, Settings(outer_cubes=False, first_steps=10))
        assert (result.status, result.length) == ("optimal", near(etsp.solve(problem).length))
        cubes += result.stats["smallest_cubes"]
    assert cubes > 5


@pytest.mark.parametrize(("size", "dimension"), [(30, 2), (38, 2), (20, 3), (35, 3), (25, 5)])
def test_it_agrees_with_the_default_method(size, dimension):
    for seed in range(6):
        points = uniform(size, seed, dimension)
        result = etsp.solve(points, method="recursive")
        assert (result.status, result.length) == ("optimal", near(etsp.solve(points).length))


@pytest.mark.parametrize("limit", [{"time_limit": 0.3}, {"memory_limit": 3_000_000}])
def test_a_limit_gives_a_tour_and_a_bound(limit):
    points = uniform(250)
    result = etsp.solve(points, method="recursive", **limit)
    assert result.status in limit
    assert 0 < result.lower_bound <= etsp.solve(points).length <= result.length + 1e-9
    assert sorted(result.tour) == list(range(len(matrix_of(points))))
