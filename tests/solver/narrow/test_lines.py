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


def test_some_shortest_tour_has_none():
    with_leaps = 0
    for seed in range(600):
        problem, matrix, _ = some_points(seed)
        leaps, lengths = leaps_in(problem), tour_lengths(matrix)
        tours = all_tours(len(matrix))[lengths == lengths.min()]
        is_leap = np.zeros(matrix.shape, bool)
        is_leap[leaps[:, 0], leaps[:, 1]] = True
        assert not (is_leap | is_leap.T)[tours, np.roll(tours, 1, axis=1)].any(axis=1).all()
        with_leaps += len(leaps) > 0
    assert with_leaps > 200


def with_exact_ties(random):
    """A row, and a column that crosses it or a few stray points."""
    along = random.permutation(np.arange(-4, 5))
    length = random.integers(4, 8)
    others = np.c_[random.integers(-2, 3, 8) * random.integers(2), random.permutation(8) - 3]
    points = np.concatenate([np.c_[along[:length], np.zeros(length)], others[: 8 - length]])
    points = random.permutation(points) * [30, random.choice([1, 30])]
    metric = ("EUC_2D", "MAN_2D", "MAX_2D")[random.integers(3)]
    return etsp.Problem.from_matrix(matrix := matrix_of(points, metric)), matrix


def test_ties_and_constraints_keep_the_optimum():
    with_leaps = constrained = 0
    for seed in range(500):
        random = np.random.default_rng(seed)
        problem, matrix = with_exact_ties(random)
        options = constraints(8, random, forbidding=0.04)
        optimum = constrained_optimum(matrix, **options)
        if optimum < np.inf and len(leaps := leaps_in(problem, **options)):
            options["forbidden"] += leaps.tolist()
            assert constrained_optimum(matrix, **options) == optimum
            with_leaps += 1
            constrained += bool(options["fixed"])
    assert with_leaps > 100
    assert constrained > 10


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


def test_only_a_constrained_point_keeps_its_leaps():
    grid, whole, but_one, but_two = turned(rows(3, 20, 3), 0.4), 19 * 9, 18 * 17 // 2, 17 * 8
    assert len(leaps_in(etsp.Problem(grid))) == 3 * whole
    assert len(leaps_in(etsp.Problem(grid), fixed=[(4, 5)])) == 2 * whole + but_two
    assert len(leaps_in(etsp.Problem(grid), forbidden=[(4, 25)])) == whole + 2 * but_one
    assert len(leaps_in(etsp.Problem(grid), ends=(4, 25))) == whole + 2 * but_one


def test_a_line_of_all_points_is_left_alone():
    assert len(leaps_in(etsp.Problem(turned(rows(1, 20, 3), 0.4)))) == 0


def test_long_rows_are_told_apart_under_coarse_rounding():
    assert len(leaps_in(etsp.Problem(100 * rows(3, 60, 2), "EUC_2D"))) == 3 * 59 * 29


def test_of_two_lines_with_ties_that_cross_only_one_is_taken():
    arm = rows(1, 7, 0) - [0, 3]
    cross = 100 * np.unique(np.concatenate([arm, arm[:, ::-1]]), axis=0)
    leaps = leaps_in(etsp.Problem(cross, "MAN_2D"))
    assert len(leaps) == 15
