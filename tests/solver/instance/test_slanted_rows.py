"""Leaps in rows that lie along no axis."""

import numpy as np
import pytest

import etsp
from etsp._core.support import Context
from etsp.solver.instance.building import prepare
from etsp.solver.instance.rows import without_leaps
from etsp.variant import as_variant
from support.narrow import rows, turned
from support.oracles import held_karp, matrix_of
from support.solving import BY_CUTS, assert_optimal, solve_with


def spokes(count, length):
    return np.concatenate([turned(rows(1, length + 1, 0)[1:], a) for a in range(count)])


def forbidden_in(points, exactly=False):
    problem = etsp.Problem(points)
    instance = prepare(Context(), problem, as_variant(problem, None, None, None))
    return without_leaps(instance, 0.1, exactly).forbidden_pairs


def on_lines(random):
    """They may cross at a point of both."""
    dimension = random.choice([2, 2, 3])
    directions = random.standard_normal((3, dimension))
    origins = random.standard_normal((3, dimension)) * random.integers(2)
    steps = [random.choice(np.arange(-3, 4), 4, replace=False) for _ in range(3)]
    lines = [a + np.outer(k, d) for a, d, k in zip(origins, directions, steps, strict=True)]
    return np.unique(np.concatenate(lines), axis=0)


def test_some_shortest_tour_has_none():
    with_leaps = 0
    for seed in range(150):
        random = np.random.default_rng(seed)
        grid = turned(rows(3, 5, random.choice([1, 2, 0.3])), random.random())
        points = on_lines(random) if seed % 2 else random.permutation(grid)[:12]
        result = solve_with(etsp.Problem(points), BY_CUTS.changed(fewest_leaps=0.1))
        matrix = matrix_of(points)
        assert_optimal(result, matrix, held_karp(matrix))
        with_leaps += forbidden_in(points) > 0
    assert with_leaps > 100


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_all_those_of_spokes_are_found(scale):
    assert forbidden_in(spokes(5, 30) * scale) == 5 * 29 * 28 // 2


def test_none_where_the_argument_fails_or_cannot_be_stated():
    grid = turned(rows(3, 20, 3), 0.4)
    assert forbidden_in(grid) == 3 * 19 * 18 // 2
    assert forbidden_in(grid, exactly=True) == 0
    assert forbidden_in(grid + np.random.default_rng(0).normal(0, 1e-7, grid.shape)) == 0
    assert forbidden_in(grid[:20]) == 0
