import itertools
import multiprocessing
import threading
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import etsp
from support.inputs import case, uniform
from support.oracles import held_karp
from support.solving import BY_BRANCHING, assert_optimal, near, solve_with


def test_threads_agree_with_held_karp():
    branches = 0
    for seed in range(150):
        problem, matrix = case(seed, range(9, 14))
        result = solve_with(problem, BY_BRANCHING, threads=3)
        assert_optimal(result, matrix, held_karp(matrix))
        branches += result.stats["branches"]
    assert branches > 20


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

    with Careless(2) as pool:
        result = branching(hard[0], executor=pool)
    assert (result.status, result.length, result.stats["branches_lost"] > 3) == (
        "optimal",
        hard[1],
        True,
    )


def test_a_branch_that_never_comes_back_is_never_closed(hard, branching):
    class Silent:
        def __init__(self):
            self.futures = []

        def submit(self, *_):
            self.futures.append(Future())
            return self.futures[-1]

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
