"""What all tours pay alike changes neither the tour nor, by much, the work."""

import numpy as np
import pytest

import etsp
from etsp.solver.instance.potentials import subtract_potentials
from support.inputs import symmetric, uniform
from support.oracles import all_tours, matrix_of


def solve(matrix):
    return etsp.solve(etsp.Problem.from_matrix(matrix))


@pytest.mark.parametrize("from_least", [False, True])
def test_every_tour_falls_by_the_constant(from_least):
    tours, moved = all_tours(7), 0
    for seed in range(100):
        random = np.random.default_rng(seed)
        tolls = random.integers(0, 10 ** random.integers(1, 15), 7)
        before = symmetric(random.integers(-20, 99, (7, 7)) + tolls + tolls[:, None])
        missing = symmetric(random.random((7, 7)) < 0.2)
        fixed = np.argwhere(np.triu(~missing, 1))[: seed % 3]
        after = before.copy()
        constant, _ = subtract_potentials(after, missing, fixed, from_least)
        steps = tours, np.roll(tours, 1, axis=1)
        settled = np.zeros((7, 7), dtype=bool)
        settled[tuple(fixed.T)] = True
        settled = symmetric(settled)
        allowed = ~missing[steps].any(axis=1) & (settled[steps].sum(axis=1) == len(fixed))
        change = before - np.where(settled | missing, 0, after)
        assert (change[steps].sum(axis=1)[allowed] == constant).all()
        moved += len(set(change[np.triu(~missing & ~settled, 1)])) > 1
    assert moved == 0 if from_least else moved > 50


@pytest.mark.parametrize("dtype", [int, float])
def test_a_toll_at_each_point(dtype):
    plain = matrix_of(uniform(100) * 1000, "EUC_2D")
    expected = solve(plain)
    for seed in range(8):
        random = np.random.default_rng(seed)
        tolls = random.integers(0, 10**10, 100) if seed % 2 else (random.random(100) > 0.2) * 10**10
        result = solve((plain + tolls + tolls[:, None]).astype(dtype))
        assert (result.status, result.length) == ("optimal", expected.length + 2 * tolls.sum())
        assert result.stats["lp_pivots"] < 5 * expected.stats["lp_pivots"]


def test_cities_that_the_caller_has_doubled():
    matrix, big = np.random.default_rng(0).integers(1, 1000, (150, 150)), 10**6
    expected = solve(matrix)
    np.fill_diagonal(matrix, -big)
    within = np.full((150, 150), big)
    result = solve(np.block([[within, matrix.T], [matrix, within]]))
    assert (result.status, result.length) == ("optimal", expected.length - 150 * big)
    assert result.stats["lp_pivots"] < 20_000
