"""Depots, and labels in place of indices."""

import numpy as np
import pytest

import etsp
from support.inputs import uniform
from support.oracles import edges_of, matrix_of

NAMES = list("abcdefgh")
PROBLEM = etsp.Problem(uniform(8), labels=NAMES)


def test_a_depot_only_turns_the_tour():
    plain = etsp.solve(PROBLEM)
    for depot in (5, "f", np.int64(5)):
        result = etsp.solve(PROBLEM, depot=depot)
        assert (result.tour[0], edges_of(result.tour)) == (5, edges_of(plain.tour))
        assert list(result.labels) == [NAMES[k] for k in result.tour] == result.to_dict()["labels"]
    assert etsp.solve(uniform(8)).labels is None
    assert etsp.solve(np.repeat(uniform(4), 3, axis=0), depot=7).tour[0] == 7
    ring = etsp.Problem.from_matrix(9 - 8 * np.roll(np.eye(5), -1, axis=1))
    assert etsp.solve(ring, depot=2).tour.tolist() == [2, 1, 0, 4, 3]


def test_labels_name_ends_and_edges():
    named = etsp.solve_path(PROBLEM, "c", "a", fixed_edges=[("b", 7)], forbidden_edges=[("c", "d")])
    plain = etsp.solve_path(PROBLEM, 2, 0, fixed_edges=[(1, 7)], forbidden_edges=[(2, 3)])
    assert named.tour.tolist() == plain.tour.tolist()


@pytest.mark.parametrize(
    ("problem", "depot", "message"),
    [
        (PROBLEM, "z", "'z'"),
        (PROBLEM, 8, "8"),
        (uniform(8), "a", "label"),
        (etsp.Problem(uniform(3), labels="aab"), "a", "'a'"),
    ],
)
def test_a_depot_that_names_no_single_point(problem, depot, message):
    with pytest.raises(etsp.InputError, match=f"depot.*{message}"):
        etsp.solve(problem, depot=depot)


def test_a_frame_keeps_its_labels():
    pd = pytest.importorskip("pandas")
    expected = etsp.solve(PROBLEM, depot="d").labels
    matrix = pd.DataFrame(matrix_of(uniform(8)), index=NAMES, columns=NAMES)
    points = pd.DataFrame(uniform(8), index=NAMES, columns=["x", "y"])
    for given in (
        etsp.Problem.from_matrix(matrix),
        etsp.Problem.from_matrix(matrix[NAMES[::-1]]),
        points,
        points.reset_index(names="city"),
    ):
        assert etsp.solve(given, depot="d").labels == expected


def test_an_array_stays_points_but_a_matrix_gets_a_warning():
    matrix = matrix_of(uniform(6))
    with pytest.warns(etsp.InputWarning, match="from_matrix"):
        assert etsp.solve(matrix).length == etsp.solve(etsp.Problem(matrix)).length


def test_haversine_is_great_circle():
    assert etsp.Problem(uniform(3), "haversine").metric == "great_circle"
