"""Small inputs with known answers, the result's form, and errors."""

import dataclasses
import json
import math
import pickle

import numpy as np
import pytest

import etsp
from support.inputs import uniform
from support.oracles import held_karp, matrix_of
from support.solving import assert_optimal, near


def lattice(side):
    return np.argwhere(np.ones((side, side)))


def test_true_lengths_are_not_rounded():
    assert etsp.solve(lattice(3)).length == near(8 + math.sqrt(2))
    points = uniform(16)
    assert_optimal(etsp.solve(points), matrix_of(points), held_karp(matrix_of(points)))


@pytest.mark.parametrize(("side", "length"), [(30, 900.0), (15, 224 + math.sqrt(2))])
def test_lattices_are_proved(side, length):
    result = etsp.solve(np.random.default_rng(0).permutation(lattice(side)))
    assert (result.status, result.length) == ("optimal", near(length))


def test_halves_round_up():
    assert etsp.solve([(0, 0), (2.5, 0)], metric="EUC_2D").length == 6


def test_twins_are_not_merged_where_distances_are_rounded():
    assert etsp.solve([(0, 0), (1, 1), (1, 1), (2, 2)], metric="EUC_2D").length == 4


@pytest.mark.parametrize("method", ["auto", "recursive"])
@pytest.mark.parametrize("metric", ["euclidean", "EUC_2D"])
def test_trivial_inputs(method, metric):
    for points, length in (
        ([], 0),
        (np.empty((0, 2)), 0),
        ([(1, 2)], 0),
        ([(0, 0), (3, 4)], 10),
        ([(0, 0), (3, 4), (3, 0)], 12),
        ([(5, 5)] * 500, 0),
        (
            np.random.default_rng(0).permutation(1500 if method == "auto" else 30)[:, None]
            * [3, 4],
            None,
        ),
    ):
        result = etsp.solve(points, metric=metric, method=method)
        expected = 10 * (len(points) - 1) if length is None else length
        assert (result.status, result.length) == ("optimal", near(float(expected)))
        assert sorted(result.tour) == list(range(len(points)))


def test_many_points_on_a_line_need_no_lp():
    along = uniform(100_000, dimension=1)
    for points in (along, along * [1, 2, -2] + 7):
        result = etsp.solve(points)
        assert (result.status, result.stats["lp_solves"]) == ("optimal", 0)


@pytest.mark.parametrize(
    ("scale", "shift"), [(1, 1e9), (1e-9, 0), (1e12, 0), (1e-300, 0), (1e140, 0)]
)
def test_scale_and_position_do_not_matter(scale, shift):
    points = uniform(60)
    result = etsp.solve(points * scale + shift)
    assert result.status == "optimal"
    assert result.length / scale == pytest.approx(
        etsp.solve(points).length, rel=1e-6 if shift else 1e-9
    )


def test_clusters_of_very_different_sizes_are_proved():
    random = np.random.default_rng(0)
    for scale in (1e-3, 1e-6, 1e-8):
        points = np.concatenate(
            [random.random(2) + scale * random.random((25, 2)) for _ in range(5)]
        )
        assert etsp.solve(points).status == "optimal"


def test_the_same_seed_gives_the_same_tour():
    points = np.random.default_rng(0).integers(0, 14, (150, 2))
    first, second = (etsp.solve(points, metric="EUC_2D", seed=5) for _ in range(2))
    assert first.tour.tolist() == second.tour.tolist()
    assert first.stats["lp_pivots"] == second.stats["lp_pivots"]


def test_the_tables_close_the_gap_on_an_ordinary_instance():
    stats = etsp.solve(uniform(400)).stats
    assert stats["closed_by_tables"] >= 1
    assert (
        min(stats["table_states"], stats["largest_separator"], stats["cuts"], stats["edges_left"])
        > 0
    )
    assert {"tours", "lp", "cuts", "tables", "total"} <= set(stats["time"])


def test_results_and_problems_are_immutable_and_pickle():
    points = uniform(30)
    problem = etsp.Problem(points, labels=range(30), fixed_edges=[(1, 0)])
    result = etsp.solve(problem)
    points[0] = 9
    for given, found in ((problem, result), pickle.loads(pickle.dumps((problem, result)))):
        assert (given.points[0, 0] < 1, given.labels[2], given.fixed_edges.tolist()) == (
            True,
            "2",
            [[0, 1]],
        )
        assert found.to_dict() == json.loads(json.dumps(result.to_dict()))
        for target, name in ((given, "metric"), (found, "length")):
            with pytest.raises(dataclasses.FrozenInstanceError):
                setattr(target, name, 0)
        for target, key in (
            (given.points, 0),
            (found.tour, 0),
            (found.stats, "x"),
            (found.stats["time"], "x"),
        ):
            with pytest.raises((ValueError, TypeError)):
                target[key] = 1
    assert repr(result).startswith("Result(status='optimal', length=")
    assert repr(problem) == "Problem(30 points in 2-D, euclidean)"
    assert f"{result.status}" == "optimal"


def test_any_array_like_gives_the_same_answer():
    points = np.random.default_rng(0).integers(0, 100, (20, 2))
    forms = (
        points.tolist(),
        np.asfortranarray(points),
        points.astype(">f4"),
        points.astype(np.uint8),
        points.astype(object),
    )
    assert {etsp.solve(form).length for form in forms} == {etsp.solve(points).length}


