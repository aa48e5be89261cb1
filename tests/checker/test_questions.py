"""`optimal` holds only for a tour that is proved shortest, for exactly the question asked."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest

import etsp
from support.certificates import Certificate
from support.inputs import SAMPLES, symmetric, uniform

pytestmark = pytest.mark.usefixtures("command")  # For its empty folder.

FORGERIES = SAMPLES / "forgeries"
POINTS = np.rint(uniform(9) * 100)
QUESTIONS = [
    {},
    {"metric": "MAN_2D"},
    {"path": True},
    {"start": 2},
    {"end": 2},
    {"start": 2, "end": 5},
    {"fixed_edges": [(3, 4)]},
    {"fixed_edges": [(3, 4), (0, 1)]},
    {"forbidden_edges": [(3, 4)]},
    {"start": 2, "fixed_edges": [(3, 4)], "forbidden_edges": [(0, 1)], "metric": "MAN_2D"},
]


def solve(problem, question, **options):
    question = dict(question)
    is_path = question.pop("path", False) or question.keys() & {"start", "end"}
    return (etsp.solve_path if is_path else etsp.solve)(
        problem, certificate="c", **question, **options
    )


@pytest.mark.parametrize("solved", QUESTIONS, ids=str)
def test_each_certificate_answers_only_its_own_question(solved):
    solve(POINTS, solved)
    for asked in QUESTIONS:
        verdict = etsp.verify(POINTS, "c", **asked)
        assert verdict.optimal is verdict.as_asked is (asked == solved)
        # Bare points still take the certificate's metric, unless one is asked for.
        assert verdict.valid == ("metric" not in asked or "metric" in solved)


@pytest.mark.parametrize(
    ("name", "as_asked"),
    [("no_claim", True), ("own_fixed_edges", False), ("own_infeasibility", False)],
)
def test_true_certificates_that_prove_nothing_of_the_problem(name, as_asked):
    verdict = etsp.verify(FORGERIES / "eight.tsp", FORGERIES / f"{name}.certificate")
    assert (bool(verdict), verdict.as_asked, verdict.optimal) == (True, as_asked, False)


def test_no_tour_is_no_optimal_tour():
    question = {"fixed_edges": [(0, 1), (1, 2), (2, 0)]}
    assert solve(POINTS, question).status == "infeasible"
    verdict = etsp.verify(POINTS, "c", **question)
    assert (verdict.as_asked, verdict.lower_bound, verdict.optimal) == (True, math.inf, False)


def test_the_same_question_in_other_words():
    problem = etsp.Problem(POINTS, labels="abcdefghi", fixed_edges=[(0, 1)])
    etsp.solve_path(problem, "c", fixed_edges=[("e", "d")], metric="euc_2d", certificate="c")
    for fixed in ([(3, 4)], [("d", "e"), (4, 3), (1, 0)], np.array([[4, 3]])):
        assert etsp.verify(problem, "c", start=2, fixed_edges=fixed, metric="EUC_2D").optimal
    assert not etsp.verify(problem, "c", start=2, metric="EUC_2D").optimal


def test_a_step_has_a_direction_and_distances_replace_the_metric():
    matrix = np.random.default_rng(0).integers(1, 99, (9, 9))
    etsp.solve(POINTS, distances=matrix, forbidden_edges=[(0, 1)], certificate="c")
    for edge, optimal in (((0, 1), True), ((1, 0), False)):
        assert etsp.verify(POINTS, "c", distances=matrix, forbidden_edges=[edge]).optimal is optimal
    assert not etsp.verify(POINTS, "c", forbidden_edges=[(0, 1)])


def test_a_file_takes_the_metric_as_read_does():
    Path("p.tsp").write_text("DIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\n")
    etsp.solve(etsp.read("p.tsp", metric="MAN_2D"), certificate="c")
    assert etsp.verify("p.tsp", "c", metric="MAN_2D").optimal


@pytest.mark.parametrize(
    "question",
    [
        {"path": "c"},
        {"start": 9},
        {"start": 1, "end": 1},
        {"fixed_edges": [(0, 0)]},
        {"metric": "taxi"},
        {"metric": "EUC_2D", "distances": np.ones((9, 9))},
    ],
    ids=str,
)
def test_a_bad_question_is_an_error_and_no_verdict(question):
    solve(POINTS, {})
    with pytest.raises(etsp.InputError):
        etsp.verify(POINTS, "c", **question)


def lowered(problem, by):
    """The verdict on its optimum's certificate, with a claim that is lower by so much length."""
    certificate = Certificate(Path("c"))
    certificate.header["bound"] -= math.ceil(by / 2.0 ** certificate.header["exponent"])
    verdict = etsp.verify(problem, certificate.write(Path("lowered")))
    assert verdict.as_asked
    return verdict


