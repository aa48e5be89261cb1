"""What large inputs go through, on inputs that the rest of the search can prove."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import etsp
from etsp.solver.instance import instance
from etsp.solver.instance.reductions import curve
from etsp.solver.search import method
from etsp.solver.search.settings import Settings
from etsp.solver.tours import evolution, first
from support.inputs import case, uniform
from support.oracles import constrained_optimum, edges_of, length_of, matrix_of
from support.solving import assert_optimal, assert_valid, near, solve_with

OPENING = Settings().changed(small_size=0, opening_size=0, first_breadth=0, opening_work=2000)
SIZE = 150


def kinds():
    points, random = uniform(SIZE) * 1000, np.random.default_rng(1)
    matrix = matrix_of(points, "EUC_2D")
    close = sorted(edges_of(etsp.solve(points).tour))
    return {
        "plane": (etsp.Problem(points), {}),
        "globe": (etsp.Problem(points / 20, "great_circle"), {}),
        "blocks": (etsp.Problem(points, "MAN_2D"), {}),
        "many axes": (etsp.Problem(uniform(SIZE, 0, 60)), {}),
        "matrix": (etsp.Problem.from_matrix(matrix), {}),
        "asymmetric": (etsp.Problem.from_matrix(random.integers(0, 1000, (75, 75))), {}),
        "path": (etsp.Problem(points), {"ends": (3, None)}),
        "constraints": (etsp.Problem(points), {"fixed": [(0, 1), (5, 9)], "forbidden": close[::9]}),
    }


@pytest.fixture
def without_lp(monkeypatch):
    def stop(*_):
        raise etsp.solver.run.progress.Stop(etsp.Status.STOPPED)

    return lambda: monkeypatch.setattr(method, "_prove", stop)


@pytest.fixture(params=[False, True], ids=["whole", "by_regions"])
def by_regions(request, monkeypatch):
    if request.param:
        monkeypatch.setattr(evolution, "_MOST_BRED_WHOLE", 140)
        monkeypatch.setattr(evolution, "_REGION_POINTS", 70)
    return request.param


@pytest.mark.parametrize("kind", range(8))
def test_the_opening_alone_comes_close_on_every_kind(without_lp, by_regions, kind):
    problem, variant = list(kinds().values())[kind]
    optimum = solve_with(problem, Settings(), **variant).length
    without_lp()
    excess = 0.02 if by_regions else 0.003
    result = solve_with(problem, OPENING, **variant)
    assert sorted(result.tour) == list(range(len(problem)))
    assert 0.97 * optimum < result.lower_bound <= optimum * (1 + 1e-9)
    assert optimum * (1 - 1e-9) <= result.length <= optimum * (1 + excess)
    used = edges_of(result.tour, closed="ends" not in variant)
    assert used >= set(variant.get("fixed", ()))
    assert not used & set(variant.get("forbidden", ()))
    again = solve_with(problem, OPENING, **variant)
    assert (again.tour.tolist(), again.lower_bound) == (
        result.tour.tolist(),
        result.lower_bound,
    )


def test_workers_breed_too(without_lp, caplog, by_regions):
    problem = etsp.Problem(uniform(SIZE))
    optimum = etsp.solve(problem).length
    assert solve_with(problem, OPENING, threads=2).length == near(optimum)
    without_lp()
    with ProcessPoolExecutor(2) as executor:
        for helpers in ({"threads": 3}, {"executor": executor}):
            result = solve_with(problem, OPENING, **helpers)
            assert result.stats["populations"] > 1
            assert result.length < 1.02 * optimum
    assert not caplog.records


@pytest.mark.parametrize("kind", ["path", "fixed", "near", "matrix"])
def test_crowds_are_ordered_as_single_points_would_be(without_lp, kind):
    places = np.rint(uniform(40) * 10**5)
    points = np.tile(places, (12, 1)) + uniform(480, 1) * 1e-3 * (kind == "near")
    problem = etsp.Problem(points)
    if kind == "matrix":
        problem = etsp.Problem.from_matrix(np.hypot(*(points[:, None] - points).T))
    variant = {"path": {"ends": (0, 1)}, "fixed": {"fixed": [(0, 40)]}}.get(kind, {})
    optimum = solve_with(etsp.Problem(places), Settings(), ends=variant.get("ends")).length
    without_lp()
    result = solve_with(problem, Settings().changed(opening_size=0, opening_work=0), **variant)
    assert result.length <= optimum * (1 + 1e-6)
    assert result.gap < 0.03


def test_the_lp_hands_its_edges_to_populations():
    settings = Settings().changed(
        small_size=0,
        first_breadth=0,
        tour_share=20,
        blended_members=0,
        saved_share=20,
        fewest_members=4,
    )
    problem = etsp.Problem(uniform(SIZE))
    result = solve_with(problem, settings)
    assert result.stats["populations"]
    assert result.length == near(etsp.solve(problem).length)


def test_points_that_are_sorted_along_a_curve_keep_their_numbers(monkeypatch):
    monkeypatch.setattr(curve, "_MOST_UNSORTED", 0)
    monkeypatch.setattr(first, "_FEW_POINTS", 0)
    for seed in range(200):
        problem, matrix = case(seed, [5, 6, 7])
        fixed, forbidden = [(0, 2)][: seed % 3 == 0], [(1, 3)][: seed % 4 == 0]
        ends = [None, (4, None), (1, 0), None, (None, None)][seed // 5 % 5]
        optimum = constrained_optimum(matrix, fixed, forbidden, ends)
        result = solve_with(problem, OPENING, fixed=fixed, forbidden=forbidden, ends=ends)
        assert_optimal(result, matrix, optimum, closed=ends is None)
        used = edges_of(result.tour, closed=ends is None)
        assert used >= set(fixed)
        assert not used & set(forbidden)
        assert ends is None or ends[0] in (None, result.tour[0])


def test_neighbours_within_groups_give_a_fair_tour_and_no_false_bound(monkeypatch, without_lp):
    points = uniform(300, 0, 20)
    matrix, optimum = matrix_of(points), etsp.solve(points).length
    monkeypatch.setattr(first, "_NEIGHBOUR_WORK", 0)
    monkeypatch.setattr(instance, "_MOST_MATRIX_WORK", 0)
    without_lp()
    result = solve_with(etsp.Problem(points), Settings())
    assert_valid(result, matrix, optimum)
    assert result.length < (optimum + length_of(matrix, range(300))) / 2


@pytest.mark.parametrize("size", [3000, 50_000])
def test_no_time_at_all_still_gives_a_sensible_tour(size):
    for solver, given in ((etsp.solve, {}), (etsp.solve_path, {"start": 5, "end": 9})):
        result = solver(uniform(size), time_limit=0, **given)
        assert (result.status, len(set(result.tour))) == ("time_limit", size)
        assert result.length < 1.6 * 0.7124 * size**0.5
