"""Every way in which a run can end has a certificate that shows what its result claims."""

import errno
import math
import os
from collections import Counter
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest

import etsp
from etsp.solver.search.settings import Settings
from etsp.validation import limits
from support.awkward import certify
from support.certificates import Certificate, assert_certified, assert_the_referee_agrees
from support.inputs import case, data_file, uniform
from support.oracles import held_karp
from support.slices import interrupted_at, stopping_after
from support.solving import BY_BRANCHING, BY_CUTS, solve_with

pytestmark = pytest.mark.usefixtures("command")  # For its empty folder.


@pytest.mark.parametrize("block", range(2))
def test_awkward_inputs_agree_with_an_oracle(block):
    """scripts/many_certificates.py runs 100,000 of these."""
    statuses = Counter()
    for seed in range(300 * block, 300 * block + 300):
        if solved := certify(seed, Path()):
            assert_certified(*solved, "proof")
            assert_the_referee_agrees(solved[0], Path("proof"))
            statuses[solved[1].status] += 1
    assert statuses.keys() == {"optimal", "infeasible", "cutoff", "gap_limit", "stopped"}


@pytest.mark.parametrize(
    ("name", "optimum"), [("tsplib/att532.tsp", 27686), ("atsp/ftv70.atsp", 1950)]
)
def test_real_files(name, optimum):
    etsp.solve(etsp.read(data_file(name)), certificate="c")
    verdict = etsp.verify(data_file(name), "c")
    assert (verdict.valid, verdict.length, verdict.lower_bound) == (True, optimum, optimum)


def test_the_tolerance_and_the_conditions_are_stated():
    points = uniform(30)
    result = etsp.solve(points, certificate="c")
    verdict = etsp.verify(points, "c")
    assert verdict.length == pytest.approx(result.length, rel=1e-14)
    assert (0 < verdict.gap < 1e-9, verdict.conditions) == (True, {})
    options = {"fixed_edges": [(5, 4)], "forbidden_edges": [(0, 1)], "metric": "MAN_2D"}
    etsp.solve_path(points * 100, 0, certificate="c", **options)
    assert etsp.verify(points * 100, "c").conditions == options | {
        "fixed_edges": [(4, 5)],
        "path": (0, None),
    }


