"""Whole costs for the functions of etsp.theory."""

from numpy.typing import ArrayLike

from .._core.instance import Costs
from .._core.support import Context
from ..errors import InputError
from ..problem import Problem, source_of
from ..solver.instance.building import geometry_of
from ..solver.instance.geometry import Geometry
from ..solver.instance.reductions.chain import Question
from ..sources.tables import Table
from ..support.memory import default_memory_limit
from ..variant import as_variant


def check_plain(problem: Problem) -> None:
    source = source_of(problem)
    if not source.symmetric or (isinstance(source, Table) and source.missing_steps):
        raise InputError("the paper's theorems need distances that are symmetric and finite")


def costs_of(points: ArrayLike, distances: ArrayLike | None) -> tuple[Problem, Geometry, Costs]:
    problem = (
        Problem(points) if distances is None else Problem.from_matrix(distances, points=points)
    )
    if problem.points is None or not len(problem):
        raise InputError("there must be at least one point")
    check_plain(problem)
    geometry = geometry_of(Context(), Question(source_of(problem), as_variant(problem)))
    if geometry.capped:
        raise InputError("the distances differ too much in size to be compared exactly in 64 bits")
    context = Context()
    context.limit_bytes(default_memory_limit())
    return problem, geometry, geometry.costs(context)
