"""A solve on a network of roads: the shortest ways before it, and the walk after it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ...problem import Problem, source_of
from ...result import Result
from ...sources.roads import Roads
from ...support.memory import threads_that_fit


def solve_on_roads(problem: Problem, threads: int, solve: Callable[[], Result]) -> Result:
    if threads == 1:
        _roads_of(problem).measure(map)
    else:
        pool = ThreadPoolExecutor(threads_that_fit(threads), "etsp")
        try:
            _roads_of(problem).measure(pool.map)
        finally:
            pool.shutdown(cancel_futures=True)
    try:
        return with_walk(problem, solve())
    except OSError as error:
        if hasattr(error, "result"):
            error.result = with_walk(problem, error.result)
        raise


def with_walk(problem: Problem, result: Result) -> Result:
    return replace(result, _ways=_roads_of(problem).ways_along(result.tour, not result._open))


def _roads_of(problem: Problem) -> Roads:
    roads = source_of(problem)
    assert isinstance(roads, Roads)
    return roads
