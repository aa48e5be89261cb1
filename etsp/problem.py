"""A checked instance of the travelling salesman problem."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .support.arrays import Floats, Indices, Matrix
from .validation.columns import frame_to_points
from .validation.metrics import EXPLICIT, check_points, find_metric
from .validation.values import as_edges, as_matrix, as_points

Edges = ArrayLike | Iterable[tuple[int, int]]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """Points and the metric that measures them, or a matrix of distances. Immutable.

    Args:
        points: An n-by-d array-like of finite numbers, or a DataFrame. It is copied.
        metric: `"euclidean"` for true lengths, `"great_circle"`, or one of TSPLIB's metrics.
        name: A label for the whole problem.
        labels: A name or id for each point, which output files repeat.
        fixed_edges: Pairs of indices that every tour must join.

    Attributes:
        points: The coordinates, or `None` for a matrix without them.
        distances: The square matrix, or `None` where a metric gives the distances.
        metric: The metric's name; `"EXPLICIT"` for a matrix.
        labels: A string for each point, or `None`.

    Raises:
        InputError: If an argument cannot be used.
    """

    points: Floats | None
    distances: Matrix | None
    metric: str
    name: str
    labels: tuple[str, ...] | None
    fixed_edges: Indices

    def __init__(
        self,
        points: ArrayLike,
        metric: str = "euclidean",
        *,
        name: str = "",
        labels: Iterable[object] | None = None,
        fixed_edges: Edges | None = None,
    ) -> None:
        found = find_metric(metric)
        points, own_labels = frame_to_points(points)
        array = as_points(points, found.dimension or 1)
        check_points(found, array)
        self._fill(
            array, None, found.name, name, own_labels if labels is None else labels, fixed_edges
        )

    @classmethod
    def from_matrix(
        cls,
        distances: ArrayLike,
        *,
        points: ArrayLike | None = None,
        name: str = "",
        labels: Iterable[object] | None = None,
        fixed_edges: Edges | None = None,
    ) -> "Problem":
        """A problem with the given symmetric distances.

        Args:
            distances: Integers or floats, square or in SciPy's condensed form. Entries may be zero
                or negative. The diagonal is ignored.
            points: Where the points lie. They guide the search and never change the answer.
        """
        matrix = as_matrix(distances)
        array = None
        if points is not None:
            points, own_labels = frame_to_points(points)
            array = as_points(points)
            labels = own_labels if labels is None else labels
            if not len(array) and len(matrix) == 1:  # The condensed form cannot tell 0 from 1.
                matrix = matrix[:0, :0]
            if len(array) != len(matrix):
                raise InputError(f"there are {len(array)} points, but distances for {len(matrix)}")
        problem = cls.__new__(cls)
        problem._fill(array, matrix, EXPLICIT, name, labels, fixed_edges)
        return problem

    def _fill(
        self,
        points: Floats | None,
        distances: Matrix | None,
        metric: str,
        name: str,
        labels: Iterable[object] | None,
        fixed_edges: Edges | None,
    ) -> None:
        self.__dict__.update(points=points, distances=distances, metric=metric, name=str(name))
        names = None if labels is None else tuple(map(str, labels))
        if names is not None and len(names) != len(self):
            raise InputError(f"there are {len(self)} points, but {len(names)} labels")
        self.__dict__.update(
            labels=names, fixed_edges=as_edges(fixed_edges, len(self), "fixed_edges")
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __len__(self) -> int:
        rows = self.distances if self.points is None else self.points
        return 0 if rows is None else len(rows)

    def __repr__(self) -> str:
        label = f"{self.name!r}, " if self.name else ""
        space = "" if self.points is None else f" in {self.points.shape[1]}-D"
        return f"Problem({label}{len(self)} points{space}, {self.metric})"
