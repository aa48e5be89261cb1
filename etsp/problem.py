"""A checked instance of the travelling salesman problem."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats
from ._metrics import find_metric
from .errors import InputError

LARGEST_COORDINATE = 1e150


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """Points and the metric that measures them. Immutable.

    Args:
        points: An n-by-d array-like of finite numbers, for any d of 1 or more. It is copied.
        metric: `"euclidean"` for true lengths, or one of TSPLIB's metrics.
        name: A label for output files.

    Raises:
        InputError: If the points or the metric cannot be used.
    """

    points: Floats
    metric: str
    name: str

    def __init__(self, points: ArrayLike, metric: str = "euclidean", *, name: str = "") -> None:
        found = find_metric(metric)
        array = _as_points(points, found.dimension or 1)
        if found.dimension not in (None, array.shape[1]):
            raise InputError(
                f"the metric {found.name} needs {found.dimension} coordinates for each point, "
                f"not {array.shape[1]}"
            )
        array.setflags(write=False)
        self.__dict__.update(points=array, metric=found.name, name=name)

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        count, dimension = self.points.shape
        label = f"{self.name!r}, " if self.name else ""
        return f"Problem({label}{count} points in {dimension}-D, {self.metric})"


def _as_points(points: ArrayLike, dimension_if_empty: int) -> Floats:
    try:
        array = np.asarray(points)
        if array.dtype.kind in "cmMV":
            raise InputError(f"coordinates must be real numbers, not {array.dtype}")
        array = np.array(array, dtype=np.float64, order="C")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(_name_bad_row(points)) from error
    if array.shape == (0,):
        array = array.reshape(0, dimension_if_empty)
    if array.ndim != 2 or array.shape[1] == 0:
        hint = "; for points on a line, use reshape(-1, 1)" if array.ndim == 1 else ""
        raise InputError(f"points must have the shape (n, d) with d >= 1, not {array.shape}{hint}")
    usable = np.abs(array) <= LARGEST_COORDINATE
    if not usable.all():
        row, column = np.argwhere(~usable)[0]
        value = array[row, column]
        cause = "NaN" if np.isnan(value) else "infinity" if np.isinf(value) else f"{value:g}"
        raise InputError(
            f"row {row} has {cause} in column {column}; coordinates must be finite and at most "
            f"{LARGEST_COORDINATE:g} in size"
        )
    return array


def _name_bad_row(points: object) -> str:
    """Say why something is not a table of numbers."""
    if hasattr(points, "__array__"):
        points = np.asarray(points).tolist()
    if isinstance(points, list | tuple):
        for index, row in enumerate(points):
            try:
                width = len(np.array(row, dtype=np.float64))
            except (TypeError, ValueError, OverflowError):
                return f"row {index} is not a list of numbers: {row!r:.80}"
            if width != len(points[0]):
                return f"row {index} has {width} coordinates, but row 0 has {len(points[0])}"
    hint = "; to load a file, use etsp.read" if isinstance(points, str) else ""
    return f"points must be an n-by-d array of numbers, not {type(points).__name__}{hint}"
