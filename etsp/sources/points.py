"""Distances that a metric computes from coordinates."""

from .._core.instance import first_twins
from ..support.arrays import Floats, Indices, Integers
from ..validation.metrics import Metric
from .source import Source


class Points(Source):
    """Where `points` has lost digits, `from_corner` has the points less their lowest corner."""

    points: Floats
    symmetric = True

    def __init__(self, points: Floats, metric: Metric, from_corner: Floats | None = None) -> None:
        self.points, self.metric, self.from_corner = points, metric, from_corner
        self.name, self.whole = metric.name, metric.whole

    def __len__(self) -> int:
        return len(self.points)

    @property
    def coordinates(self) -> Floats:
        """Those that the metric is to measure. A place on a globe cannot be moved."""
        if self.from_corner is None or self.metric.spherical:
            return self.points
        return self.from_corner

    def select(self, places: Indices | Integers) -> "Points":
        return Points(self.coordinates.take(places, 0), self.metric)

    def first_twins(self) -> Indices | None:
        return first_twins(self.coordinates)
