"""Whatever the LP answers may cost time, and never correctness."""

import dataclasses

import numpy as np
import pytest

import etsp
from etsp._core.lp import Simplex
from etsp.lp.highs import Highs
from etsp.search.settings import Settings
from support.inputs import case, uniform
from support.oracles import constrained_optimum, held_karp
from support.solving import POOR_START, assert_optimal, near, solve_with

LIES = {
    "perturbed": lambda numbers, random: numbers + random.normal(0, 0.05, len(numbers)),
    "inflated": lambda numbers, random: numbers * 1.5,
    "negated": lambda numbers, random: -numbers,
    "zero": lambda numbers, random: numbers * 0,
    "random": lambda numbers, random: random.normal(0, 3, len(numbers)),
    "huge": lambda numbers, random: random.normal(0, 10.0 ** random.integers(2, 30), len(numbers)),
    "not_finite": lambda numbers, random: random.choice([np.nan, np.inf, -np.inf, 1], len(numbers)),
}


class Liar:
    def __init__(self, lp, lie, random, about_everything):
        self.lp, self.lie, self.random, self.about_everything = lp, lie, random, about_everything

    def __getattr__(self, name):
        return getattr(self.lp, name)

    def solve(self, *arguments):
        values, duals, objective, pivots = self.lp.solve(*arguments)
        if self.about_everything:
            values = self.lie(values, self.random)
            objective = float(self.lie(np.array([objective]), self.random)[0])
        return values, self.lie(duals, self.random), objective, pivots


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("about_everything", [False, True])
@pytest.mark.parametrize("lie", LIES)
def test_wrong_answers_give_no_wrong_proof_and_no_bound_above_the_optimum(lie, about_everything):
    random, solves = np.random.default_rng(0), 0
    settings = Settings(
        **POOR_START,
        linear_program=lambda context: Liar(Simplex(context), LIES[lie], random, about_everything),
    )
    for seed in range(0, 225, 7):
        problem, matrix = case(seed, range(5, 8))
        optimum, seen = held_karp(matrix), []
        result = solve_with(problem, settings, progress=seen.append)
        assert_optimal(result, matrix, optimum)
        assert all(p.lower_bound <= optimum or p.lower_bound == near(optimum) for p in seen)
        solves += result.stats["lp_solves"]
    assert solves > 20


def test_highs_gives_the_same_optima():
    settings = Settings(**POOR_START, linear_program=Highs)
    branches = 0
    for seed in range(40):
        problem, matrix = case(seed, range(8, 13))
        weak = dataclasses.replace(settings, tables=False, most_rounds=1, elimination_depth=0)
        for result in (solve_with(problem, settings), solve_with(problem, weak)):
            assert_optimal(result, matrix, held_karp(matrix))
            branches += result.stats["branches"]
    assert branches
    problem = etsp.Problem(uniform(150))
    assert solve_with(problem, settings).length == near(etsp.solve(problem).length)


def test_highs_proves_infeasibility():
    problem, matrix = case(10, [8])
    forbidden = [(p, q) for p in range(4) for q in range(4, 8)][1:]
    assert constrained_optimum(matrix, forbidden=forbidden) == np.inf
    settings = Settings(**POOR_START, linear_program=Highs)
    assert solve_with(problem, settings, forbidden=forbidden).status == "infeasible"


def test_highs_takes_over_from_a_stalled_simplex(caplog):
    class Stalling(Liar):
        def solve(self, cutoff, most_pivots):
            *answer, pivots = self.lp.solve(cutoff, most_pivots)
            return *answer, most_pivots if len(answer[1]) > 70 else pivots

    problem = etsp.Problem(uniform(70))
    settings = Settings(
        **POOR_START, linear_program=lambda c: Stalling(Simplex(c), None, None, False)
    )
    with caplog.at_level("DEBUG", "etsp"):
        assert solve_with(problem, settings).length == near(etsp.solve(problem).length)
    assert "HiGHS takes over" in caplog.text


def test_the_simplex_method_takes_over_where_rough_duals_cannot_close_a_tie(caplog):
    problem = etsp.Problem(np.argwhere(np.ones((10, 8))) * [1, 1.5])
    settings = Settings(one_tree_size=0, first_order_work=0, tables=False, elimination_depth=0)
    with caplog.at_level("DEBUG", "etsp"):
        assert solve_with(problem, settings).length == near(etsp.solve(problem).length)
    assert "the simplex method takes over" in caplog.text
