"""No shortest tour leaps over a point of a row."""

import numpy as np
import pytest

import etsp
from etsp.solver.instance.rows import leaps_of
from etsp.solver.search import method
from support.oracles import all_tours, held_karp, matrix_of, tour_lengths
from support.solving import HANDICAPS, assert_optimal, near, solve_with


def in_rows(seed, size):
    """Some of a narrow lattice, in two or three dimensions. Now and then two points coincide."""
    random = np.random.default_rng(seed)
    places = np.argwhere(np.ones([(8, 2), (5, 3), (4, 2, 2), (12, 1)][seed % 4]))
    points = random.choice(places, size, replace=seed % 7 == 0) * 0.1
    points[:, 1] *= random.choice([0.01, 1, 10])
    return points[:, random.permutation(points.shape[1])]


def test_no_shortest_tour_has_a_leap():
    total = 0
    for seed in range(300):
        points = in_rows(seed, 5 + seed % 4)
        lengths, pairs = (
            tour_lengths(matrix_of(points, "euclidean")),
            np.sort(leaps_of(points)[:, :2]),
        )
        forbidden = {tuple(pair) for pair in pairs.tolist()}
        for tour in all_tours(len(points))[lengths <= lengths.min() * (1 + 1e-13)].tolist():
            steps = zip(tour, tour[1:] + tour[:1], strict=True)
            assert not forbidden & {tuple(sorted(step)) for step in steps}
        total += len(pairs)
    assert total > 200


@pytest.mark.parametrize("handicap", ["cuts", "elimination", "few_cuts", "branching"])
def test_the_search_without_leaps_agrees_with_held_karp(handicap, monkeypatch):
    narrowed, without_leaps = [], method.without_leaps

    def watched(instance, fewest):
        found = without_leaps(instance, fewest)
        narrowed.append(found is not instance)
        return found

    monkeypatch.setattr(method, "without_leaps", watched)
    for seed in range(100):
        points = in_rows(seed, 9 + seed % 3)
        matrix = matrix_of(points, "euclidean")
        settings = HANDICAPS[handicap].changed(fewest_leaps=0)
        result = solve_with(etsp.Problem(points), settings, certified=seed % 2)
        assert_optimal(result, matrix, held_karp(matrix))
    assert sum(narrowed) > 30


def test_three_long_rows_are_proved_even_from_a_tour_with_leaps():
    points = np.argwhere(np.ones((30, 3))) * [1, 5]
    result = etsp.solve(points, initial_tour=np.arange(90).reshape(30, 3).T.ravel())
    assert result.status == "optimal"
    assert result.length == near(etsp.solve(points[::-1, ::-1], threads=2).length)
