import itertools
import multiprocessing
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import pytest

import etsp
from etsp.solver.bound.relaxation import Relaxation
from etsp.solver.bound.subproblem import Subproblem
from etsp.solver.cuts.families import Search
from etsp.solver.cuts.records import each_record
from etsp.solver.cuts.searchers import Searchers
from etsp.solver.run import crew
from etsp.solver.tables.runs import Runs
from etsp.support.edges import without
from support.inputs import case, uniform
from support.oracles import held_karp
from support.solving import (
    BY_BRANCHING,
    BY_CUTS,
    BY_TABLES,
    SHARING,
    assert_optimal,
    families_with,
    near,
    solve_with,
)


class Silent:
    def __init__(self):
        self.futures = []

    def submit(self, *_):
        self.futures.append(Future())
        return self.futures[-1]


class Eliminating:
    """Runs each task at once, with edge elimination whether or not the caller has it."""

    def submit(self, function, blueprint, task, *arguments):
        task = replace(task, settings=task.settings.changed(elimination_depth=3))
        future = Future()
        future.set_result(function(blueprint, task, *arguments))
        return future


def test_threads_agree_with_held_karp():
    branches = 0
    for seed in range(150):
        problem, matrix = case(seed, range(9, 14))
        result = solve_with(problem, BY_BRANCHING, threads=3, certified=seed % 2)
        assert_optimal(result, matrix, held_karp(matrix))
        branches += result.stats["branches"]
    assert branches > 20


def test_steps_that_are_shared_out_agree_with_held_karp(shared_out):
    """Our own threads share out more than the caller's executor does."""
    with ThreadPoolExecutor(2) as executor:
        for seed in range(400):
            problem, matrix = case(seed, range(10, 15))
            workers = {"executor": executor} if seed % 3 else {"threads": 3}
            result = solve_with(problem, SHARING, certified=seed % 2, **workers)
            assert_optimal(result, matrix, held_karp(matrix))
    wanted = "_blend", "_eliminate", "_search_elsewhere", "work_on_tables", "work_on_tours"
    assert all(shared_out[name] >= 5 for name in wanted), shared_out


def test_the_root_drops_the_edges_that_a_worker_eliminated(monkeypatch):
    keep_only, dropped = Subproblem.keep_only, []

    def watched(subproblem, edges, steps):
        dropped.append(len(without(subproblem.relaxation.ends, edges)))
        keep_only(subproblem, edges, steps)

    monkeypatch.setattr(Subproblem, "keep_only", watched)
    settings = BY_TABLES.changed(
        first_states=1,
        elimination_depth=0,
        elimination_weight=0,
        delegated_pass=0,
        raced_weight=0,
        hurried_rounds=0,
        most_states=1,
    )
    for seed in range(100):
        problem, matrix = case(seed, range(10, 15))
        result = solve_with(problem, settings, executor=Eliminating(), certified=seed % 3)
        assert_optimal(result, matrix, held_karp(matrix))
    assert sum(map(bool, dropped)) >= 20


def test_a_workers_proof_ends_the_callers_run_of_the_tables(monkeypatch):
    run, caller, broken_off = Runs.run, threading.current_thread(), []

    def slower_here(runs, *arguments):
        if threading.current_thread() is caller:
            broken_off.append(runs)
            for _ in range(10):
                time.sleep(0.01)
                runs._subproblem.run.context.check()
            broken_off.pop()
        run(runs, *arguments)

    monkeypatch.setattr(Runs, "run", slower_here)
    settings = BY_TABLES.changed(delegated_pass=0, raced_weight=0)
    for seed in range(30):
        problem, matrix = case(seed, range(10, 15))
        result = solve_with(problem, settings, threads=2, certified=seed % 2)
        assert_optimal(result, matrix, held_karp(matrix))
    assert len(broken_off) >= 3


def test_a_part_that_a_worker_never_returns_is_done_by_the_caller(shared_out, monkeypatch):
    monkeypatch.setattr(crew, "_PATIENCE", 0.01)
    problem = etsp.Problem(uniform(60))
    families = families_with("dominoes", first_round=0, share=100, share_if_suited=100)
    settings = BY_CUTS.changed(families=families, delegated_work=10**18)
    result = solve_with(problem, settings, executor=Silent(), time_limit=20)
    assert (result.status, result.length) == ("optimal", near(etsp.solve(problem).length))
    assert shared_out["_search_elsewhere"]


