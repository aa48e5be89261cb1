from collections import Counter

import numpy as np
import pytest

import etsp
from etsp.search.settings import Settings
from support.inputs import case, symmetric
from support.oracles import held_karp, integer_program
from support.solving import BY_TABLES, HANDICAPS, WITH_FEW_CUTS, assert_optimal, solve_with


@pytest.mark.parametrize("block", range(10))
def test_the_default_method_agrees_with_held_karp(block):
    for seed in range(300 * block, 300 * block + 300):
        problem, matrix = case(seed, range(4, 13))
        assert_optimal(etsp.solve(problem, seed=seed), matrix, held_karp(matrix))


@pytest.mark.parametrize(
    ("handicap", "must_run"),
    [
        (
            "tables",
            "edges_removed_by_bound table_states closed_by_tables removed_by_reduce "
            "removed_by_packing",
        ),
        ("few_cuts", "cuts edges_removed_by_packing closed_by_tables"),
        ("tiny_tables", "table_runs branches"),
        ("branching", "branches"),
    ],
)
def test_each_part_of_the_engine_agrees_with_held_karp(handicap, must_run):
    totals = Counter()
    for seed in range(5000, 5750):
        problem, matrix = case(seed, range(8, 15))
        result = solve_with(problem, HANDICAPS[handicap], seed=seed)
        assert_optimal(result, matrix, held_karp(matrix))
        totals.update({key: result.stats[key] for key in must_run.split()})
    assert all(totals[key] >= 10 for key in must_run.split()), totals


@pytest.mark.parametrize("handicap", [None, *HANDICAPS])
def test_matrices_without_geometry_agree_with_held_karp(handicap):
    for seed in range(150):
        random = np.random.default_rng(seed)
        size, low, high = random.integers(5, 13), *[(0, 3), (-50, 50), (1, 1000)][seed % 3]
        matrix = symmetric(random.integers(low, high, (size, size)))
        result = solve_with(etsp.Problem.from_matrix(matrix), HANDICAPS.get(handicap, Settings()))
        assert_optimal(result, matrix, held_karp(matrix))


@pytest.mark.parametrize("block", range(4))
def test_larger_inputs_agree_with_an_integer_program(block):
    """scripts/cross_check.py does the same on hundreds of inputs of up to 150 points."""
    pytest.importorskip("scipy")
    for seed in range(15 * block, 15 * block + 15):
        problem, matrix = case(seed, range(22, 34), whole=True)
        optimum = integer_program(matrix)
        for settings in (Settings(), WITH_FEW_CUTS, BY_TABLES)[: 2 + (seed % 5 == 0)]:
            assert_optimal(solve_with(problem, settings, seed=seed), matrix, optimum)
