"""A list of pairs stays one, from the file to the proof."""

import io
import math
import tracemalloc

import numpy as np
import pytest

import etsp
from etsp._core.support import Context
from etsp.problem import problem_of_table, source_of
from etsp.solver.instance import building, instance
from etsp.solver.instance.fingerprints import problem_fingerprint
from etsp.sources.checking import as_pairs
from etsp.variant import as_variant
from support.oracles import exact_optimum, held_karp
from support.solving import HANDICAPS, assert_optimal, near, solve_with


@pytest.fixture
def every_list_is_long(monkeypatch):
    monkeypatch.setattr(building, "MOST_POINTS_WITH_MATRIX", 0)
    monkeypatch.setattr(building, "_SPARSE_SHARE", 1)
    monkeypatch.setattr(instance, "_MOST_MATRIX_WORK", 0)


def listed(seed, size, one_way):
    """A problem, and the oracle's matrix."""
    random = np.random.default_rng(seed)
    matrix = random.integers(0, (3, 1000)[seed % 2], (size, size))
    matrix = (matrix, matrix * 1.0, (matrix + 1) * 0.37)[seed % 3]
    present = random.random((size, size)) < 0.7
    if not one_way:
        matrix, present = matrix + matrix.T, np.triu(present) | np.triu(present).T
    lengths = {(p, q): matrix.item(p, q) for p, q in np.argwhere(present).tolist()}
    matrix = np.where(present, matrix, np.inf)
    np.fill_diagonal(matrix, 0)
    return problem_of_table(as_pairs(size, lengths)), matrix


@pytest.mark.parametrize("one_way", [False, True])
def test_it_is_the_same_problem_as_its_matrix(one_way):
    for seed in range(30):
        problem, matrix = listed(seed, 9, one_way)
        square = problem_of_table(source_of(problem).square())
        assert problem.symmetric != one_way
        assert np.array_equal(problem.distances, matrix)
        assert np.array_equal(source_of(problem).degrees(), source_of(square).degrees())
        assert len({problem_fingerprint(each, as_variant(each)) for each in (problem, square)}) == 1


def test_directions_that_differ_only_by_rounding_are_one():
    lengths = {(0, 1): 0.1 + 0.2, (1, 0): 0.3, (1, 2): 0.5, (2, 1): 0.5}
    assert as_pairs(3, lengths).symmetric
    assert not as_pairs(3, {**lengths, (1, 0): 0.31}).symmetric


@pytest.mark.parametrize("handicap", ["opening", "cuts", "tables", "branching", "elimination"])
def test_tours_agree_with_held_karp(every_list_is_long, handicap):
    for seed in range(40):
        problem, matrix = listed(seed, 11, one_way=seed % 4 == 0)
        assert building.prepare(Context(), problem, as_variant(problem)).geometry.pairs is not None
        result = solve_with(problem, HANDICAPS[handicap], certified=seed % 5 == 0)
        assert_optimal(result, matrix, held_karp(matrix))


def test_paths_and_constraints_agree_with_all_orders(every_list_is_long):
    statuses = set()
    for seed in range(120):
        problem, matrix = listed(seed, 6, one_way=seed % 4 > 0)
        ends = (None, (None, None), (2, None), (None, 1), (0, 3))[seed % 5]
        fixed = [(4, 5)] if seed % 8 in (1, 2) else []
        matrix[1, 2] = np.inf
        if problem.symmetric:
            matrix[2, 1] = np.inf
        options = {"fixed": fixed, "forbidden": [(1, 2)], "ends": ends, "certified": seed % 2}
        result = solve_with(problem, HANDICAPS["cuts"], **options)
        optimum = exact_optimum(matrix.tolist(), fixed, ends)
        assert result.length == near(optimum)
        assert result.status == ("optimal" if optimum < math.inf else "infeasible")
        statuses.add(result.status)
    assert len(statuses) == 2


def test_lengths_that_need_care_go_into_a_matrix(every_list_is_long):
    for odd in (-5, 2**60):
        lengths = {(p, q): p + q for p in range(6) for q in range(6)} | {(0, 3): odd, (3, 0): odd}
        problem = problem_of_table(as_pairs(6, lengths))
        assert building.prepare(Context(), problem, as_variant(problem)).geometry.pairs is None
        assert solve_with(problem, HANDICAPS["cuts"]).length == 30 + min(odd - 3, 0)


def test_a_long_ring_with_chords_takes_little_memory():
    size = 4000
    ring = "".join(f"{k},{(k + 1) % size},{k % 7 + 1}\n" for k in range(size))
    chords = "".join(f"{k},{k + 2},1\n" for k in range(0, size - 2, 50))
    tracemalloc.start()
    try:
        problem = etsp.read(io.StringIO(f"from,to,distance\n{ring}{chords}"))
        result = etsp.solve(problem, memory_limit=size**2)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (result.status, result.length) == ("optimal", sum(k % 7 + 1 for k in range(size)))
    assert peak < size**2