def test_cuts_that_come_a_round_late_are_added(shared_out, monkeypatch):
    take_errand, add_cuts, late, added = Searchers._take_errand, Relaxation.add_cuts, [], set()

    def taken(searchers, waits):
        finds = take_errand(searchers, waits)
        late.extend(cut.tobytes() for each in finds.values() for cut in each_record(each.records))
        return finds

    def watched(relaxation, records, *more):
        added.update(cut.tobytes() for cut in each_record(records))
        return add_cuts(relaxation, records, *more)

    monkeypatch.setattr(Searchers, "_take_errand", taken)
    monkeypatch.setattr(Relaxation, "add_cuts", watched)
    families = families_with("dominoes", first_round=0, share=100, share_if_suited=100)
    for seed in range(3):
        problem = etsp.Problem(uniform(150, seed))
        result = solve_with(problem, BY_CUTS.changed(families=families), threads=2)
        assert (result.status, result.length) == ("optimal", near(etsp.solve(problem).length))
    assert late
    assert set(late) <= added


def test_the_searches_that_a_failing_thread_took_are_done_by_the_caller(shared_out, monkeypatch):
    carry_out, caller, failed = Search.carry_out, threading.current_thread(), []

    def failing_elsewhere(search, *arguments):
        if threading.current_thread() is not caller:
            failed.append(search)
            raise MemoryError
        time.sleep(0.002)
        return carry_out(search, *arguments)

    problem = etsp.Problem(uniform(100))
    optimum = etsp.solve(problem).length
    monkeypatch.setattr(Search, "carry_out", failing_elsewhere)
    result = solve_with(problem, BY_CUTS, threads=2)
    assert (result.status, result.length) == ("optimal", near(optimum))
    assert failed


def test_threads_give_the_same_length_and_all_end(hard, branching):
    before = threading.active_count()
    result = branching(hard[0], threads=2)
    assert (result.status, result.length, result.stats["branches"] > 10) == (
        "optimal",
        hard[1],
        True,
    )
    assert etsp.solve_path(uniform(500), threads=2).length == near(
        etsp.solve_path(uniform(500)).length
    )
    assert branching(etsp.Problem(uniform(900)), threads=2, time_limit=1.5).status == "time_limit"
    assert threading.active_count() == before


def test_a_process_pool_takes_the_branches(hard, branching):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        result = branching(hard[0], executor=pool)
    assert (result.status, result.length, result.stats["branches_lost"]) == ("optimal", hard[1], 0)


def test_a_lost_branch_is_solved_by_the_caller(hard, branching):
    class Careless(ThreadPoolExecutor):
        fates = itertools.cycle(["run", "fail", "refuse", "cancel"])

        def submit(self, *arguments):
            fate, future = next(self.fates), Future()
            if fate == "refuse":
                raise RuntimeError("shut down")
            future.cancel() if fate == "cancel" else future.set_exception(OSError("lost"))
            return super().submit(*arguments) if fate == "run" else future

    with Careless(2) as pool, pytest.warns(RuntimeWarning, match="lost a task") as caught:
        result = branching(hard[0], executor=pool)
    assert len(caught) == 1
    assert (result.status, result.length, result.stats["branches_lost"] > 3) == (
        "optimal",
        hard[1],
        True,
    )


def test_a_branch_that_never_comes_back_is_never_closed(hard, branching):
    silent = Silent()
    result = branching(hard[0], executor=silent, time_limit=1)
    assert result.status == "time_limit"
    assert result.lower_bound < hard[1] <= result.length
    assert silent.futures
    assert all(future.cancelled() for future in silent.futures)


@pytest.mark.parametrize(
    "options", [{"threads": 0}, {"threads": 1.5}, {"executor": "tcp://somewhere"}]
)
def test_bad_workers_are_named(options):
    with pytest.raises(etsp.InputError, match=next(iter(options))):
        etsp.solve(uniform(5), **options)
