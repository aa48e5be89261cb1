"""Coincident points are left out only where no optimal tour needs them."""

import warnings

import numpy as np
import pytest

import etsp
from etsp._core.support import Context
from etsp.solver.instance.twins import merge_twins
from etsp.validation.metrics import METRICS
from support.inputs import SPACES
from support.oracles import held_karp, matrix_of
from support.solving import assert_optimal, near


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
        stay, _ = merge_twins(Context(), points, METRICS[metric])
        assert held_karp(matrix_of(stay, metric)) == near(held_karp(matrix))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", etsp.InputWarning)
            assert_optimal(etsp.solve(points, metric=metric), matrix, held_karp(matrix))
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
