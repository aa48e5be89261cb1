"""pyconcorde's class around Concorde's library, and its result."""

import numbers
import os
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..api import solve
from ..errors import InputError
from ..io.reading import read
from ..problem import Problem
from ..result import Status
from ..support.arrays import Floats, Indices
from ..validation.kinds import Flag, Number, Whole
from ..validation.numbers import as_numbers


class ComputedTour(NamedTuple):
    tour: Indices
    optimal_value: float
    """The tour's length, which is proved optimal only if `success` is true."""
    success: bool
    found_tour: bool
    hit_timebound: bool


class TSPSolver:
    """Takes the place of `concorde.tsp.TSPSolver`."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    @classmethod
    def from_tspfile(cls, fname: str | os.PathLike[str]) -> "TSPSolver":
        return cls(read(fname))

    @classmethod
    def from_data(
        cls, xs: ArrayLike, ys: ArrayLike, norm: str, name: str | None = None
    ) -> "TSPSolver":
        """`norm` is a TSPLIB metric, which rounds as Concorde does, or `"euclidean"`."""
        return cls(problem_of_columns(xs, ys, norm, "" if name is None else name))

    def solve(
        self, time_bound: Number = -1, verbose: Flag = True, random_seed: Whole = 0
    ) -> ComputedTour:
        """A `time_bound` of 0 or less means none. Nothing is printed, whatever `verbose` is."""
        if not isinstance(time_bound, numbers.Real):
            raise InputError(f"time_bound must be a number, not {time_bound!r:.60}")
        if not isinstance(random_seed, numbers.Integral):
            raise InputError(f"random_seed must be an integer, not {random_seed!r:.60}")
        result = solve(
            self._problem,
            time_limit=time_bound if time_bound > 0 else None,
            seed=int(random_seed) % 2**64,
        )
        return ComputedTour(
            result.tour.astype(np.int32),
            float(result.length),
            result.status == Status.OPTIMAL,
            len(result.tour) == len(self._problem),
            result.status == Status.TIME_LIMIT,
        )

    def _axis(self, axis: int) -> Floats | None:
        points = self._problem.points
        return None if points is None or axis >= points.shape[1] else points[:, axis].copy()

    @property
    def x(self) -> Floats | None:
        return self._axis(0)

    @property
    def y(self) -> Floats | None:
        return self._axis(1)

    @property
    def z(self) -> Floats | None:
        return self._axis(2)

    def __str__(self) -> str:
        return f"TSPSolver with {len(self._problem)} nodes"


def problem_of_columns(xs: ArrayLike, ys: ArrayLike, norm: str, name: str = "") -> Problem:
    columns = [as_numbers(xs, "xs"), as_numbers(ys, "ys")]
    if columns[0].ndim != 1 or columns[0].shape != columns[1].shape:
        raise InputError(
            f"xs and ys must be lists of one length, not of shapes {columns[0].shape} and "
            f"{columns[1].shape}"
        )
    return Problem(np.column_stack(columns), norm, name=name)
