"""The stops of a map, from GeoJSON or KML: its points, or else the corners of its only shape."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...validation.columns import label_columns
from ...validation.points import as_points
from ..degrees import outside_degrees
from ..request import Request, counted

_SAMPLED_STOPS = 100


@dataclass
class Map:
    """Positions have the longitude first."""

    format: str
    stops: list[tuple[Any, dict[str, Any]]] = field(default_factory=list)
    """Each position with its properties."""
    shapes: list[list[Any]] = field(default_factory=list)
    """The corners of lines and polygons."""
    unplaced: list[str] = field(default_factory=list)
    """What has no geometry, such as "feature 3"."""

    def add_ring(self, corners: list[Any]) -> None:
        self.shapes.append(corners[:-1] if corners[1:] and corners[0] == corners[-1] else corners)

    def problem(self, request: Request, projected: bool = False) -> Problem:
        stops, source = self.stops, f"{self.format} points"
        if not stops and len(self.shapes) == 1:
            stops, source = [(at, {}) for at in self.shapes[0]], f"a {self.format} line"
        elif self.shapes and stops:
            request.warn(
                f"only the points are read, and not the {counted(len(self.shapes), 'line')}"
            )
        if not stops:
            lack = f", and {self.unplaced[0]} has no position" if self.unplaced else ""
            raise InputError(f"the {self.format} has no points{lack}")
        if self.unplaced:
            others = f", like {len(self.unplaced) - 1} more" if self.unplaced[1:] else ""
            request.warn(f"{self.unplaced[0]} has no geometry, and is skipped{others}")
        if not all(isinstance(at, list) and len(at) > 1 for at, _ in stops):
            raise InputError(f"a position of the {self.format} does not have two numbers")
        points, labels = as_points([at[:2] for at, _ in stops], 2), _labels(stops, request)
        if projected:
            return request.points(points, f"projected {source}", labels=labels)
        outside = outside_degrees(points[:, ::-1])
        if outside is None:
            return request.points(np.fliplr(points), source, labels=labels, geographic=True)
        if not request.metric:
            raise InputError(
                f"position {outside + 1} is not a longitude and a latitude in degrees; for "
                "projected coordinates, pass --metric euclidean"
            )
        return request.points(points, source, labels=labels)


def _labels(stops: list[tuple[Any, dict[str, Any]]], request: Request) -> list[object] | None:
    sample = [own for _, own in stops[:_SAMPLED_STOPS]]
    keys = list(dict.fromkeys(key for own in sample for key in own))
    request.warn_of_limits(keys)
    is_text = [any(isinstance(own.get(key), str) for own in sample) for key in keys]
    for column in label_columns(keys, is_text)[:1]:
        return ["" if own.get(keys[column]) is None else own[keys[column]] for _, own in stops]
    return None
