"""A checked instance of the travelling salesman problem."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, InputWarning
from .sources.checking import as_square, resembles_distances
from .sources.points import Points
from .sources.source import Source
from .sources.tables import Square, Table
from .support.arrays import Floats, Indices, Matrix
from .support.loading import loading
from .validation.arguments import as_list
from .validation.frames import frame_layout, frame_to_matrix, frame_to_points, is_frame
from .validation.indices import NO_EDGES, as_edges
from .validation.kinds import Point
from .validation.metrics import Metric, check_points, find_metric
from .validation.numbers import as_numbers
from .validation.points import as_points, from_own_corner

Edges = ArrayLike | Iterable[Sequence[Point]]


class Origin(NamedTuple):
    """What a reader knows of a problem beyond its numbers. Private."""

    account: str = ""
    """What was read, such as "6 places from columns lat, lon"."""
    unit: str | None = None
    """Of the coordinates or the distances."""
    geographic: bool = False
    """Whether the points are latitudes and longitudes, whatever measures them."""
    other_columns: tuple[tuple[str, tuple[str, ...]], ...] | None = None
    """Of a table of points, if they were asked for: each heading, with a text for each point."""


_NO_ORIGIN = Origin()


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """Points and the metric that measures them, or a matrix of distances. Immutable.

    Args:
        points: An n-by-d array-like of finite numbers, or a DataFrame. It is copied.
        metric: `"euclidean"` for true lengths, `"great_circle"`, or one of TSPLIB's metrics.
        name: A label for the whole problem.
        labels: A name or id for each point, which results and output files repeat.
        fixed_edges: Pairs of indices or labels that every tour must join.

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
    _source: Source
    _origin: Origin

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
        numbers = as_numbers(points, "points")
        array = as_points(numbers, found.dimension or 1)
        from_corner = from_own_corner(numbers, array)
        check_points(found, array, from_corner)
        labels = own_labels if labels is None else labels
        _fill(self, Points(array, found, from_corner), name, labels, fixed_edges)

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
        """A problem with the given distances, where row i has those from point i.

        Args:
            distances: Integers or floats: square, a DataFrame, or in SciPy's condensed form. They
                may be asymmetric, zero or negative. An infinite one forbids that step. The diagonal
                is ignored.
            points: Where the points lie. They guide the search and never change the answer.
            fixed_edges: If the distances are asymmetric, each leads from its first point.
        """
        distances, own_labels = frame_to_matrix(distances)
        labels = own_labels if labels is None else labels
        return problem_of_table(as_square(distances), points, name, labels, fixed_edges, cls)

    @classmethod
    def from_graph(
        cls, graph: Any, *, stops: Iterable[Hashable] | None = None, weight: Hashable = "weight"
    ) -> "Problem":
        """The shortest round through the stops on a graph's roads, which may pass anything again.

        The problem's points are the stops, and its distances the shortest ways between them. Those
        are found when they are first needed, on the `threads` of that solve. A result has the
        `walk`.

        Args:
            graph: A SciPy sparse matrix, whose row i has the roads from node i; a graph of NetworkX
                or OSMnx, which may be directed and have parallel edges; or rows of from, to and
                length. Rows serve both ways, unless most are listed in both directions.
            stops: Nodes of the graph; by default all. Their names are the labels.
            weight: The attribute of an edge that is its length. With `None`, each counts as 1.

        Raises:
            InputError: If a length is negative, or there is no way to a stop or back from it.
        """
        with loading():
            from .sources.graphs import as_roads, positions_of

        roads = as_roads(graph, stops, weight)
        points, geographic = positions_of(graph, roads) or (None, False)
        labels = [roads.nodes[node] for node in roads.stops.tolist()]
        problem = problem_of_table(roads, points, labels=labels, kind=cls)
        problem.__dict__["_origin"] = Origin(geographic=geographic)
        return problem

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Matrix | None:
            """A list of pairs becomes a matrix only if that is asked for."""
            if name != "distances":
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            source = self._source
            matrix = source.with_infinities() if isinstance(source, Table) else None
            return self.__dict__.setdefault(name, matrix)

    @property
    def symmetric(self) -> bool:
        """Whether every step is as long one way as the other."""
        return self._source.symmetric

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __len__(self) -> int:
        return len(self._source)

    def __repr__(self) -> str:
        label = f"{self.name!r}, " if self.name else ""
        space = "" if self.points is None else f" in {self.points.shape[1]}-D"
        kind = self.metric if self.symmetric else f"{self.metric}, asymmetric"
        return f"Problem({label}{len(self)} points{space}, {kind})"


# The rest of the package reaches a problem's private parts only through these functions.


def source_of(problem: Problem) -> Source:
    return problem._source


def is_on_roads(problem: Problem) -> bool:
    """Whether its source is `Roads`. A small solve asks this, and must not load that module."""
    return hasattr(problem._source, "network")


def origin_of(problem: Problem) -> Origin:
    return problem._origin


