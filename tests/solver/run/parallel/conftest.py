from collections import Counter

import pytest

import etsp
from etsp.solver.cuts.families import FAMILIES
from etsp.solver.run import crew
from etsp.solver.run.parallel.workers import Workers
from etsp.solver.search.settings import Settings
from support.inputs import uniform
from support.solving import solve_with

BRANCHING = Settings().changed(
    tables=False,
    families=FAMILIES[:1],
    elimination_depth=0,
    small_size=0,
    tour_share=0,
    hurried_rounds=0,
    delegated_work=0,
)


@pytest.fixture(scope="session")
def hard():
    """A problem that the weakened search solves only by many branches, and its optimum."""
    problem = etsp.Problem(uniform(110, 3) * 10_000, "EUC_2D")
    return problem, etsp.solve(problem).length


@pytest.fixture
def branching():
    return lambda problem, **options: solve_with(problem, BRANCHING, **options)


@pytest.fixture
def shared_out(monkeypatch):
    """Makes the smallest part worth handing over, and counts what is, by its function's name."""
    counts, start = Counter(), Workers.start

    def counted(workers, function, *arguments):
        is_part = getattr(arguments[1], "func", None) is crew._on_the_instance
        task = arguments[1].args[0].func if is_part else function
        counts[task.__name__] += 1
        return start(workers, function, *arguments)

    monkeypatch.setattr(crew, "_LEAST_THREAD_WORK", 1)
    monkeypatch.setattr(crew, "_LEAST_PROCESS_WORK", 1)
    monkeypatch.setattr(Workers, "start", counted)
    return counts
