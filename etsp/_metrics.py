"""The metrics by name, and what each asks of its points."""

import warnings
from dataclasses import dataclass

import numpy as np

from ._arrays import Floats
from .errors import InputError, InputWarning

_TSPLIB_PI = 3.141592
_COLLAPSED_SPACING = 2.0
"""Rounding dominates when typical neighbours are closer than this."""


@dataclass(frozen=True)
class Metric:
    name: str
    rule: str
    """The C core's name for the formula."""
    dimension: int | None
    whole: bool = True
    """Whether every distance is a whole number."""


EUCLIDEAN = Metric("euclidean", "rounded", None, whole=False)
METRICS = {
    metric.name: metric
    for metric in (
        EUCLIDEAN,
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


def find_metric(name: object) -> Metric:
    metric = _BY_LOWER_CASE.get(name.lower()) if isinstance(name, str) else None
    if metric is None:
        raise InputError(f"unknown metric {name!r}; choose from {', '.join(METRICS)}")
    return metric


def geo_radians(points: Floats) -> Floats:
    """Read coordinates as TSPLIB's DDD.MM: whole degrees, then minutes after the point."""
    degrees = np.trunc(points)
    radians: Floats = _TSPLIB_PI * (degrees + 5.0 * (points - degrees) / 3.0) / 180.0
    return radians


def on_unit_sphere(radians: Floats) -> Floats:
    latitude, longitude = radians.T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def warn_if_misapplied(metric: Metric, points: Floats) -> None:
    """Warn where a metric is unlikely to be the one that the points were meant for."""
    if not metric.whole or len(points) < 2:
        return
    if metric.rule == "geo":
        # Some TSPLIB files give the longitude first, so both columns get its range.
        if np.abs(points).max() > 360 or np.abs(points).max(axis=0).min() > 180:
            _warn(
                "the metric is GEO, but the coordinates are not latitudes and longitudes; "
                "for points in the plane use the metric 'euclidean' or 'EUC_2D'"
            )
        return
    extent = float(np.ptp(points, axis=0).max())
    spacing = extent / len(points) ** (1 / points.shape[1])
    if extent > 0 and spacing < _COLLAPSED_SPACING and (points != np.round(points)).any():
        _warn(
            f"{metric.name} rounds every distance to a whole number, which has collapsed the "
            f"distances of points that span only {extent:.3g}; for true lengths pass "
            "metric='euclidean' (--metric euclidean), or scale the coordinates up"
        )


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=4)
