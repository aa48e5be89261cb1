"""Whole costs for the functions of etsp.theory."""

from numpy.typing import ArrayLike

from .._core.instance import Costs
from .._core.support import Context
from ..errors import InputError
from ..problem import Problem
from ..solver.instance.coordinates import coordinates_of, geometry_of_points
from ..solver.instance.matrix import geometry_of_matrix
from ..solver.instance.scale import Geometry
from ..support.memory import default_memory_limit
from ..variant import as_variant


def check_plain(problem: Problem) -> None:
    if not problem.symmetric or (problem._matrix and problem._matrix.missing is not None):
        raise InputError("the paper's theorems need distances that are symmetric and finite")


def costs_of(points: ArrayLike, distances: ArrayLike | None) -> tuple[Problem, Geometry, Costs]:
    problem = (
        Problem(points) if distances is None else Problem.from_matrix(distances, points=points)
    )
    if problem.points is None or not len(problem):
        raise InputError("there must be at least one point")
    if problem._matrix is None:
        geometry = geometry_of_points(*coordinates_of(problem))
    else:
        check_plain(problem)
        geometry, _ = geometry_of_matrix(problem._matrix, problem.points, as_variant(problem))
    if geometry.capped:
        raise InputError("the distances differ too much in size to be compared exactly in 64 bits")
    context = Context()
    context.limit_bytes(default_memory_limit())
    return problem, geometry, geometry.costs(context)
