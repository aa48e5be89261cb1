import itertools

import numpy as np
import pytest

import etsp
from etsp._core.instance import Costs
from etsp._core.support import Context, Graph
from etsp._core.tours import blend_tours, cross_tours, evolve_tour, improve_tour
from etsp.solver.instance.reductions.curve import along_a_curve
from support.inputs import symmetric, uniform
from support.oracles import held_karp

NO_GOAL = -(2**63)


def plane(points, seed=0):
    costs = Costs(Context(seed), "rounded", points)
    return costs, Graph(costs.context, len(points), costs.neighbour_edges(points, 6, 1))


def shuffled(size, seed=0):
    return np.random.default_rng(seed).permutation(size).astype(np.int32)


@pytest.mark.parametrize("block_size", [1, 2, 7, 30, 500])
def test_the_two_level_list_does_what_the_array_does(block_size):
    for size in (5, 9, 64, 301):
        points, start = uniform(size, size) * 1000, shuffled(size)
        array, blocks = (
            improve_tour(*plane(points), start, 5, 100, NO_GOAL, blocks)
            for blocks in (0, block_size)
        )
        assert blocks.tolist() == array.tolist()


def test_an_edge_across_many_points_is_removed():
    """A boustrophedon ends far from where it began, and no short chain closes it better."""
    grid = np.array([(x, y if x % 2 else 39 - y) for x in range(40) for y in range(40)]) * 100.0
    costs, graph = plane(grid)
    tour = improve_tour(costs, graph, np.arange(1600, dtype=np.int32), 6, 0, NO_GOAL)
    assert costs.of_tour(tour) < 161_000


def test_blending_beats_one_greedy_tour_and_never_lengthens_the_given_one():
    points = np.rint(uniform(400) * 10**5)
    optimal = etsp.solve(points, metric="EUC_2D").tour.astype(np.int32)
    costs, graph = plane(points)
    once, often = (
        blend_tours(costs, graph, shuffled(400), 6, 0, work, NO_GOAL) for work in (0, 10**8)
    )
    assert sorted(often) == list(range(400))
    assert costs.of_tour(often) < 1.005 * costs.of_tour(optimal) < costs.of_tour(once)
    blended = blend_tours(costs, graph, optimal, 6, 0, 10**7, NO_GOAL)
    assert costs.of_tour(blended) == costs.of_tour(optimal)


def test_a_population_finds_the_optimum_of_small_matrices():
    for seed in range(60):
        random = np.random.default_rng(seed)
        size, low, high = int(random.integers(8, 13)), *[(0, 3), (-50, 50), (1, 10**15)][seed % 3]
        matrix = symmetric(random.integers(low, high, (size, size)))
        costs = Costs(Context(seed), "matrix", matrix)
        graph = Graph(costs.context, size, costs.neighbour_edges(np.zeros((size, 1)), size - 1, 0))
        tour = evolve_tour(costs, graph, shuffled(size, seed), 20, 8, 0, 2000, np.inf)
        assert sorted(tour) == list(range(size))
        assert costs.of_tour(tour) == held_karp(matrix)


def test_a_population_beats_its_founders_and_repeats():
    points = np.rint(uniform(400) * 10**5)
    optimum = etsp.solve(points, metric="EUC_2D").length
    costs, graph = plane(points)
    assert costs.of_tour(improve_tour(costs, graph, shuffled(400), 8, 0, NO_GOAL)) > 1.005 * optimum
    first, second = (
        evolve_tour(*plane(points), shuffled(400), 30, 8, 0, 2000, np.inf) for _ in range(2)
    )
    assert first.tolist() == second.tolist()
    assert optimum <= costs.of_tour(first) < 1.001 * optimum


@pytest.mark.parametrize("seconds", [0, 1e-9])
def test_a_population_without_time_never_lengthens_the_tour(seconds):
    costs, graph = plane(uniform(200) * 1000)
    start = improve_tour(costs, graph, shuffled(200), 5, 200, NO_GOAL)
    tour = evolve_tour(costs, graph, start, 30, 8, 0, 2000, seconds)
    assert sorted(tour) == list(range(200))
    assert costs.of_tour(tour) <= costs.of_tour(start)


def test_crossing_takes_the_better_part_of_each_tour():
    angles = np.arange(60) * np.pi / 30
    costs, graph = plane(np.column_stack([np.cos(angles), np.sin(angles)]) * 1000)
    first, second, best = (np.arange(60, dtype=np.int32) for _ in range(3))
    first[5:15], second[35:45] = 5 + shuffled(10), 35 + shuffled(10, 1)
    assert costs.of_tour(cross_tours(costs, graph, first, second, 5)) == costs.of_tour(best)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_the_curve_steps_from_cell_to_cell(dimension):
    cells = np.array(list(itertools.product(range(8), repeat=dimension)), dtype=float)
    steps = np.diff(cells[along_a_curve(cells)], axis=0)
    assert (np.abs(steps).sum(axis=1) == 1).all()
