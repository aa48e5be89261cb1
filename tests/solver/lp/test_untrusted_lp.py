"""Whatever the LP answers may cost time, and never correctness."""

import numpy as np
import pytest

import etsp
from etsp._core.lp import Simplex
from etsp.bench.highs import Highs
from etsp.solver.search.settings import Settings
from support.inputs import case, uniform
from support.oracles import constrained_optimum, held_karp
from support.solving import BY_BRANCHING, POOR_START, assert_optimal, near, solve_with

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
    settings = Settings().changed(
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


def test_the_dense_method_can_stand_in():
    settings = BY_BRANCHING.changed(
        most_rounds=3, linear_program=lambda context: Simplex(context, dense=True)
    )
    branches = 0
    for seed in range(100):
        problem, matrix = case(seed, range(8, 14))
        result = solve_with(problem, settings)
        assert_optimal(result, matrix, held_karp(matrix))
        branches += result.stats["branches"]
    assert branches > 20


def test_highs_gives_the_same_optima():
    pytest.importorskip("highspy")
    settings = Settings().changed(**POOR_START, linear_program=Highs)
    branches = 0
    for seed in range(40):
        problem, matrix = case(seed, range(8, 13))
        weak = settings.changed(tables=False, most_rounds=1, elimination_depth=0)
        for result in (solve_with(problem, settings), solve_with(problem, weak)):
            assert_optimal(result, matrix, held_karp(matrix))
            branches += result.stats["branches"]
    assert branches
    problem = etsp.Problem(uniform(150))
    assert solve_with(problem, settings).length == near(etsp.solve(problem).length)


def test_highs_proves_infeasibility():
    pytest.importorskip("highspy")
    problem, matrix = case(10, [8])
    forbidden = [(p, q) for p in range(4) for q in range(4, 8)][1:]
    assert constrained_optimum(matrix, forbidden=forbidden) == np.inf
    settings = Settings().changed(**POOR_START, linear_program=Highs)
    assert solve_with(problem, settings, forbidden=forbidden).status == "infeasible"


def test_the_search_goes_on_through_stalls():
    made = []

    def stalling(context):
        made.append(Simplex(context))
        made[-1].invite_stalls(2)
        return made[-1]

    for seed in range(1, 200, 5):
        problem, matrix = case(seed, range(9, 14))
        result = solve_with(problem, Settings().changed(**POOR_START, linear_program=stalling))
        assert_optimal(result, matrix, held_karp(matrix))
    assert sum(lp.recoveries > 0 for lp in made) > 10


@pytest.mark.parametrize("noise", [0.05, 1, 100, 1e30, np.nan])
def test_false_duals_do_not_mislead_the_small_search(noise):
    for seed in range(0, 450, 7):
        problem, matrix = case(seed, range(5, 12))
        optimum, seen = held_karp(matrix), []
        result = solve_with(
            problem, Settings().changed(small_dual_noise=noise), progress=seen.append
        )
        assert_optimal(result, matrix, optimum)
        assert all(p.lower_bound <= optimum or p.lower_bound == near(optimum) for p in seen)


def test_the_simplex_method_takes_over_where_rough_duals_cannot_close_a_tie(caplog):
    problem = etsp.Problem(np.argwhere(np.ones((10, 8))) * [1, 1.5])
    settings = Settings().changed(
        small_size=0, first_order_work=0, tables=False, elimination_depth=0
    )
    with caplog.at_level("DEBUG", "etsp"):
        assert solve_with(problem, settings).length == near(etsp.solve(problem).length)
    assert "the simplex method takes over" in caplog.text
