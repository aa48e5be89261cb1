"""Each function of etsp.theory against the statement that it implements."""

import itertools

import numpy as np
import pytest

import etsp
from etsp import theory
from etsp._core.separators import smallest_cube
from etsp._core.support import Context
from etsp.solver.separators.cube import outer_separator
from support.inputs import case, points_of, symmetric, uniform
from support.oracles import (
    all_orders,
    constrained_optimum,
    edges_of,
    is_one_cycle,
    length_of,
    matrix_of,
    optimal_tours,
    perfect_matchings,
)
from support.solving import near


def spread(kind, size, dimension, random):
    if kind == "exponential":
        return random.normal(size=(size, dimension)) * 1.3 ** random.permutation(size)[:, None]
    if kind == "equal":
        return np.ones((size, dimension))
    return points_of(kind, size, dimension, random)


def weight_by_definition(points, centre, size):
    count, dimension = points.shape
    root = count ** (1 / dimension)
    relative = np.abs(np.abs(points - centre).max(axis=1) - size / 2) / size
    levels = np.ceil(np.log2(np.maximum(relative, 1e-30) * root))
    return (root / np.where(levels < 0, 1.5, 4.0) ** levels).sum()


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize(
    "kind", ["random", "clustered", "exponential", "duplicates", "lattice", "equal"]
)
def test_separators_are_balanced_and_light(kind, dimension):
    for seed in range(8):
        random = np.random.default_rng(seed)
        size = [2, 10, 70, 400][seed % 4]
        points = spread(kind, size, dimension, random)
        subset = (
            random.choice(size, max(2, size // 2), replace=False) if seed > 3 else np.arange(size)
        )
        found = theory.separator(points, subset if seed > 3 else None)
        inside = found.inside[subset].sum()
        assert max(inside, len(subset) - inside) <= len(subset) * 4**dimension / (4**dimension + 1)
        reach = np.abs(points - found.centre).max(axis=1)
        assert (reach[found.inside] <= found.size / 2).all()
        if found.size:
            assert (reach[~found.inside] > found.size / 2).all()
            # The proof's integral over the scalings is at most 6 * (2 + 3) for each point.
            assert found.weight <= 15 * size
            assert found.weight == pytest.approx(
                weight_by_definition(points, found.centre, found.size), abs=1
            )


def test_an_outer_cube_is_taken_only_if_it_is_balanced_and_light():
    outcomes = set()
    for seed, kind in itertools.product(
        range(6), ["random", "clustered", "exponential", "lattice"]
    ):
        random = np.random.default_rng(seed)
        points = spread(kind, [20, 90, 400][seed % 3], 2, random)
        points = points[points[:, 0].argsort()]
        subset = (random.random(len(points)) < 0.5) | (seed < 3)
        inside = outer_separator(points, subset, 0)
        outcomes.add(inside is None)
        if inside is not None:
            assert 1 / 17 <= inside[subset].mean() <= 16 / 17
            size, face = (
                2 * np.ptp(points, axis=0).max(),
                (points[inside, 0].max() + points[~inside, 0].min()) / 2,
            )
            centre = [face - size / 2, (points[:, 1].min() + points[:, 1].max()) / 2]
            assert np.array_equal(np.abs(points - centre).max(axis=1) <= size / 2, inside)
            assert weight_by_definition(points, centre, size) <= 15 * len(points)
    assert outcomes == {False, True}


def test_the_scaling_is_the_lightest_of_a_smallest_cube():
    points = uniform(300)
    held = points[smallest_cube(Context(), points, 18)]
    found, side = theory.separator(points), np.ptp(held, axis=0).max()
    assert side <= found.size <= 3 * side
    others = [weight_by_definition(points, found.centre, t * side) for t in np.linspace(1, 3, 500)]
    assert found.weight <= min(others) + 1


def test_the_smallest_cube_is_exact():
    for seed in range(150):
        points = case(seed, [9])[0].points
        wanted = 2 + seed % 5
        best = min(
            np.ptp(points[list(held)], axis=0).max()
            for held in itertools.combinations(range(9), wanted)
        )
        held = points[smallest_cube(Context(), points, wanted)]
        assert (len(held), np.ptp(held, axis=0).max()) == (wanted, best)


def test_the_crossing_edges_of_every_optimal_tour_are_a_candidate_set():
    pruned = 0
    for seed in range(150):
        problem, matrix = case(seed, [6, 7])
        if matrix.dtype.kind == "f" and problem.metric != "euclidean":
            continue
        distances = None if problem.metric == "euclidean" else matrix
        found = theory.separator(problem.points)
        if seed % 3:  # So few points give a cube of size 0, and the claim holds for any cube.
            reach = np.abs(problem.points - found.centre).max(axis=1)
            found = theory.Separator(
                found.centre, 2 * np.median(reach), reach <= np.median(reach), 0
            )
        candidates = set(theory.candidate_sets(problem.points, found, distances=distances))
        for tour in optimal_tours(matrix)[:20]:
            assert (
                frozenset(e for e in edges_of(tour) if found.inside[e[0]] != found.inside[e[1]])
                in candidates
            )
            assert theory.has_packing_property(problem.points, edges_of(tour), distances=distances)
        pruned += any(
            frozenset(e for e in edges_of(tour) if found.inside[e[0]] != found.inside[e[1]])
            not in candidates
            for tour in all_orders(len(matrix))[::97]
        )
    assert pruned > 30


def test_the_packing_property_by_trying_all_directions():
    outcomes = set()
    for seed in range(200):
        random = np.random.default_rng(seed)
        matrix = matrix_of(points := random.integers(0, 9, (10, 2)), "EUC_2D")
        segments = random.permutation(10).reshape(5, 2)[: 2 + seed % 4].tolist()
        expected = any(
            all(
                matrix[p, r] + matrix[q, s] >= matrix[p, q] + matrix[r, s]
                for (p, q), (r, s) in itertools.combinations(directed, 2)
            )
            for directed in itertools.product(*([pair, pair[::-1]] for pair in segments))
        )
        assert theory.has_packing_property(points, segments, distances=matrix) == expected
        outcomes.add(expected)
    assert outcomes == {False, True}


@pytest.mark.parametrize("ends", [2, 4, 6, 8, 10])
def test_reduce_keeps_the_best_fit_of_every_completion(ends):
    matchings = perfect_matchings(range(3, 3 + 2 * ends, 2))
    mates = np.array(
        [[dict(m + [p[::-1] for p in m])[3 + 2 * k] for k in range(ends)] for m in matchings]
    )
    mates, rows = (mates - 3) // 2, np.arange(len(matchings))
    at, fit = (
        np.zeros((len(rows), len(rows)), dtype=int),
        np.ones((len(rows), len(rows)), dtype=bool),
    )
    for _ in range(ends // 2 - 1):
        at = mates[rows[None, :], mates[rows[:, None], at]]
        fit &= at != 0
    for seed in range(30):
        random = np.random.default_rng(seed)
        chosen = random.choice(len(rows), random.integers(1, 2 * len(rows) if seed % 2 else 12))
        if seed % 3 == 0:  # A pair that all of them share.
            chosen = chosen[mates[chosen, 0] == mates[chosen[0], 0]]
        weights = random.integers(0, [3, 1000][seed % 2], len(chosen))
        kept = theory.reduce(
            [(matchings[k], weight) for k, weight in zip(chosen, weights, strict=True)]
        )
        assert len(kept) <= 2 ** (ends // 2 - 1)
        after = [matchings.index(matching) for matching, _ in kept]
        best = np.where(fit[chosen], weights[:, None], np.inf).min(axis=0)
        assert np.array_equal(
            np.where(fit[after], [[weight] for _, weight in kept], np.inf).min(axis=0), best
        )
    assert len(theory.reduce((matching, 0) for matching in matchings)) == 2 ** (ends // 2 - 1)


def test_fits():
    for first, second in itertools.product(perfect_matchings(range(6)), repeat=2):
        assert theory.fits(first, second) == is_one_cycle(first, second)
    with pytest.raises(etsp.InputError, match="same points"):
        theory.fits([(0, 1)], [(0, 2)])
    with pytest.raises(etsp.InputError, match="twice"):
        theory.fits([(0, 1), (1, 2)], [(0, 2)])


def covers_by_brute_force(matrix, matching):
    inner = [p for p in range(len(matrix)) if all(p not in pair for pair in matching)]
    return min(
        sum(
            length_of(matrix, [a, *order[begin:end], b], closed=False)
            for (a, b), (begin, end) in zip(
                matching, itertools.pairwise((0, *cuts, len(inner))), strict=True
            )
        )
        for order in itertools.permutations(inner)
        for cuts in itertools.combinations_with_replacement(
            range(len(inner) + 1), len(matching) - 1
        )
    )


def assert_is_cover(cover, matrix):
    assert sorted(point for path in cover.paths for point in path) == list(range(len(matrix)))
    assert cover.length == near(sum(length_of(matrix, path, closed=False) for path in cover.paths))


@pytest.mark.parametrize(("size", "ends"), [(2, 2), (7, 2), (4, 4), (8, 4), (9, 6)])
def test_path_covers_against_brute_force_and_all_completions(size, ends):
    for seed in range(0, 150, 7):
        problem, matrix = case(seed, [size])
        given = {} if problem.metric == "euclidean" else {"distances": matrix}
        boundary = np.random.default_rng(seed).choice(size, ends, replace=False).tolist()
        matchings = perfect_matchings(boundary)
        optima = [covers_by_brute_force(matrix, matching) for matching in matchings]
        covers = theory.representative_set(problem.points, boundary, **given)
        assert len(covers) == 2 ** (ends // 2 - 1)
        for cover in covers:
            assert_is_cover(cover, matrix)
        for matching, optimum in zip(matchings, optima, strict=True):
            cover = theory.path_cover(problem.points, matching, **given)
            assert_is_cover(cover, matrix)
            assert (cover.matching, cover.length) == (tuple(matching), near(optimum))
            best = min(
                length
                for other, length in zip(matchings, optima, strict=True)
                if is_one_cycle(other, matching)
            )
            assert min(c.length for c in covers if is_one_cycle(c.matching, matching)) == near(best)


@pytest.mark.parametrize("method", ["auto", "recursive"])
def test_grid_graphs_are_decided(method):
    outcomes = []
    for seed in range(60):
        random = np.random.default_rng(seed)
        cells = np.zeros(12, dtype=bool)
        cells[random.choice(12, random.choice([6, 8]), replace=False)] = True
        points = theory.grid_instance(cells.reshape([(3, 4), (2, 2, 3)][seed % 2]))
        cycle = theory.hamiltonian_cycle(points, method=method)
        assert (cycle is not None) == (constrained_optimum(matrix_of(points)) < len(points) + 0.1)
        assert cycle is None or length_of(matrix_of(points), cycle) == len(points)
        outcomes.append(cycle is None)
    assert 3 < sum(outcomes) < 57
    assert theory.hamiltonian_cycle(theory.grid_instance(np.ones((5, 5), dtype=int))) is None
    assert theory.hamiltonian_cycle([[0, 0], [0, 1]]) is None
    with pytest.raises(etsp.InputError, match="row 1"):
        theory.hamiltonian_cycle([[0, 0], [0.5, 1]])


def test_almost_euclidean_means_that_the_order_is_kept():
    points = uniform(12)
    matrix = matrix_of(points)
    assert theory.is_almost_euclidean(points, matrix)
    assert theory.is_almost_euclidean(points, matrix**2 + 5)
    assert not theory.is_almost_euclidean(points, np.round(matrix, 1))
    assert not theory.is_almost_euclidean(points, symmetric(uniform(12, 1, 12)))
    lattice = theory.grid_instance(np.ones((4, 4), dtype=bool)) * 0.1
    assert theory.is_almost_euclidean(lattice, np.round(matrix_of(lattice) * 1000))
