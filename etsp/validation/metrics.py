"""The metrics by name, and what each asks of its points."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, InputWarning
from ..support.arrays import Floats

EARTH_RADIUS = 6371.0088
"""The mean radius in kilometres, for `great_circle`. GEO has TSPLIB's own."""
STEP_TOLERANCE = 0.9e-9
"""Unless lengths are integers, `optimal` means that no tour is shorter by more than 1e-9 of the
length. A search may use this much of that; the rest is for rounding."""
EXPLICIT = "EXPLICIT"
"""Stands in place of a metric where a matrix gives the distances."""

_TSPLIB_PI = 3.141592
_COLLAPSED_SPACING = 1.0
"""Rounding dominates when typical neighbours are closer than this."""


@dataclass(frozen=True)
class Metric:
    name: str
    rule: str
    """The C core's name for the formula."""
    dimension: int | None
    whole: bool = True
    """Whether every distance is a whole number. The other metrics obey the triangle inequality."""

    @property
    def spherical(self) -> bool:
        return self.rule in ("geo", "sphere")


METRICS = {
    metric.name: metric
    for metric in (
        Metric("euclidean", "rounded", None, whole=False),
        Metric("great_circle", "sphere", 2, whole=False),
        Metric("EUC_2D", "rounded", 2),
        Metric("EUC_3D", "rounded", 3),
        Metric("CEIL_2D", "ceiling", 2),
        Metric("ATT", "att", 2),
        Metric("GEO", "geo", 2),
        Metric("MAN_2D", "manhattan", 2),
        Metric("MAN_3D", "manhattan", 3),
        Metric("MAX_2D", "maximum", 2),
        Metric("MAX_3D", "maximum", 3),
    )
}
_BY_LOWER_CASE = {name.lower(): metric for name, metric in METRICS.items()}
_BY_LOWER_CASE["haversine"] = METRICS["great_circle"]


def find_metric(name: object) -> Metric:
    metric = _BY_LOWER_CASE.get(name.lower()) if isinstance(name, str) else None
    if metric is None:
        raise InputError(f"unknown metric {name!r:.60}; choose from {', '.join(METRICS)}")
    return metric


def geo_degrees(points: Floats) -> Floats:
    """Read coordinates as TSPLIB's DDD.MM: whole degrees, then minutes after the point."""
    whole = np.trunc(points)
    degrees: Floats = whole + 5.0 * (points - whole) / 3.0
    return degrees


def geo_radians(points: Floats) -> Floats:
    return _TSPLIB_PI * geo_degrees(points) / 180.0


def check_points(metric: Metric, points: Floats, from_corner: Floats | None = None) -> None:
    """Refuse points that the metric cannot measure, and warn where it is probably a mistake."""
    if metric.dimension not in (None, points.shape[1]):
        raise InputError(
            f"the metric {metric.name} needs {metric.dimension} coordinates for each point, "
            f"not {points.shape[1]}"
        )
    if metric.rule == "sphere":
        outside = np.argwhere(np.abs(points) > (90, 360))
        if len(outside):
            row, column = outside[0]
            raise InputError(
                f"row {row} has the {('latitude', 'longitude')[column]} {points[row, column]:g}; "
                "great_circle takes latitude and then longitude, in degrees"
            )
    elif metric.whole and len(points) > 1:
        exact = points if from_corner is None else from_corner
        doubt = _doubt_geo(points) if metric.rule == "geo" else _doubt_rounding(metric, exact)
        if doubt:
            warnings.warn(doubt, InputWarning, stacklevel=4)


def _doubt_geo(points: Floats) -> str | None:
    # Some TSPLIB files give the longitude first, so either column may have its range.
    extremes = np.abs(points).max(axis=0)
    if extremes.max() <= 360 and extremes.min() <= 91:
        return None
    return (
        "the metric is GEO, but the coordinates are not latitudes and longitudes; "
        "for points in the plane use the metric 'euclidean' or 'EUC_2D'"
    )


def _doubt_rounding(metric: Metric, points: Floats) -> str | None:
    if math.dist(*points[:2].tolist()) > len(points) * points.shape[1]:
        return None  # Two points are enough to show that most inputs are wide.
    extent = float((points.max(axis=0) - points.min(axis=0)).max())
    spacing = extent / len(points) ** (1 / points.shape[1])
    if not 0 < spacing < _COLLAPSED_SPACING or (points == np.round(points)).all():
        return None
    return (
        f"{metric.name} rounds every distance to a whole number, which has collapsed the "
        f"distances of points that span only {extent:.3g}; for true lengths pass "
        "metric='euclidean' (--metric euclidean), or scale the coordinates up"
    )
