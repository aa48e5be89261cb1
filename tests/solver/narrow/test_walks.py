"""Closed walks, against oracles that know nothing of them."""

import itertools
import math

import numpy as np
import pytest

import etsp
from etsp import referee
from etsp._core.narrow import find_walk
from etsp._core.support import Context, Graph, components
from etsp.solver.separators.ordering import Tables, plan_from_graph
from support.certificates import Certificate, assert_the_referee_agrees, for_the_referee
from support.narrow import AT_ONCE, constraints, needed_no_lp, road_map, rows
from support.oracles import constrained_optimum, held_karp, integer_program, matrix_of
from support.solving import assert_optimal, near, solve_with


def lightest_walk(size, ends, weights):
    """By brute force."""
    uses = np.array(list(itertools.product(range(3), repeat=len(ends))))
    incidence = (ends[:, :, None] == np.arange(size)).sum(axis=1)
    even = uses[(uses @ incidence % 2 == 0).all(axis=1)]
    for choice in even[np.argsort(even @ weights)]:
        if not components(Graph(Context(), size, ends[choice > 0])).any():
            return choice @ weights
    return None


def any_hierarchy(edges, random):
    nodes, children = list(range(edges)), []
    while len(nodes) > 1:
        children += [nodes.pop(random.integers(len(nodes))) for _ in range(2)]
        nodes.append(edges + len(children) // 2 - 1)
    return np.array(children, np.int32)


def test_any_hierarchy_of_any_graph_gives_the_lightest_walk():
    found = 0
    for seed in range(150):
        random = np.random.default_rng(seed)
        size = random.integers(3, 8)
        pairs = random.permutation(list(itertools.combinations(range(size), 2)))
        ends = pairs[: random.integers(2, 10)].astype(np.int32)
        weights, children = random.integers(0, 5, len(ends)), any_hierarchy(len(ends), random)
        graph, optimum = Graph(Context(), size, ends), lightest_walk(size, ends, weights)
        for prunes in (False, True):
            uses, outcome = find_walk(graph, weights, children, most_work=10**9, prunes=prunes)
            assert (None if uses is None else uses @ weights) == optimum
            assert uses is None or outcome["weight"] == optimum
        found += optimum is not None
    assert 50 < found < 140


def test_reduce_keeps_a_lightest_walk():
    tables, removed = Tables(1.64, True, 15, 10), 0
    for seed in range(25):
        random = np.random.default_rng(seed)
        pairs = random.permutation(list(itertools.combinations(range(11), 2)))[:32].astype(np.int32)
        graph, weights = Graph(Context(), 11, pairs), random.integers(1, 4 + seed**2, len(pairs))
        plan = plan_from_graph(graph, np.full(len(pairs), 1e3), tables, 1e6)
        plain, pruned = (
            find_walk(graph, weights, plan.children, most_work=10**10, prunes=prunes)[1]
            for prunes in (False, True)
        )
        assert (pruned["found"], pruned["weight"]) == (plain["found"], plain["weight"])
        removed += pruned["removed_by_reduce"]
    assert removed > 5000


@pytest.mark.parametrize("certified", [False, True])
def test_road_maps_with_twins_and_any_scale(certified):
    for seed in range(60):
        random = np.random.default_rng(seed)
        matrix = road_map(random.integers(9, 14), random) * (1, 10**9, 0.1)[seed % 3]
        result = solve_with(etsp.Problem.from_matrix(matrix), AT_ONCE, certified=certified)
        assert_optimal(result, matrix, held_karp(matrix))
        assert result.stats["lp_solves"] == 0


@pytest.mark.parametrize("certified", [False, True])
def test_paths_and_constraints(certified):
    closed = 0
    for seed in range(200):
        random = np.random.default_rng(seed)
        points = random.permutation(rows(3, 4, 3))[:8]
        matrix = matrix_of(points, "MAN_2D") if seed % 2 else road_map(8, random)
        problem = etsp.Problem(points, "MAN_2D") if seed % 2 else etsp.Problem.from_matrix(matrix)
        options = constraints(8, random)
        result = solve_with(problem, AT_ONCE, certified=certified, **options)
        optimum = constrained_optimum(matrix, **options)
        assert result.length == optimum
        assert result.status == ("optimal" if optimum < math.inf else "infeasible")
        if result.stats["table_runs"] and not options["forbidden"]:
            assert needed_no_lp(result)
            closed += 1
    assert closed > 80


def test_without_the_triangle_inequality_a_walk_is_only_a_bound():
    bounded = 0
    for seed in range(80):
        random = np.random.default_rng(seed)
        matrix = road_map(10, random)
        p, q = random.choice(10, 2, replace=False)
        matrix[p, q] = matrix[q, p] = random.integers(0, 9)
        result = solve_with(etsp.Problem.from_matrix(matrix), AT_ONCE, certified=seed % 5 == 0)
        assert_optimal(result, matrix, held_karp(matrix))
        bounded += result.stats["table_runs"] > 0 and result.stats["lp_solves"] > 0
    assert bounded > 0


def test_a_grid_agrees_with_the_integer_program():
    pytest.importorskip("scipy")
    points = rows(3, 7, 3)
    result = solve_with(etsp.Problem(points, "MAN_2D"), AT_ONCE)
    assert needed_no_lp(result)
    assert result.length == near(integer_program(matrix_of(points, "MAN_2D")))


@pytest.mark.parametrize(
    ("shape", "optimum"), [((3, 24, 3), 102), ((5, 30, 5), 210), ((3, 200, 3), 806)]
)
def test_long_grids_in_any_form(shape, optimum):
    points = np.random.default_rng(0).permutation(rows(*shape))
    distances = np.abs(points[:, None] - points).sum(axis=2)
    for problem, factor in (
        (etsp.Problem(points * 7, "MAN_2D"), 7),
        (etsp.Problem(points @ [[1, 1], [1, -1]], "MAX_2D"), 1),
        (etsp.Problem.from_matrix(distances), 1),
        (etsp.Problem.from_matrix(distances / 3), 1 / 3),
    ):
        result = etsp.solve(problem)
        assert (result.status, result.length) == ("optimal", near(optimum * factor))
        assert result.stats["branches"] == 0


def test_both_checkers_follow_a_walk_and_refuse_one_that_lacks_a_way(tmp_path):
    problem, path = etsp.Problem(rows(3, 24, 3), "MAN_2D"), tmp_path / "proof"
    etsp.solve(problem, certificate=path)
    assert etsp.verify(problem, path).lower_bound == 102
    assert_the_referee_agrees(problem, path)
    certificate = Certificate(path)
    [(_, (_, _, _, weights, _))] = [each for each in certificate.records if each[0] == "W"]
    weights[5] += 1
    assert "lighter than every way" in etsp.verify(problem, certificate.write(path)).reason
    with pytest.raises(referee.Invalid, match="lighter than every way"):
        referee.check(for_the_referee(problem), path.read_bytes())
