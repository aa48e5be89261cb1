"""Whole solves in which nested cuts do the work, on inputs that the other cuts leave a gap on."""

import itertools

import numpy as np
import pytest

import etsp
from etsp.solver.cuts import families
from etsp.solver.cuts.records import KIND_CODES, NESTED, each_record
from etsp.solver.search.settings import Settings
from etsp.solver.tables.schedule import Tables
from support.certificates import Certificate, assert_certified, assert_the_referee_agrees
from support.inputs import uniform
from support.oracles import integer_program, matrix_of
from support.slices import stopping_after, tree_of
from support.solving import assert_optimal, solve_with

EARLY = Settings().changed(
    small_size=0,
    narrow_share=0,
    nested_round=0,
    fewest_nested=0,
    first_pairs=100,
    elimination_depth=0,
    planar_reach=1e3,
    spatial_reach=1e3,
)
ALONE = tuple(each for each in families.FAMILIES if each.name in ("subtours", "nested"))


def problem_of(seed, size):
    """In turn: plain, in space, coarsely rounded with many ties, and with duplicates."""
    points = uniform(size, seed)
    if seed % 4 == 1:
        return etsp.Problem(np.random.default_rng(seed).integers(0, 1000, (size, 3)), "EUC_3D")
    if seed % 4 == 3:
        points[: size // 8] = points[-(size // 8) :]
    return etsp.Problem(np.rint(points * (10**4, 0, 40, 100)[seed % 4]), "EUC_2D")


@pytest.fixture
def late_tables(monkeypatch):
    """They would otherwise close these inputs before there is a nested cut."""
    run = Tables.run_if_affordable

    def run_when_settled(tables, last):
        if tables._subproblem.relaxation.stock.is_settled:
            run(tables, last)

    monkeypatch.setattr(Tables, "run_if_affordable", run_when_settled)


@pytest.fixture
def found(monkeypatch):
    """The number of children of each nested cut that a search returns."""
    children, carry_out = [], families.Search.carry_out

    def counted(search, graph, known, instance):
        answer = carry_out(search, graph, known, instance)
        codes = [divmod(int(record[1]), KIND_CODES) for record in each_record(answer.records)]
        children.extend(count for count, kind in codes if kind == NESTED)
        return answer

    monkeypatch.setattr(families.Search, "carry_out", counted)
    return children


def test_the_optimum_is_that_of_an_integer_program(found, late_tables):
    pytest.importorskip("scipy")
    for seed in range(14):
        problem = problem_of(seed, 80)
        matrix = matrix_of(problem.points, problem.metric)
        optimum = integer_program(matrix, etsp.solve(problem).tour)
        for changes in (
            {},
            {"tables": False, "families": ALONE},
            {"first_order_work": 0},
            {"families": ALONE},
        ):
            result = solve_with(problem, EARLY.changed(**changes), seed=seed)
            assert_optimal(result, matrix, optimum)
    assert len(found) > 25


def test_both_checkers_accept_the_certificates(tmp_path, late_tables):
    kinds, path = set(), tmp_path / "proof"
    for seed in range(8):
        problem = problem_of(seed, 220)
        settings = EARLY.changed(tables=seed % 4 > 0)
        result = solve_with(problem, settings, seed=seed, certificate=path)
        assert_certified(problem, result, etsp.solve(problem).length, path)
        assert_the_referee_agrees(problem, path)
        kinds |= set(itertools.pairwise(Certificate(path).kinds))
    assert {("N", "T"), ("N", "Z")} <= kinds


def test_a_checkpoint_holds_the_nested_cuts_and_the_reserve(tmp_path):
    problem, path, reserves = problem_of(4, 220), tmp_path / "saved", 0
    options = {"checkpoint": path, "certificate": tmp_path / "proof"}
    for _ in range(50):
        with stopping_after(8):
            result = solve_with(problem, EARLY.changed(tables=False), **options)
        if result.status == "optimal":
            break
        for branch in tree_of(path)["work"]["branches"]:
            kinds = [record[1] % KIND_CODES for record in each_record(branch["cuts"])]
            reserves += NESTED in kinds and len(branch["rows"]) < len(kinds)
    assert reserves > 0
    assert result.status == "optimal"
    assert_certified(problem, result, etsp.solve(problem).length, tmp_path / "proof")


def test_they_close_a_gap_that_the_other_cuts_leave():
    plain = Settings().changed(small_size=0, narrow_share=0, tables=False, elimination_depth=0)
    branches = np.zeros(2)
    for seed in range(4):
        for k, first_round in enumerate([10**9, 0]):
            result = solve_with(problem_of(4 * seed, 350), plain.changed(nested_round=first_round))
            branches[k] += result.stats["branches"]
    assert branches[1] < branches[0] / 2