def problem_of(
    source: Source,
    name: str = "",
    labels: tuple[str, ...] | None = None,
    origin: Origin = _NO_ORIGIN,
    fixed_edges: Indices = NO_EDGES,
) -> Problem:
    """From parts that are checked already."""
    return _set(Problem.__new__(Problem), source, name, labels, origin, fixed_edges)


def problem_of_plain(
    points: Floats, metric: Metric, name: str, labels: tuple[str, ...] | None, origin: Origin
) -> Problem:
    """From a reader's own array of doubles that are within all limits, and its own labels."""
    check_points(metric, points)
    points.setflags(write=False)
    return problem_of(Points(points, metric), name, labels, origin)


def problem_of_table(
    table: Table,
    points: ArrayLike | None = None,
    name: str = "",
    labels: Iterable[object] | None = None,
    fixed_edges: Edges | None = None,
    kind: type[Problem] = Problem,
) -> Problem:
    """As `Problem.from_matrix`, for distances that are checked already."""
    if points is not None:
        points, own_labels = frame_to_points(points)
        array, labels = as_points(points), own_labels if labels is None else labels
        if not len(array) and len(table) == 1:  # The condensed form cannot tell 0 from 1.
            table = Square(table.square().entries[:0, :0], None, True)
        elif len(array) != len(table):
            raise InputError(f"there are {len(array)} points, but distances for {len(table)}")
        table = table.placed_at(array)
    return _fill(kind.__new__(kind), table, name, labels, fixed_edges)


def described(
    problem: Problem,
    *,
    name: str | None = None,
    labels: tuple[str, ...] | None = None,
    origin: Origin | None = None,
) -> Problem:
    """A copy with those that are given. The labels must be checked already."""
    return problem_of(
        problem._source,
        problem.name if name is None else name,
        problem.labels if labels is None else labels,
        origin or problem._origin,
        problem.fixed_edges,
    )


def _fill(
    problem: Problem,
    source: Source,
    name: str,
    labels: Iterable[object] | None,
    fixed_edges: Edges | None,
) -> Problem:
    names = None if labels is None else tuple(map(str, as_list(labels, "labels")))
    if names is not None and len(names) != len(source):
        raise InputError(f"there are {len(source)} points, but {len(names)} labels")
    fixed = as_edges(fixed_edges, len(source), "fixed_edges", names, not source.symmetric)
    return _set(problem, source, str(name), names, _NO_ORIGIN, fixed)


def _set(
    problem: Problem,
    source: Source,
    name: str,
    labels: tuple[str, ...] | None,
    origin: Origin,
    fixed_edges: Indices,
) -> Problem:
    problem.__dict__.update(
        points=source.points,
        metric=source.name,
        name=name,
        labels=labels,
        fixed_edges=fixed_edges,
        _source=source,
        _origin=origin,
    )
    return problem


def as_problem(
    given: ArrayLike | Problem, metric: str | None, distances: ArrayLike | None
) -> Problem:
    """What a caller means by these arguments of `solve` or `verify`."""
    if distances is not None and metric is not None:
        raise InputError("give a metric or distances, not both")
    if not isinstance(given, Problem):
        if distances is not None:
            return Problem.from_matrix(distances, points=given)
        problem = Problem(given, "euclidean" if metric is None else metric)
        if doubt := _doubt(given, problem, metric):
            warnings.warn(doubt, InputWarning, stacklevel=3)
        return problem
    if distances is not None:
        name, labels, fixed = given.name, given.labels, given.fixed_edges
        problem = Problem.from_matrix(
            distances, points=given.points, name=name, labels=labels, fixed_edges=fixed
        )
        if len(problem) != len(given):
            raise InputError(f"there are {len(given)} points, but distances for {len(problem)}")
        if len(fixed) and given.symmetric and not problem.symmetric:
            raise InputError(
                "the problem's fixed edges have no direction, but the distances are asymmetric; "
                "pass them as fixed_edges instead"
            )
        return problem
    if metric is None or metric == given.metric:
        return given
    found = find_metric(metric)
    if given.points is None:
        raise InputError(f"the metric {found.name} needs coordinates, but this problem is a matrix")
    from_corner = given._source.from_corner if isinstance(given._source, Points) else None
    check_points(found, given.points, from_corner)
    fixed = as_edges(given.fixed_edges, len(given), "fixed_edges")
    source = Points(given.points, found, from_corner)
    return problem_of(source, given.name, given.labels, given._origin, fixed)


def _doubt(given: object, problem: Problem, metric: str | None) -> str | None:
    """What the caller may have meant instead."""
    if problem.points is not None and resembles_distances(problem.points):
        return (
            "the array looks like a matrix of distances, but is read as points; pass "
            "Problem.from_matrix(array) for distances, or Problem(array) for points"
        )
    if metric is None and is_frame(given) and frame_layout(given).geographic:
        return (
            "latitudes and longitudes are measured as points in the plane; for kilometres, pass "
            "metric='great_circle'"
        )
    return None
