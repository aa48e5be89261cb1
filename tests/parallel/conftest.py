import pytest

import etsp
from etsp.search.settings import Settings
from support.inputs import uniform
from support.solving import solve_with

BRANCHING = Settings(
    tables=False,
    parity_cuts=False,
    elimination_depth=0,
    one_tree_size=0,
    tour_share=0,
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
