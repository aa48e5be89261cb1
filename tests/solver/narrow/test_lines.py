"""Leaps in lines that are found in the costs alone."""

import numpy as np
import pytest

import etsp
from etsp._core.support import Context
from etsp.solver.instance.building import prepare
from etsp.solver.narrow.lines import without_leaps_in_lines
from etsp.variant import as_variant
from support.narrow import constraints, rows, turned
from support.oracles import all_tours, constrained_optimum, matrix_of, tour_lengths
from support.solving import BY_CUTS, near, solve_with


def spokes(count, length):
    return np.concatenate([turned(rows(1, length + 1, 0)[1:], a) for a in range(count)])


def leaps_in(problem, fixed=None, forbidden=None, ends=None):
    instance = prepare(Context(), problem, as_variant(problem, fixed, forbidden, ends))
    before = len(instance.blueprint.forbidden)
    leaps = without_leaps_in_lines(instance, 0.1).blueprint.forbidden[before:]
    return instance.reductions.points_back(leaps)


def in_some_form(points, random):
    """With noise, rounded or not, and as points or as a matrix."""
    points = 300 * points + random.normal(0, random.choice([0, 0.3, 10]), points.shape)
    metric = ("euclidean", f"EUC_{points.shape[1]}D")[random.integers(2)]
    matrix = matrix_of(points, metric)
    if random.integers(3):
        return etsp.Problem(points, metric), matrix
    matrix = matrix + np.triu(noise := random.integers(0, 2, matrix.shape), 1) + np.triu(noise, 1).T
    return etsp.Problem.from_matrix(matrix), matrix


def on_lines(random):
    """They may cross at a point of both."""
    dimension = random.choice([2, 2, 3])
    directions = random.standard_normal((2, dimension))
    origins = random.standard_normal((2, dimension)) * random.integers(2)
    steps = [random.choice(np.arange(-3, 4), 4, replace=False) for _ in range(2)]
    lines = [a + np.outer(k, d) for a, d, k in zip(origins, directions, steps, strict=True)]
    return np.unique(np.concatenate(lines), axis=0)


def some_points(seed):
    random = np.random.default_rng(seed)
    lonely = np.vstack([rows(1, 7, 0), random.normal(3, random.choice([0.1, 3]), 2) * [0.1, 1]])
    grid = rows(2, 4, random.choice([1, 2, 0.3]))
    points = (on_lines(random), turned(lonely, seed), turned(grid, seed))[seed % 3]
    return *in_some_form(random.permutation(points), random), random


def test_no_shortest_tour_has_one():
    with_leaps = 0
    for seed in range(600):
        problem, matrix, _ = some_points(seed)
        leaps, lengths = leaps_in(problem), tour_lengths(matrix)
        tours = all_tours(len(matrix))[lengths == lengths.min()]
        is_leap = np.zeros(matrix.shape, bool)
        is_leap[leaps[:, 0], leaps[:, 1]] = True
        assert not (is_leap | is_leap.T)[tours, np.roll(tours, 1, axis=1)].any()
        with_leaps += len(leaps) > 0
    assert with_leaps > 200


def test_paths_and_constraints_against_brute_force():
    with_leaps = 0
    for seed in range(250):
        problem, matrix, random = some_points(seed)
        options = constraints(len(problem), random)
        result = solve_with(problem, BY_CUTS.changed(fewest_leaps=0.1), **options)
        assert result.length == near(constrained_optimum(matrix, **options))
        with_leaps += any(options.values()) and len(leaps_in(problem, **options)) > 0
    assert with_leaps > 20


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_all_those_of_spokes_are_found(scale):
    points = spokes(5, 30) * scale
    for problem in (etsp.Problem(points), etsp.Problem.from_matrix(matrix_of(points))):
        assert len(leaps_in(problem)) == len(leaps_in(problem, ends=(None, None))) == 5 * 29 * 14


def test_a_line_is_left_alone_if_it_is_all_or_has_a_constraint():
    grid = turned(rows(3, 20, 3), 0.4)
    assert len(leaps_in(etsp.Problem(grid))) == 3 * 19 * 9
    assert len(leaps_in(etsp.Problem(grid), fixed=[(4, 5)])) == 2 * 19 * 9
    assert len(leaps_in(etsp.Problem(grid), forbidden=[(4, 25)])) == 19 * 9
    assert len(leaps_in(etsp.Problem(grid[:20]))) == 0
