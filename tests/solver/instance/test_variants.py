"""Open paths, fixed and forbidden edges, and matrices, alone and combined."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

import etsp
from support.inputs import case, data_file, symmetric, uniform
from support.oracles import constrained_optimum, edges_of, held_karp, matrix_of
from support.solving import METHODS, assert_optimal, near, solve_with


@pytest.mark.parametrize("method", METHODS)
def test_all_combinations_agree_with_brute_force(method):
    statuses = Counter()
    for seed in range(400):
        random = np.random.default_rng([seed, 1])
        problem, matrix = case(seed, [1, 2, 3, 4, 5, 6, 7, 7, 7, 8])
        size = len(problem)
        if seed % 7 == 0:
            matrix = symmetric(random.integers(-9, 30, (size, size)))
            problem = etsp.Problem.from_matrix(matrix)
        pairs = list(itertools.combinations(range(size), 2))
        fixed = [pair for pair in pairs if random.random() < random.choice([0, 0.05, 0.25])]
        share = random.choice([0, 0.1, 0.45])
        forbidden = [p for p in pairs if random.random() < share * (0.05 if p in fixed else 1)]
        ends = None
        if seed % 2:
            points = random.choice(size, 2, replace=size < 2).tolist()
            ends = tuple(point if random.random() < 0.5 else None for point in points)
        optimum = constrained_optimum(matrix, fixed, forbidden, ends)
        options = {"fixed": fixed, "forbidden": forbidden, "ends": ends, "certified": seed % 9 < 2}
        result = solve_with(problem, **options, **METHODS[method])
        statuses[result.status] += 1
        if optimum == math.inf:
            assert (result.status, len(result.tour), result.length) == ("infeasible", 0, math.inf)
            continue
        assert_optimal(result, matrix, optimum, closed=ends is None)
        used = edges_of(result.tour, closed=ends is None)
        assert used >= set(fixed)
        assert not used & set(forbidden)
        for wanted, found in zip(ends or (), result.tour[[0, -1]], strict=False):
            assert wanted in (None, found)
    assert statuses["optimal"] > 240
    assert statuses["infeasible"] > 24


@pytest.mark.parametrize("seed", range(6))
def test_larger_variants_agree_with_their_big_m_matrices(seed):
    random, size = np.random.default_rng(seed), 70
    points = random.integers(0, 300, (size, 2))
    matrix = matrix_of(points, "EUC_2D")
    forbidden = sorted(edges_of(etsp.solve(points, metric="EUC_2D").tour))[::6]
    fixed = [
        pair
        for pair in edges_of(random.permutation(size)[:5], closed=False)
        if pair not in forbidden
    ]
    priced = np.pad(matrix, (0, 1))
    for edges, price in ((forbidden, 10**6), (fixed, -(10**6))):
        for p, q in edges:
            priced[p, q] = priced[q, p] = matrix[p, q] + price
    options = {"metric": "EUC_2D", "fixed_edges": fixed, "forbidden_edges": forbidden}
    for solver, given in ((etsp.solve, priced[:size, :size]), (etsp.solve_path, priced)):
        expected = etsp.solve(etsp.Problem.from_matrix(given))
        result = solver(points, **options)
        assert (result.status, result.length) == ("optimal", expected.length + len(fixed) * 10**6)


def test_a_path_on_a_line_and_its_ends():
    points = [[3], [0], [1], [7]]
    assert etsp.solve_path(points).tour.tolist() == [1, 2, 0, 3]
    assert etsp.solve_path(points, 3).tour.tolist() == [3, 0, 2, 1]
    assert etsp.solve_path(points, end=2).length == 8
    assert etsp.solve_path(points, start=2, end=0).length == 12


def test_the_petersen_graph_has_a_path_but_no_tour():
    pairs = list(itertools.combinations(range(5), 2))
    forbidden = [
        (a, b) for a, b in itertools.combinations(range(10), 2) if set(pairs[a]) & set(pairs[b])
    ]
    assert etsp.solve(uniform(10), forbidden_edges=forbidden).status == "infeasible"
    assert etsp.solve_path(uniform(10), forbidden_edges=forbidden).status == "optimal"


def test_infeasibility_is_proved_among_many_points():
    points = uniform(150)
    isolated = [(0, q) for q in range(2, 150)]
    bridged = [(p, q) for p in range(70) for q in range(70, 150)][1:]
    for options in (
        {"forbidden_edges": isolated},
        {"forbidden_edges": bridged},
        {"fixed_edges": [(0, 1), (1, 2), (2, 0)]},
    ):
        result = etsp.solve(points, **options)
        assert (result.status, result.lower_bound, result.to_dict()["length"]) == (
            "infeasible",
            math.inf,
            None,
        )


def test_linhp318_keeps_its_fixed_edge():
    result = etsp.solve(etsp.read(data_file("tsplib/linhp318.tsp")))
    assert (result.status, result.length) == ("optimal", 41345 + 3869)
    assert (0, 213) in edges_of(result.tour)


def test_great_circle_is_in_kilometres_and_crosses_the_date_line():
    result = etsp.solve_path([[0, 179], [0, -179]], metric="great_circle")
    assert result.length == pytest.approx(2 * 111.19508, rel=1e-6)
    with pytest.raises(etsp.InputError, match="row 1 has the latitude 120"):
        etsp.solve([[0, 0], [120, 30]], metric="great_circle")


@pytest.mark.parametrize("method", ["auto", "recursive"])
class TestMatrices:
    def solve(self, matrix, method):
        return etsp.solve(etsp.Problem.from_matrix(matrix), method=method)

    @pytest.mark.parametrize(
        "kind", ["offset", "big_m", "needed_big_m", "huge_m", "reward", "wide"]
    )
    def test_integers_stay_exact(self, method, kind):
        for seed in range(25):
            random = np.random.default_rng(seed)
            entries, chance = random.integers(0, 40, (11, 11)), random.random((11, 11))
            matrix = symmetric(
                {
                    "offset": entries + 10**15,
                    "big_m": np.where(chance < 0.4, 10**12, entries),
                    "needed_big_m": np.where(chance < 0.85, 10**12, 0) + entries,
                    "huge_m": np.where(chance < 0.2, 10**17, entries),
                    "reward": np.where(chance < 0.1, -(10**12), entries),
                    "wide": random.integers(-(10**14), 10**14, (11, 11)),
                }[kind]
            )
            result = self.solve(matrix, method)
            assert_optimal(result, matrix, held_karp(matrix))
            assert isinstance(result.length, int)

    @pytest.mark.parametrize("scale", [1e-200, 1.0, 1e200])
    def test_floats_of_any_size_and_sign(self, method, scale):
        for seed in range(30):
            random = np.random.default_rng(seed)
            entries = random.random((9, 9)) - (seed % 3 == 0) * 0.8
            entries[random.random((9, 9)) < [0, 0.3, 0.8][seed % 3]] = [1e9, 1e30][seed % 2]
            matrix = symmetric(entries * scale)
            result = self.solve(matrix, method)
            assert (result.status, result.length) == (
                "optimal",
                pytest.approx(held_karp(matrix), rel=1e-9, abs=0),
            )

    def test_the_largest_integer_may_stand_for_a_missing_edge(self, method):
        matrix = np.full((6, 6), 2**63 - 1)
        for p in range(6):
            matrix[p, p - 1] = matrix[p - 1, p] = p
        assert self.solve(matrix, method).length == 15
        matrix[0, 1] = matrix[1, 0] = 2**63 - 1
        with pytest.raises(etsp.InputError, match="exact"):
            self.solve(matrix, method)

    def test_points_only_guide_the_search(self, method):
        for seed in range(30):
            matrix = symmetric(np.random.default_rng(seed).integers(0, 50, (10, 10)))
            result = etsp.solve(uniform(10, seed, 1 + seed % 4), distances=matrix, method=method)
            assert_optimal(result, matrix, held_karp(matrix))

    def test_the_condensed_form_and_zeros(self, method):
        matrix = matrix_of(uniform(9))
        assert self.solve(matrix[np.triu_indices(9, 1)], method).length == near(held_karp(matrix))
        for size in range(7):
            assert self.solve(np.zeros((size, size)), method).length == 0
