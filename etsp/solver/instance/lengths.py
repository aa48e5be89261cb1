"""The lengths of steps and tours, in the problem's own unit."""

import numpy as np

from ..._core.support import Context
from ...problem import Problem, source_of
from ...sources.points import Points
from ...sources.tables import Table
from ...support.arrays import Indices, Integers
from ...support.edges import tour_edges
from .coordinates import geometry_of_points, unrounded_lengths


def steps_of(order: Indices | Integers, path: bool) -> Indices:
    """From each point to the next, and unless it is a path, back to the first."""
    steps = tour_edges(order.astype(np.int32)) if len(order) else np.empty((0, 2), np.int32)
    return steps[:-1] if path or len(order) == 1 else steps


def step_lengths(problem: Problem, steps: Indices) -> list[float]:
    """They are integers where the distances are, and infinite where the matrix has no such step."""
    source = source_of(problem)
    if isinstance(source, Table):
        return source.lengths(steps)
    if not len(steps):
        return []
    assert isinstance(source, Points)
    geometry = geometry_of_points(source)
    if geometry.scale.exact:
        return list(geometry.costs(Context()).of_edges(steps).tolist())
    unrounded: list[float] = unrounded_lengths(geometry, steps).tolist()
    return unrounded


def tour_length(problem: Problem, order: Indices, path: bool) -> float:
    return source_of(problem).total(step_lengths(problem, steps_of(order, path)))