@pytest.mark.parametrize("metric", ["euclidean", "great_circle", "GEO", "ATT", "MAX_2D"])
def test_a_large_run_that_stops_early_is_certified_by_a_one_tree(metric):
    points = uniform(4000) * (80 if metric[0] in "gG" else 8000)
    points[:200] = points[200:400]
    problem = etsp.Problem(points, metric)
    options = {"start": 7, "fixed_edges": [(1, 3999), (1, 2)]} if metric == "ATT" else {}
    solve = etsp.solve_path if options else etsp.solve
    result = solve(problem, certificate="c", progress=lambda now: now.gap < 0.5, **options)
    assert assert_certified(problem, result, result.length, "c").gap < 0.5
    certificate = Certificate(Path("c"))
    assert certificate.kinds == "QKZ"
    heights = certificate.records[1][1][3]
    heights[np.argsort(heights)[len(heights) // 2]] += 1
    assert "lighter" in etsp.verify(problem, certificate.write(Path("c"))).reason


@pytest.mark.parametrize(
    "points", [np.empty((0, 2)), [[1, 1]], [[1, 1]] * 5, uniform(20_000, 0, 1) * [3, 4]]
)
@pytest.mark.parametrize("solve", [etsp.solve, etsp.solve_path])
def test_no_points_one_place_and_a_long_line(points, solve):
    result = solve(points, certificate="c")
    assert assert_certified(etsp.Problem(points), result, result.length, "c").gap < 1e-9


@pytest.mark.parametrize("metric", ["euclidean", "great_circle"])
def test_merged_twins_add_nothing_to_the_tolerance(metric):
    problem = etsp.Problem(np.tile(uniform(4), (1000, 1)), metric)
    etsp.solve(problem, certificate="proof")
    assert 0 < etsp.verify(problem, "proof").gap < 1e-9


def test_limits_that_leave_no_time_or_room():
    matrix = np.random.default_rng(0).integers(0, 100, (1300, 1300))
    for problem, limit in (
        (etsp.Problem.from_matrix(matrix), {"time_limit": 0}),
        (etsp.Problem(uniform(3000)), {"time_limit": 0}),
        (etsp.Problem(uniform(500)), {"memory_limit": 1}),
    ):
        result = etsp.solve(problem, certificate="c", **limit)
        assert result.status == next(iter(limit))
        assert_certified(problem, result, result.length, "c")


def test_the_recursive_method_and_a_first_tour():
    problem, matrix = case(0, [12])
    for options in ({"method": "recursive"}, {"initial_tour": range(12)}, {"trace": True}):
        result = etsp.solve(problem, certificate="c", **options)
        assert assert_certified(problem, result, held_karp(matrix), "c").gap < 1e-9


def test_the_same_seed_writes_the_same_file():
    problem = etsp.Problem(uniform(25, 1))
    for name in "ab":
        assert solve_with(problem, BY_BRANCHING, certificate=name).stats["branches"]
    assert Path("a").read_bytes() == Path("b").read_bytes()


class Forgetful:
    """It does each task, and every other result is lost."""

    tasks = 0

    def submit(self, function, *arguments):
        future, outcome, self.tasks = Future(), function(*arguments), self.tasks + 1
        future.set_result(outcome) if self.tasks % 2 else future.set_exception(OSError("gone"))
        return future


@pytest.mark.filterwarnings("ignore:etsp does the work")
def test_other_processes_and_lost_branches():
    problem = etsp.Problem(uniform(25, 1))
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for executor in (pool, Forgetful()):
            result = solve_with(problem, BY_BRANCHING, executor=executor, certified=True)
            assert (result.status, result.stats["branches"] > 2) == ("optimal", True)
    assert result.stats["branches_lost"]


class TestResuming:
    PROBLEM = etsp.Problem(np.rint(uniform(25, 1) * 1000), "EUC_2D")

    def run(self, pauses=math.inf, problem=PROBLEM, settings=BY_BRANCHING, **options):
        with stopping_after(pauses):
            return solve_with(problem, settings, checkpoint="saved", **options)

    def test_each_run_certifies_all_that_the_earlier_ones_proved(self):
        bounds = []
        while (result := self.run(9, certified=True)).status != "optimal":
            bounds.append(result.lower_bound)
        assert bounds == sorted(bounds)
        assert len(bounds) > 3
        assert len(set(bounds)) > 1
        assert self.run(0, certified=True).status == "optimal"

    def test_ctrl_c_at_any_line_loses_no_reason(self):
        files = "ledger.py", "frontier.py", "branching.py", "subproblem.py", "thinning.py"
        for seed in range(40):
            problem, matrix = case(seed, range(10, 14))
            Path("saved").unlink(missing_ok=True)
            for line in np.random.default_rng(seed).integers(0, 600, 3):
                with interrupted_at(line, files):
                    self.run(problem=problem, certificate="c")
            result = self.run(problem=problem, certificate="c")
            assert assert_certified(problem, result, held_karp(matrix), "c").gap < 1e-9

    def test_a_run_without_the_flag_keeps_the_reasons(self):
        self.run(9, certified=True)
        assert self.run().status == self.run(0, certified=True).status == "optimal"

    def test_a_cutoff_may_rise(self):
        optimum = etsp.solve(self.PROBLEM).length
        assert self.run(cutoff=optimum - 20, certified=True).status == "cutoff"
        assert self.run(0, certified=True).lower_bound == optimum - 20
        assert self.run(certified=True).lower_bound == optimum

    def test_a_search_that_began_without_reasons_is_not_thrown_away(self):
        self.run(9)
        before = Path("saved").read_bytes()
        with pytest.raises(etsp.InputError, match="began without one"):
            self.run(certificate="c")
        assert Path("saved").read_bytes() == before
        assert self.run().status == self.run(certified=True).status == "optimal"

    def test_leaps_that_an_earlier_run_forbade(self):
        problem = etsp.Problem(np.argwhere(np.ones((16, 3))) * [1, 5])
        for _ in range(2):
            assert self.run(problem=problem, settings=BY_CUTS, certificate="c").status == "optimal"
            assert etsp.verify(problem, "c").gap < 1e-9
            assert len(Certificate(Path("c")).records[0][1][6])


def test_the_reasons_count_towards_the_memory_limit(monkeypatch):
    monkeypatch.setattr("etsp.solver.run.proof.log.Trail.bytes", 10**8)
    problem = etsp.Problem(uniform(25, 1))
    result = solve_with(problem, BY_BRANCHING, memory_limit=5e8, certified=True)
    assert (result.status, result.stats["branches"] > 0) == ("memory_limit", True)


def test_what_cannot_be_written_is_refused_first(monkeypatch):
    monkeypatch.setattr(limits, "MOST_CERTIFIED_EDGES", 1)
    edges = {"fixed_edges": [(0, 1)], "forbidden_edges": [(1, 2)]}
    for options, error in (
        ({"certificate": "c", **edges}, etsp.InputError),
        ({"certificate": "absent/c"}, FileNotFoundError),
        ({"certificate": "."}, IsADirectoryError),
        ({"certificate": "c", "checkpoint": "./c"}, etsp.InputError),
    ):
        with pytest.raises(error):
            etsp.solve(uniform(9), progress=pytest.fail, **options)
    assert not os.listdir()


def test_a_full_disk_loses_neither_the_result_nor_the_old_file(monkeypatch, command):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    np.save("p.npy", uniform(9))
    Path("c").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space") as caught:
        solve_with(etsp.Problem(uniform(9)), Settings(), certificate="c")
    code, output, errors = command("solve p.npy --certificate c")
    assert (caught.value.result.status, Path("c").read_text()) == ("optimal", "old")
    assert (code, "optimal" in output, "c: No space" in errors) == (2, True, True)
