"""A problem as Concorde or LKH reads it, with the same shortest tours."""

from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..io.formats.tsplib_writing import format_problem
from ..problem import Problem, source_of
from ..solver.instance.lengths import step_lengths
from ..sources.checking import check_matrix_size
from ..support.arrays import Integers, Matrix

_LARGEST = 2**31 - 1
"""Both keep a distance in 32 bits."""
_UNKNOWN_TO_CONCORDE = "MAN_3D", "MAX_3D"


class Converted(NamedTuple):
    text: str
    """In TSPLIB's format."""
    excess: int = 0
    """How much longer the shortest tour is in it."""
    note: str = ""


def for_lkh(problem: Problem) -> Converted:
    """Raises `InputError`, with the reason why it cannot be run."""
    _check_distances(problem)
    return Converted(format_problem(problem))


def for_concorde(problem: Problem) -> Converted:
    """Raises `InputError`, with the reason why it cannot be run."""
    _check_distances(problem)
    if len(problem.fixed_edges):
        raise InputError("it takes no fixed edges")
    if problem.metric in _UNKNOWN_TO_CONCORDE:
        check_matrix_size(len(problem))
        as_matrix = Problem.from_matrix(matrix_of(problem))
        return for_concorde(as_matrix)._replace(note="as a matrix")
    if problem.distances is None or problem.symmetric:
        return Converted(format_problem(problem))
    return _with_each_point_twice(problem.distances.astype(np.int64))


def matrix_of(problem: Problem) -> Matrix:
    size = len(problem)
    pairs = np.argwhere(np.ones((size, size))).astype(np.int32, order="C")
    matrix: Matrix = np.reshape(step_lengths(problem, pairs), (size, size))
    np.fill_diagonal(matrix, 0)
    return matrix


def _check_distances(problem: Problem) -> None:
    """Rounding them would make another problem, and its time would not compare."""
    matrix = problem.distances
    if matrix is None and not source_of(problem).whole:
        raise InputError("it needs whole distances, and these are true lengths")
    if matrix is None:
        return
    if np.isinf(matrix).any():
        raise InputError("it needs a distance for every pair")
    if (matrix % 1).any():
        raise InputError("it needs whole distances")
    if matrix.max(initial=0) > _LARGEST or matrix.min(initial=0) < -_LARGEST:
        raise InputError("a distance does not fit in its 32 bits")


def _with_each_point_twice(matrix: Integers) -> Converted:
    """The symmetric form of Jonker and Volgenant (1983).

    Point i is left from i and entered at its copy n + i, and the edge between those is free. Every
    other edge costs a `toll` more than its step, and one between two points or two copies costs two
    tolls. A tour pays n tolls if it alternates and has all free edges, and more in any other case.
    A toll is longer than some tour, so the shortest tour pays n.
    """
    size = len(matrix)
    check_matrix_size(2 * size)
    lowest = int(matrix.min())
    steps = matrix - lowest
    toll = int(np.roll(steps, -1, axis=1).trace()) + 1
    if (size + 1) * toll + int(steps.max()) > _LARGEST:
        raise InputError("the tours of its symmetric form do not fit in its 32 bits")
    across = steps + toll
    np.fill_diagonal(across, 0)
    within = np.full((size, size), 2 * toll)
    doubled = Problem.from_matrix(np.block([[within, across], [across.T, within]]))
    return Converted(format_problem(doubled), size * (toll - lowest), f"as {2 * size} points")