@pytest.mark.parametrize("kind", ["metric", "integers", "whole floats"])
def test_whole_distances_have_no_tolerance(kind):
    entries = symmetric(np.random.default_rng(0).integers(10**12, 10**13, (9, 9)))
    problem = {
        "metric": etsp.Problem(POINTS * 10**10, "EUC_2D"),
        "integers": etsp.Problem.from_matrix(entries),
        "whole floats": etsp.Problem.from_matrix(entries * 1.0),
    }[kind]
    solve(problem, {})
    assert lowered(problem, 0).optimal
    assert (lowered(problem, 1).gap < 1e-9, lowered(problem, 1).optimal) == (True, False)


@pytest.mark.parametrize("metric", ["euclidean", "great_circle"])
def test_true_lengths_have_a_tolerance_of_their_length(metric):
    problem = etsp.Problem(POINTS / 2, metric)
    length = solve(problem, {}).length
    for share in np.linspace(0, 3e-10, 7):
        verdict = lowered(problem, share * length)
        assert verdict.optimal == (verdict.gap <= 1e-9)
    assert (lowered(problem, 0).optimal, verdict.optimal) == (True, False)


def test_a_matrix_of_floats_has_a_tolerance_of_its_scale():
    entries = symmetric(np.random.default_rng(0).random((9, 9)))
    entries[0, 1:] = entries[1:, 0] = 50  # A tour takes two of these, and a tree only one.
    problem = etsp.Problem.from_matrix(entries)
    solve(problem, {})
    assert lowered(problem, 0).optimal
    verdict = lowered(problem, 1e-8)
    assert (verdict.gap < 1e-9, verdict.optimal) == (True, False)

    # With negative entries the length can be near 0, and the gap large.
    problem = etsp.Problem.from_matrix(entries - solve(problem, {}).length / 9)
    solve(problem, {})
    assert (lowered(problem, 0).gap > 1e-3, lowered(problem, 0).optimal) == (True, True)


def test_a_tour_that_has_to_use_a_huge_float_is_its_own_scale():
    entries = symmetric(np.random.default_rng(0).random((9, 9)))
    entries[0, 2:] = entries[2:, 0] = 1e20
    problem = etsp.Problem.from_matrix(entries)
    solve(problem, {})
    assert (lowered(problem, 0).optimal, lowered(problem, 2e11).optimal) == (True, False)


def test_lengths_that_a_double_holds_to_one_digit_prove_no_optimum():
    """On this lattice a diagonal is rounded to the length of a side."""
    points = np.array([*itertools.product(range(2), range(3))]) * math.ulp(0)
    solve(points, {})
    certificate = Certificate(Path("c"))
    certificate.records[0][1][0] = [0, 1, 2, 5, 3, 4]
    certificate.header["length"] = 7 * math.ulp(0)
    assert not etsp.verify(points, certificate.write(Path("c"))).optimal


@pytest.mark.parametrize(
    ("name", "problem", "bound"), [("towns", "tsp", 7456463), ("roads", "csv", 18)]
)
def test_the_released_certificates(name, problem, bound):
    folder = SAMPLES / "released"
    verdict = etsp.verify(folder / f"{name}.{problem}", folder / f"{name}.certificate")
    assert (verdict.valid, verdict.lower_bound, verdict.optimal) == (True, bound, verdict.as_asked)