def test_data_frames_work_as_points():
    pandas = pytest.importorskip("pandas")
    points = uniform(12) * 50
    frame = pandas.DataFrame(
        {"Name": list("abcdefghijkl"), "Y": points[:, 1], "rank": 3, "x": points[:, 0]}
    )
    assert etsp.Problem(frame).labels == tuple("abcdefghijkl")
    for table in (frame, pandas.DataFrame(points)):
        assert np.array_equal(etsp.Problem(table).points, points)
    places = pandas.DataFrame({"lon": points[:, 1], "lat": points[:, 0]})
    assert (
        etsp.solve(places, metric="great_circle").length
        == etsp.solve(points, metric="great_circle").length
    )


def test_a_metric_replaces_the_problems_own():
    problem = etsp.Problem([(0, 0), (1, 1)], "EUC_2D")
    assert etsp.solve(problem).length == 2
    assert etsp.solve(problem, metric="euclidean").length == near(2 * math.sqrt(2))


SQUARE = [(0, 0), (0, 1), (1, 1), (1, 0)]


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([(0, 0), (1, math.nan)], {}, "row 1 has NaN"),
        ([(0, 0), (1, 1), (-math.inf, 0)], {}, "row 2 has infinity"),
        ([(0, 0), (1e200, 0)], {}, "row 1 has 1e"),
        ([(0, 0), (1, 2, 3)], {}, "ragged: row 1"),
        ([(0, 0), (1, "a")], {}, "row 1"),
        ([(0, 0), (1, None)], {}, "row 1"),
        ([1, 2, 3], {}, "shape"),
        (np.zeros((2, 2, 2)), {}, "shape"),
        (np.zeros((4, 0)), {}, "shape"),
        (np.zeros((4, 2), complex), {}, "real numbers"),
        (np.ma.masked_equal([(1, 2), (0, 3)], 0), {}, "row 1 of points is masked"),
        (np.broadcast_to(0.0, (10**9, 2)), {}, "limit"),
        ("cities.tsp", {}, "etsp.read"),
        (None, {}, "NoneType"),
        (SQUARE, {"metric": "taxi"}, "unknown metric 'taxi'"),
        (SQUARE, {"metric": "EUC_3D"}, "needs 3 coordinates"),
        ([(0, 0), (1e18, 0)], {"metric": "EUC_2D"}, "exact"),
        (SQUARE, {"method": "fast"}, "unknown method"),
        (SQUARE, {"time_limit": -1}, "time_limit"),
        (SQUARE, {"time_limit": math.nan}, "time_limit"),
        (SQUARE, {"memory_limit": "2G"}, "memory_limit"),
        (SQUARE, {"gap": -0.1}, "gap"),
        (SQUARE, {"cutoff": math.nan}, "cutoff"),
        (SQUARE, {"seed": 1.5}, "seed"),
        (SQUARE, {"progress": 3}, "progress"),
        (SQUARE, {"initial_tour": [0, 1, 1, 3]}, "point 1 more than once"),
        (SQUARE, {"initial_tour": [0, 1, 3]}, "point 2 is missing"),
        (SQUARE, {"initial_tour": [0, 1, 2, 3], "forbidden_edges": [(0, 1)]}, "forbidden"),
        (SQUARE, {"fixed_edges": [(0, 4)]}, "entry 0 of fixed_edges has 4"),
        (SQUARE, {"fixed_edges": [(0, -1)]}, "has -1"),
        (SQUARE, {"fixed_edges": [(0, 1.5)]}, "has 1.5"),
        (SQUARE, {"forbidden_edges": [(2, 2)]}, "to itself"),
        (SQUARE, {"forbidden_edges": [0, 1]}, "pairs"),
        (SQUARE, {"distances": np.zeros((3, 3))}, "4 points, but distances for 3"),
        (SQUARE, {"distances": np.zeros(5)}, "condensed"),
        (SQUARE, {"distances": np.zeros((4, 3))}, "square"),
        (SQUARE, {"distances": np.full((4, 4), np.nan)}, "row 0, column 1 is NaN"),
        (SQUARE, {"distances": [[10**30] * 4] * 4}, "exact"),
        (SQUARE, {"distances": np.zeros((4, 4)), "metric": "ATT"}, "not both"),
    ],
)
def test_bad_input_is_named(points, options, message):
    with pytest.raises(etsp.InputError, match=message):
        etsp.solve(points, **options)


@pytest.mark.parametrize("ends", [(4, None), (None, -1), (1.0, None), (2, 2)])
def test_bad_path_ends_are_named(ends):
    with pytest.raises(ValueError, match=r"start|end"):
        etsp.solve_path(SQUARE, *ends)


def test_a_misapplied_metric_gets_a_warning():
    with pytest.warns(etsp.InputWarning, match="collapsed.*euclidean"):
        result = etsp.solve(uniform(12), metric="EUC_2D")
    assert result.length == held_karp(matrix_of(uniform(12), "EUC_2D"))
    with pytest.warns(etsp.InputWarning, match="not latitudes and longitudes"):
        etsp.solve(uniform(8) * 5000, metric="GEO")
