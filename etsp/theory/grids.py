"""The instances behind the lower bound of Theorem 7."""

import numpy as np
from numpy.typing import ArrayLike

from ..api import solve
from ..errors import InputError
from ..result import Status
from ..support.arrays import Integers
from ..validation.kinds import Method, Number
from ..validation.points import as_points

_LARGEST_COORDINATE = 2**50


def grid_instance(cells: ArrayLike) -> Integers:
    """The points of an induced grid graph: the indices of the true cells of an array."""
    try:
        array = np.asarray(cells)
    except ValueError as error:
        raise InputError("cells must be a rectangular array") from error
    if array.ndim == 0 or array.dtype.kind not in "biu":
        raise InputError("cells must be an array of booleans or integers")
    return np.argwhere(array).astype(np.int64)


def hamiltonian_cycle(
    points: ArrayLike, *, method: Method = "auto", time_limit: Number | None = None
) -> Integers | None:
    """A Hamiltonian cycle of the grid graph on distinct integer points, or `None` if it has none.

    The graph joins the points at distance 1. Every other pair is at least sqrt(2) apart, so n
    points have a tour of length n exactly when the graph is Hamiltonian. The solver decides that.

    Raises:
        TimeoutError: If the time limit leaves it undecided.
        MemoryError: If the memory limit does.
    """
    array = as_points(points)
    off_grid = np.flatnonzero(
        ((array != np.round(array)) | (np.abs(array) > _LARGEST_COORDINATE)).any(axis=1)
    )
    if len(off_grid):
        raise InputError(f"row {off_grid[0]} is not a point of the integer grid")
    firsts = np.unique(array, axis=0, return_index=True)[1]
    if len(firsts) < len(array):
        raise InputError(
            f"row {np.setdiff1d(np.arange(len(array)), firsts)[0]} repeats an earlier point"
        )
    # A step of length 1 changes the parity of the coordinates' sum, so a cycle alternates.
    odd = (array % 2).sum(axis=1) % 2
    if len(array) < 3 or 2 * odd.sum() != len(array):
        return None
    cutoff = len(array) + 0.2
    result = solve(array, method=method, cutoff=cutoff, time_limit=time_limit)
    if result.length < cutoff:
        return result.tour
    if result.status == Status.CUTOFF:
        return None
    error = TimeoutError if result.status == Status.TIME_LIMIT else MemoryError
    raise error(f"undecided: the solver stopped with the status {result.status}")
