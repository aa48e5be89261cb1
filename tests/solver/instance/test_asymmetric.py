"""Distances that differ by direction, and steps that are missing."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

import etsp
from etsp.solver.tables.filling import Edges
from support.inputs import one_way, symmetric, uniform
from support.oracles import exact_optimum, held_karp, length_of, matrix_of, steps_of
from support.solving import HANDICAPS, METHODS, assert_optimal, near, solve_with

REACH = {
    "small_tables": "closed_by_tables",
    "handed_over": "table_runs",
    "opening": "populations",
    "brief_opening": "ascent_steps",
    "regions": "ascent_steps",  # A matrix has no regions, and gets the opening.
    "cuts": "cuts",
    "few_pairs": "lp_solves",
    "elimination": "edges_removed_by_packing",
    "tables": "closed_by_tables",
    "few_cuts": "table_runs",
    "tiny_tables": "branches",
    "branching": "branches",
    "rough": "lp_solves",
    "sets": "branches",
}


@pytest.mark.parametrize("method", METHODS)
def test_tours_paths_and_constraints_agree_with_brute_force(method):
    statuses = Counter()
    for seed in range(80 if method == "recursive" else 250):
        random = np.random.default_rng([seed, 2])
        size = random.integers(2, 6 if method == "recursive" else 7)
        matrix = one_way(seed, size)
        pairs = list(itertools.permutations(range(size), 2))
        fixed, forbidden, missing = (
            [pair for pair in pairs if random.random() < share]
            for share in random.choice([0, 1], 3) * (0.07, 0.2, 0.2)
        )
        given = matrix.astype(object)
        for pair in missing:
            given[pair] = math.inf
        problem = etsp.Problem.from_matrix(given.tolist())
        if problem.symmetric:
            continue
        ends = tuple(p if random.random() < 0.5 else None for p in random.permutation(size)[:2])
        ends = ends if seed % 3 == 0 else None
        rows = matrix.tolist()
        for p, q in forbidden + missing:
            rows[p][q] = None
        optimum = exact_optimum(rows, fixed, ends)
        options = {"fixed": fixed, "forbidden": forbidden, "ends": ends, "certified": seed % 5 == 0}
        result = solve_with(problem, **options, **METHODS[method])
        statuses[result.status] += 1
        if optimum == math.inf:
            assert (result.status, len(result.tour)) == ("infeasible", 0)
            continue
        assert_optimal(result, matrix, optimum, closed=ends is None)
        taken = set(steps_of(result.tour, ends is None))
        assert taken >= set(fixed)
        assert not taken & {*forbidden, *missing}
        for wanted, found in zip(ends or (), result.tour[[0, -1]], strict=False):
            assert wanted in (None, found)
    assert statuses["optimal"] > 40
    assert statuses["infeasible"] > 5


@pytest.mark.parametrize("handicap", HANDICAPS)
def test_every_step_of_the_method_agrees_with_held_karp(handicap):
    reached = 0
    for seed in range(50):
        matrix = one_way(seed, 7 + seed % 5)
        problem = etsp.Problem.from_matrix(matrix)
        result = solve_with(problem, HANDICAPS[handicap], certified=seed % 3 == 0)
        assert_optimal(result, matrix, held_karp(matrix))
        reached += result.stats[REACH[handicap]] > 0
    assert reached >= 5


@pytest.mark.parametrize("room", [40, 10**5])
def test_pilots_choose_a_hierarchy_or_leave_the_gap_to_branching(monkeypatch, room):
    fill, complete = Edges.fill, Counter()

    def watched(*arguments, share=1, **options):
        attempt = fill(*arguments, share=share, **options)
        complete[share < 1, attempt.is_complete] += 1
        return attempt

    monkeypatch.setattr(Edges, "fill", watched)
    settings = HANDICAPS["few_cuts"].changed(
        piloted_from=0,
        most_states=room,
        overrun=3,
        first_breadth=5,
        most_rounds=0,
        elimination_weight=1e9,
    )
    for seed in range(60):
        matrix = one_way(seed, 9 + seed % 4)
        result = solve_with(etsp.Problem.from_matrix(matrix), settings, certified=seed % 3 == 0)
        assert_optimal(result, matrix, held_karp(matrix))
    assert complete[True, room > 40] > 20
    assert complete[False, True] > 5 or room == 40


@pytest.mark.parametrize("method", METHODS)
def test_missing_pairs_of_a_symmetric_matrix(method):
    statuses = Counter()
    for seed in range(60):
        random = np.random.default_rng(seed)
        matrix = symmetric(one_way(seed, 10)).astype(float)
        matrix[symmetric(random.random((10, 10)) < 0.5)] = np.inf
        result = solve_with(etsp.Problem.from_matrix(matrix), **METHODS[method])
        assert result.length == near(held_karp(matrix))
        statuses[result.status] += 1
    assert statuses.keys() == {"optimal", "infeasible"}


def test_a_stopped_run_and_a_first_tour_keep_the_direction():
    matrix = one_way(1, 60)
    problem = etsp.Problem.from_matrix(matrix)
    best = etsp.solve(problem, threads=2)
    for options in ({"time_limit": 0}, {"gap": 0.2}, {"initial_tour": best.tour, "time_limit": 0}):
        result = etsp.solve(problem, **options)
        assert result.lower_bound <= best.length <= result.length == length_of(matrix, result.tour)
    assert result.length == best.length
    assert etsp.solve(problem, cutoff=best.length).status == "cutoff"
    assert etsp.solve(problem, cutoff=best.length + 1).length == best.length
    assert etsp.solve_many([problem], workers=1)[0].length == best.length


def test_asymmetry_at_the_level_of_rounding_is_symmetry():
    series = np.random.default_rng(0).random((40, 25))
    for dtype in (np.float64, np.float32):
        matrix = 1 - np.corrcoef(series, dtype=dtype)
        assert not np.array_equal(matrix, matrix.T)
        assert etsp.Problem.from_matrix(matrix).symmetric
    matrix = matrix_of(uniform(9))
    for changed in (matrix + np.tri(9) * 1e-7, np.rint(matrix) + 1e15 + np.tri(9)):
        assert not etsp.Problem.from_matrix(changed).symmetric
