"""Whole costs for the functions of etsp.theory."""

from numpy.typing import ArrayLike

from .._core.instance import Costs
from .._core.support import Context
from ..errors import InputError
from ..instance.coordinates import geometry_of_points
from ..instance.matrix import geometry_of_matrix
from ..instance.scale import Geometry
from ..problem import Problem
from ..support.memory import default_memory_limit
from ..validation.metrics import METRICS


def costs_of(points: ArrayLike, distances: ArrayLike | None) -> tuple[Problem, Geometry, Costs]:
    problem = (
        Problem(points) if distances is None else Problem.from_matrix(distances, points=points)
    )
    if problem.points is None or not len(problem):
        raise InputError("there must be at least one point")
    if problem.distances is None:
        geometry = geometry_of_points(problem.points, METRICS["euclidean"])
    else:
        geometry = geometry_of_matrix(problem.distances, problem.points, 0)
    if geometry.capped:
        raise InputError("the distances differ too much in size to be compared exactly in 64 bits")
    context = Context()
    context.limit_bytes(default_memory_limit())
    return problem, geometry, Costs(context, geometry.rule, geometry.numbers)
