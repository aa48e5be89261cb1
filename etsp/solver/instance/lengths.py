"""The lengths of steps and tours, in the problem's own unit."""

import math

import numpy as np

from ..._core.support import Context
from ...problem import Problem
from ...support.arrays import Indices, Integers
from .coordinates import coordinates_of, geometry_of_points, unrounded_lengths


def steps_of(order: Indices | Integers, path: bool) -> Indices:
    """From each point to the next, and unless it is a path, back to the first."""
    steps = np.column_stack([order, np.roll(order, -1)]).astype(np.int32)
    return steps[:-1] if path or len(order) == 1 else steps


def step_lengths(problem: Problem, steps: Indices) -> list[float]:
    """They are integers where the distances are, and infinite where the matrix has no such step."""
    if problem._matrix is not None:
        matrix, where = problem._matrix, (steps[:, 0], steps[:, 1])
        lengths: list[float] = matrix.entries[where].tolist()
        if matrix.missing is not None:
            for step in np.flatnonzero(matrix.missing[where]):
                lengths[step] = math.inf
        return lengths
    if not len(steps):
        return []
    geometry = geometry_of_points(*coordinates_of(problem))
    if geometry.scale.exact:
        return list(geometry.costs(Context()).of_edges(steps).tolist())
    unrounded: list[float] = unrounded_lengths(geometry, steps).tolist()
    return unrounded


def total_length(problem: Problem, lengths: list[float]) -> float:
    matrix = problem._matrix
    whole = problem.metric.isupper() if matrix is None else matrix.entries.dtype.kind == "i"
    return sum(lengths) if whole else math.fsum(lengths)
