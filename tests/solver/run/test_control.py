"""Limits, goals and callbacks. Every early stop leaves a tour and a valid bound."""

import itertools
import math
import signal
import threading

import numpy as np
import pytest

import etsp
from etsp._core.support import Context
from etsp.solver.recursive import method as recursive
from etsp.solver.search.settings import Settings
from etsp.support.memory import _containers, default_memory_limit
from support.inputs import case, uniform
from support.oracles import held_karp, matrix_of
from support.solving import (
    AFTER_AN_OPENING,
    BY_TABLES,
    HANDED_OVER,
    WITH_TINY_TABLES,
    assert_optimal,
    assert_valid,
    near,
    solve_with,
)

POINTS = uniform(300)


@pytest.fixture(scope="module")
def known():
    return matrix_of(POINTS), etsp.solve(POINTS).length


@pytest.mark.parametrize("seconds", [0, 0.001, 0.005, 0.02])
def test_a_time_limit(known, seconds):
    result = etsp.solve(POINTS, time_limit=seconds)
    assert result.status == "time_limit" or (seconds and result.status == "optimal")
    assert_valid(result, *known)


def test_a_time_limit_on_many_points():
    result = etsp.solve(uniform(20_000), time_limit=2)
    assert result.status == "time_limit"
    assert len(np.unique(result.tour)) == 20_000
    assert 0 < result.lower_bound < 0.71 * math.sqrt(20_000) < result.length


def test_a_memory_limit(known):
    statuses = set()
    for limit in (1, 10**5, 10**6, 2 * 10**6, 3 * 10**6, 10**9):
        result = etsp.solve(POINTS, memory_limit=limit)
        assert_valid(result, *known)
        statuses.add(result.status)
    assert statuses == {"memory_limit", "optimal"}


def test_tables_that_do_not_fit_lead_to_branching():
    problem = etsp.Problem(uniform(40) * 1000, "EUC_2D")
    settings = BY_TABLES.changed(most_rounds=1, elimination_depth=0)
    result = solve_with(problem, settings, memory_limit=500_000)
    assert (result.status, result.length) == ("optimal", etsp.solve(problem).length)
    assert result.stats["branches"]
    assert result.stats["tables_out_of_memory"]


def test_the_default_memory_limit_heeds_the_container(tmp_path):
    (tmp_path / "own").write_text("0::/jobs/mine\n")
    (tmp_path / "jobs" / "mine").mkdir(parents=True)
    (tmp_path / "jobs" / "mine" / "memory.max").write_text("max\n")
    (tmp_path / "jobs" / "memory.max").write_text("12345\n")
    assert _containers(tmp_path, tmp_path / "own") == [12345]
    assert default_memory_limit() > 2**24


@pytest.mark.parametrize("gap", [0.5, 0.02, 0.002])
def test_a_gap(known, gap):
    result = etsp.solve(POINTS, gap=gap)
    assert result.status == "gap_limit" or (gap < 0.01 and result.status == "optimal")
    assert result.gap <= gap
    assert_valid(result, *known)


@pytest.mark.parametrize("method", ["auto", "recursive"])
def test_a_cutoff_is_strict(method):
    for seed in range(150):
        problem, matrix = case(seed, range(2, 12))
        optimum = held_karp(matrix)
        step = 1 if isinstance(optimum, int) else 1e-7 * optimum + 1e-9
        assert_optimal(etsp.solve(problem, cutoff=optimum + step, method=method), matrix, optimum)
        for cutoff in (optimum - step * (step != 1), optimum / 2 - 1):
            result = etsp.solve(problem, cutoff=cutoff, method=method)
            assert (result.status, result.lower_bound >= cutoff) == ("cutoff", True)
            assert_valid(result, matrix, optimum)


def test_an_initial_tour_is_the_least_that_comes_back(known):
    best = etsp.solve(POINTS).tour
    for start in (np.roll(best, 7)[::-1], [*best, best[0]]):
        assert etsp.solve(POINTS, initial_tour=start, time_limit=0).length == near(known[1])
    assert_optimal(etsp.solve(POINTS, initial_tour=range(300)), *known)
    path = etsp.solve_path(POINTS, start=3)
    assert (
        etsp.solve_path(POINTS, start=3, initial_tour=path.tour, time_limit=0).length == path.length
    )
    twins = np.repeat(POINTS[:20], 2, axis=0)
    assert etsp.solve(twins, initial_tour=range(40)).length == near(etsp.solve(POINTS[:20]).length)


def test_progress_only_improves_and_ends_at_the_result(known):
    seen = []
    result = etsp.solve(POINTS, progress=seen.append)
    assert len({report.phase for report in seen}) > 2
    for before, after in itertools.pairwise(seen):
        assert before.lower_bound <= after.lower_bound <= known[1] + 1e-9
        assert before.length >= after.length - 1e-9
        assert before.seconds <= after.seconds
    assert (seen[-1].length, seen[-1].gap) == (result.length, 0)
    assert result.tour.tolist() == etsp.solve(POINTS).tour.tolist()


@pytest.mark.parametrize("calls", [1, 3, 6])
def test_progress_can_stop_the_run_or_raise(known, calls):
    count = itertools.count(1)
    result = etsp.solve(POINTS, progress=lambda _: next(count) == calls)
    assert (result.status, next(count)) == ("stopped", calls + 1)
    assert_valid(result, *known)
    for error in (ZeroDivisionError("mine"), MemoryError("mine")):
        count = itertools.count(1)

        def fail(_, count=count, error=error):
            if next(count) == calls:
                raise error

        with pytest.raises(type(error), match="mine"):
            etsp.solve(POINTS, progress=fail)


def test_progress_is_called_from_within_long_steps():
    seen = []

    def stop_at_a_repeat(report):
        seen.append((report.length, report.lower_bound))
        return len(seen) > 3 and seen[-1] == seen[-3]

    assert etsp.solve(uniform(30_000), progress=stop_at_a_repeat).status == "stopped"


@pytest.mark.parametrize(("size", "method"), [(5000, "auto"), (300, "recursive")])
def test_ctrl_c_raises_and_leaves_the_library_usable(size, method):
    timer = threading.Timer(0.4, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        etsp.solve(uniform(size), method=method, time_limit=60)
    timer.join()
    assert etsp.solve(uniform(50)).status == "optimal"


@pytest.mark.parametrize(
    "how",
    [
        {"settings": Settings()},
        {"settings": HANDED_OVER},
        {
            "settings": Settings().changed(small_size=0),
            "fixed": [(0, 1)],
            "forbidden": [(2, 3)],
            "ends": (None, 4),
        },
        {"settings": WITH_TINY_TABLES},
        {"settings": AFTER_AN_OPENING},
        {"settings": recursive.Settings(breadth=1)},
    ],
)
def test_each_failing_allocation_gives_a_status_and_no_leak(how):
    problem = case(10, [11])[0]
    contexts = []

    def solve_failing_at(number):
        def make_context(*arguments):
            contexts[:] = [Context(*arguments)]
            contexts[0].fail_allocation(number)
            return contexts[0]

        return solve_with(problem, make_context=make_context, **how)

    optimum, total = solve_failing_at(-1).length, contexts[0].allocations
    statuses = set()
    for number in range(total):
        result = solve_failing_at(number)
        assert result.lower_bound <= optimum + 1e-9 <= result.length + 2e-9
        assert result.status == "memory_limit" or result.length == near(optimum)
        assert contexts[0].bytes == 0
        statuses.add(result.status)
    assert "memory_limit" in statuses
