"""What the caller asked of a reader, and making a problem of what the reader found."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..problem import (
    Edges,
    Origin,
    Problem,
    described,
    origin_of,
    problem_of_plain,
    problem_of_table,
    source_of,
)
from ..sources.tables import Table
from ..support.loading import loading
from ..validation.batches import plain_instances
from ..validation.metrics import find_metric

FORMATS = ("points", "matrix", "pairs", "edges", "arcs", "batch")
PAIRS = ("pairs", "edges", "arcs")
"""A row of edges serves both ways, and one of arcs one way. With pairs, the list itself tells."""
CHOOSE_COLUMNS = "choose the coordinates with --columns (columns= in Python)"


def unclear(message: str, *formats: str) -> InputError:
    """For a file that could be read in several ways."""
    flags = " or ".join(f"--format {name}" for name in formats)
    return InputError(f"{message}; settle it with {flags} (format= in Python)")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _account(count: int, places: bool, source: str) -> str:
    return f"{counted(count, 'place' if places else 'point')} from {source}"


class Request(NamedTuple):
    name: str
    notes: list[str]
    """They become warnings, but only if the reading that gave them is taken."""
    metric: str | None = None
    columns: list[str] | None = None
    format: str | None = None
    revisit: bool = False
    """Whether the distances are roads that a round may pass again."""
    keep_columns: bool = False

    def warn(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn_of_limits(self, unused: Iterable[str]) -> None:
        """If some of these headings or keys state demands, time windows or vehicles."""
        with loading():
            from ..validation.headings import ignored_limits  # Slow to load.

        if ignored := ignored_limits(unused):
            self.warn(ignored)

    def allows(self, *formats: str) -> bool:
        return self.format is None or self.format in formats

    def require(self, kind: str, *formats: str) -> None:
        """For a kind of file that says itself what it holds."""
        if self.columns is not None:
            raise InputError(f"columns can be chosen only in a table, and this is {kind}")
        if not self.allows(*formats):
            raise InputError(f"it cannot be read as {self.format}, since it is {kind}")

    def points(
        self,
        points: Any,
        source: str,
        *,
        labels: Iterable[object] | None = None,
        geographic: bool = False,
        unit: str | None = None,
    ) -> Problem:
        """`source` says where in the file they were, such as "columns x, y"."""
        metric = self.metric or ("great_circle" if geographic else "euclidean")
        problem = Problem(points, metric, name=self.name, labels=labels)
        account = _account(len(problem), geographic or metric == "great_circle", source)
        return described(problem, origin=Origin(account, unit, geographic))

    def batch(
        self, array: NDArray[Any], sources: Sequence[str], places: Sequence[str]
    ) -> list[Problem]:
        """As `points` for each instance of a batch-by-n-by-d array. An error names its place."""
        metric = find_metric(self.metric or "euclidean")
        plain, problems = plain_instances(array, metric).tolist(), []
        for k, source in enumerate(sources):
            name = f"{self.name}[{k}]"
            if plain[k]:
                points = np.array(array[k], np.float64, order="C")
                origin = Origin(_account(len(points), metric.name == "great_circle", source))
                problems.append(problem_of_plain(points, metric, name, None, origin))
                continue
            try:
                problems.append(self._replace(name=name).points(array[k], source))
            except InputError as error:
                raise InputError(f"{places[k]}: {error}") from None
        return problems

    def matrix(
        self,
        distances: Table,
        source: str,
        *,
        labels: Iterable[object] | None = None,
        unit: str | None = None,
        places: Any = None,
        fixed_edges: Edges | None = None,
    ) -> Problem:
        """`places` are latitudes and longitudes."""
        if self.metric is not None:
            raise InputError(
                f"the metric {self.metric} needs coordinates, but this file is a matrix"
            )
        problem = problem_of_table(distances, places, self.name, labels, fixed_edges)
        account = _account(len(problem), True, source)
        return described(problem, origin=Origin(account, unit, places is not None))


def summary(problem: Problem) -> str:
    """What was read, and how it is measured."""
    origin, matrix = origin_of(problem), source_of(problem)
    if isinstance(matrix, Table):
        measure = f"{'symmetric' if matrix.symmetric else 'one-way'} distances"
    else:
        names = {"great_circle": "great-circle km", "euclidean": "straight-line distances"}
        measure = names.get(problem.metric, f"{problem.metric} distances")
    if problem.metric != "great_circle" and (unit := unit_of_length(problem)):
        measure += f" in {unit}"
    if isinstance(matrix, Table) and matrix.missing_steps:
        closed = matrix.missing_steps // (2 if matrix.symmetric else 1)
        measure += f", {counted(closed, 'pair' if matrix.symmetric else 'step')} forbidden"
    return f"{origin.account}; {measure}"


def unit_of_length(problem: Problem) -> str | None:
    if problem.metric in ("great_circle", "GEO"):
        return "km"
    return None if problem.metric == "ATT" else origin_of(problem).unit
