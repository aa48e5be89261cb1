"""What was asked, and whether the certificate's tour answers it."""

import math
from typing import Any

import numpy as np

from ..problem import Problem
from ..support.arrays import Floats, Integers
from . import rules
from .reading import Reader, is_permutation, is_within, require


class Question:
    """The problem, under the conditions that the certificate states. Its own fixed edges stay."""

    def __init__(self, problem: Problem, reader: Reader, fixed: Integers, banned: Integers) -> None:
        self.size, self.metric, self.matrix = len(problem), problem.metric, problem._matrix
        size, metric = reader.field("points", int), reader.field("metric", str)
        require(size == self.size, f"it is for {size} points, not {self.size}")
        require(metric == self.metric, f"it is for the metric {metric!r:.40}, not {self.metric!r}")
        self.whole = self.matrix.entries.dtype.kind == "i" if self.matrix else metric.isupper()
        # Where doubles cannot hold the numbers as given, reading has moved them to their corner.
        moved = problem._from_corner is not None and metric not in ("GEO", "great_circle")
        self.points = np.asarray(problem._from_corner if moved else problem.points)
        self.path, self.symmetric = reader.field("path", bool), problem.symmetric
        self.start, self.end = reader.field("start", int, None), reader.field("end", int, None)
        for point in (self.start, self.end):
            require(point is None or (self.path and 0 <= point < size), "an end is malformed")
        reader.meter.spend(0, 200 * (len(fixed) + len(banned)))
        own = self.pairs(problem.fixed_edges.astype(np.int64))
        self.fixed, self.forbidden = self.pairs(fixed) | own, self.pairs(banned)
        edges = {"fixed_edges": sorted(self.fixed - own), "forbidden_edges": sorted(self.forbidden)}
        self.conditions: dict[str, Any] = {"path": (self.start, self.end)} if self.path else {}
        self.conditions |= {name: pairs for name, pairs in edges.items() if pairs}

    def pairs(self, ends: Integers) -> set[tuple[int, int]]:
        """With symmetric distances, each has its lower index first."""
        ends = ends.reshape(-1, 2)
        require(is_within(ends, self.size) and np.diff(ends).all(), "an edge is malformed")
        return {(p, q) for p, q in (np.sort(ends) if self.symmetric else ends).tolist()}

    def length_of(self, tour: Integers) -> float:
        """If it meets all conditions."""
        require(is_permutation(tour, self.size), "its tour does not visit each point once")
        require(self.start in (None, tour[0]) and self.end in (None, tour[-1]), "it has other ends")
        steps = np.c_[tour, np.roll(tour, -1)][: self.size - (self.path or self.size == 1)]
        taken = self.pairs(steps) if self.fixed or self.forbidden else set()
        require(self.fixed <= taken and not self.forbidden & taken, "its tour breaks a constraint")
        if self.matrix is None:
            costs = rules.Costs(self.metric, self.numbers(self.points))
            lengths = [*map(costs.distance, *steps.T.tolist())]
        else:
            lengths, missing = self.matrix.entries[tuple(steps.T)].tolist(), self.matrix.missing
            require(missing is None or not missing[tuple(steps.T)].any(), "a step is missing")
        return sum(lengths) if self.whole else math.fsum(lengths)

    def numbers(self, points: Floats) -> Floats:
        """Coordinates; radians for GEO; and for great_circle, how far east, north and up each place
        is from the first on the unit sphere, which keeps errors small beside the places' extent."""
        if self.metric == "GEO":
            points = 3.141592 * (np.trunc(points) + 5 * (points - np.trunc(points)) / 3) / 180
        if self.metric != "great_circle":
            return points
        sine = np.vectorize(lambda degrees: math.sin(math.pi / 180 * degrees))
        latitude, east = points[:, 0], points[:, 1] - 360 * np.rint(points[:, 1] / 360)
        north, east = latitude - latitude[0], east - 360 * np.rint((east - east[0]) / 360) - east[0]
        ring = sine(90 - abs(latitude))
        inwards = 2 * ring * sine(east / 2) ** 2
        up = -2 * sine(north / 2) ** 2 - ring[0] * inwards
        return np.column_stack([ring * sine(east), sine(north) + sine(latitude[0]) * inwards, up])
