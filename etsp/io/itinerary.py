"""A result beside its problem, as the writers of all formats need it."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..problem import Problem, origin_of
from ..result import Result
from ..support.text import tamed
from ..validation.metrics import EXPLICIT, geo_degrees
from .request import unit_of_length

_LONGEST_LABEL = 1000
"""In characters. The index beside it still tells the stop, and JSON has the label itself."""
_LONGEST_CELL = 32_767
"""In characters. A spreadsheet holds no more."""
_BETWEEN_NODES = " > "


def axis_names(dimension: int) -> list[str]:
    return list("xyz"[:dimension]) if dimension <= 3 else [f"x{k + 1}" for k in range(dimension)]


def places_of(problem: Problem) -> list[list[float]]:
    """Latitudes and longitudes in decimal degrees, with the longitudes from -180 to below 180."""
    points = problem.points
    if points is not None and (
        problem.metric in ("great_circle", "GEO") or origin_of(problem).geographic
    ):
        degrees = geo_degrees(points) if problem.metric == "GEO" else points.copy()
        if (np.abs(degrees) <= (90, 360)).all():
            degrees[:, 1] -= 360 * np.floor(degrees[:, 1] / 360 + 0.5)
            return list(degrees.tolist())
    raise InputError(
        "GeoJSON and GPX hold latitudes and longitudes, and this problem has none; write .csv, or "
        "pass --metric great_circle if its coordinates are those"
    )


@dataclass(frozen=True)
class Itinerary:
    problem: Problem
    result: Result
    legs: list[float] | None = None
    """If they are asked for: from each stop to the next. That from the end of a path is 0."""

    @property
    def kind(self) -> str:
        return "path" if self.result._open else "tour"

    @property
    def unit(self) -> str | None:
        return unit_of_length(self.problem)

    @property
    def totals(self) -> list[float]:
        """After each leg. The last is the length itself, which is summed more accurately."""
        totals = list(itertools.accumulate(self.legs or ()))
        return [self.result.length if total == totals[-1] else total for total in totals]

    def record(self) -> dict[str, Any]:
        record = {"name": self.problem.name, **self.result.to_dict()}
        if self.legs is not None:
            record.update(legs=self.legs, totals=self.totals, unit=self.unit)
        return record

    def stops(self) -> Iterator[dict[str, Any]]:
        """For each stop: its index, its label if there are any, and its leg if asked for. On a
        graph it also has the nodes that are passed before the next stop."""
        labels, totals = self.problem.labels, self.totals
        suffix = f"_{self.unit}" if self.unit else ""
        for place, index in enumerate(self.result.tour.tolist()):
            stop: dict[str, Any] = {"index": index}
            if labels:
                stop["label"] = tamed(labels[index], _LONGEST_LABEL, keep="\t\n")
            if self.legs is not None:
                stop.update({f"leg{suffix}": self.legs[place], f"total{suffix}": totals[place]})
            if (ways := self.result._ways) is not None:
                stop["via"] = _as_cell(_BETWEEN_NODES.join(map(str, ways[place][1:])))
            yield stop

    def table(self) -> Iterator[list[Any]]:
        """The headings, then a row for each stop. The coordinates come before the legs, and the
        input's own columns last."""
        problem, points = self.problem, self.problem.points
        axes = axis_names(0 if points is None else points.shape[1])
        if problem.metric == "great_circle" or (
            origin_of(problem).geographic and problem.metric == EXPLICIT
        ):
            axes = ["latitude", "longitude"]
        split = 2 if problem.labels else 1
        names = list(next(self.stops(), ["index"]))
        headings = [*names[:split], *axes, *names[split:]]
        kept = origin_of(problem).other_columns or ()
        for heading, _ in kept:
            headings.append(_unlike(_as_cell(heading), headings))
        yield headings
        for stop in self.stops():
            values, index = list(stop.values()), stop["index"]
            point = [] if points is None else points[index].tolist()
            texts = [_as_cell(column[index]) for _, column in kept]
            yield [*values[:split], *point, *values[split:], *texts]


def _as_cell(text: str) -> str:
    return tamed(text, _LONGEST_CELL, keep="\t\n")


def _unlike(heading: str, others: list[str]) -> str:
    """Else a reader could take the input's column "index" for the tour."""
    while heading.casefold() in map(str.casefold, others):
        heading = f"input {heading}"
    return heading
