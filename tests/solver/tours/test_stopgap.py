import itertools
import math
from collections import Counter

import numpy as np
import pytest

import etsp
from etsp.solver.instance import building
from support.inputs import symmetric, uniform
from support.oracles import length_of, matrix_of, steps_of


@pytest.fixture(autouse=True)
def every_matrix_is_large(monkeypatch):
    monkeypatch.setattr(building, "_MOST_ROWS_PREPARED_AT_ONCE", 0)


def test_without_time_the_tour_and_the_bound_are_still_right():
    found = Counter()
    for seed in range(300):
        random = np.random.default_rng(seed)
        directed, closed = seed % 2, seed % 3 == 0
        matrix = random.integers(-20, 99, (6, 6)) * [1, 0.37, 2**55 + 1][seed % 5 % 3]
        matrix = matrix if directed else symmetric(matrix)
        pairs = [tuple(pair) for pair in random.permutation(6).reshape(3, 2).tolist()]
        fixed, forbidden = pairs[: random.integers(2)], pairs[1 : 1 + random.integers(2)]
        start, end = (None if closed or random.random() < 0.5 else point for point in (2, 4))

        def fits(order):
            steps = set(steps_of(order, closed))  # noqa: B023
            steps |= set() if directed else {(q, p) for p, q in steps}  # noqa: B023
            ends = start in (None, order[0]) and end in (None, order[-1])  # noqa: B023
            return ends and steps >= set(fixed) and not steps & set(forbidden)  # noqa: B023

        rows = matrix.tolist()
        lengths = {
            order: sum(rows[p][q] for p, q in steps_of(order, closed))
            for order in filter(fits, itertools.permutations(range(6)))
        }
        given = {"fixed_edges": fixed, "forbidden_edges": forbidden, "time_limit": 0}
        problem = etsp.Problem.from_matrix(matrix)
        result = (
            etsp.solve(problem, **given)
            if closed
            else etsp.solve_path(problem, start, end, **given)
        )
        assert result.status == "time_limit"
        assert result.lower_bound <= min(lengths.values(), default=math.inf)
        if len(result.tour):
            assert result.length == pytest.approx(lengths[tuple(result.tour)])
        found[bool(len(result.tour))] += bool(lengths)
    assert found[True] > 4 * found[False] > 0


def test_a_given_tour_is_kept_and_checked():
    matrix = matrix_of(uniform(30) * 1000, "EUC_2D")
    problem = etsp.Problem.from_matrix(matrix)
    best = etsp.solve(problem, time_limit=600)
    assert best.status == "optimal"
    quick = etsp.solve(problem, time_limit=0)
    assert best.length < quick.length == length_of(matrix, quick.tour) < 1.5 * best.length
    assert etsp.solve(problem, time_limit=0, initial_tour=best.tour).length == best.length
    with pytest.raises(etsp.InputError, match="initial_tour"):
        etsp.solve(problem, time_limit=0, initial_tour=best.tour, forbidden_edges=[best.tour[:2]])
