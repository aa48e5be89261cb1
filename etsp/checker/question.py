"""What was asked, and whether the certificate's tour answers it."""

from typing import Any

import numpy as np

from ..problem import Problem
from ..support.arrays import Integers
from .reading import Reader, is_permutation, is_within, require


class Question:
    """The problem, under the conditions that the certificate states. Its own fixed edges stay."""

    def __init__(
        self, problem: Problem, reader: Reader, fixed: Integers, forbidden: Integers
    ) -> None:
        self.problem, self.size = problem, len(problem)
        points, metric = reader.field("points", int), reader.field("metric", str)
        require(points == self.size, f"it is for {points} points, not {self.size}")
        require(
            metric == problem.metric,
            f"it is for the metric {metric!r:.40}, not {problem.metric!r}; if that is meant, read "
            "the problem with that metric",
        )
        self.path: bool = reader.field("path", bool)
        self.start: int | None = reader.field("start", int, None)
        self.end: int | None = reader.field("end", int, None)
        for point in (self.start, self.end):
            require(point is None or (self.path and 0 <= point < self.size), "an end is malformed")
        self._own_fixed = self._pairs(problem.fixed_edges.astype(np.int64))
        self.fixed, self.forbidden = self._pairs(fixed) | self._own_fixed, self._pairs(forbidden)

    def _pairs(self, ends: Integers) -> set[tuple[int, int]]:
        """With symmetric distances, each has its lower index first."""
        ends = ends.reshape(-1, 2)
        proper = is_within(ends, self.size) and (ends[:, 0] != ends[:, 1]).all()
        require(proper, "an edge is malformed")
        return {(p, q) for p, q in (np.sort(ends) if self.problem.symmetric else ends).tolist()}

    def conditions(self) -> dict[str, Any]:
        """Those that the problem alone does not impose."""
        stated = {
            "path": self.path or None,
            "start": self.start,
            "end": self.end,
            "fixed_edges": sorted(self.fixed - self._own_fixed) or None,
            "forbidden_edges": sorted(self.forbidden) or None,
        }
        return {name: value for name, value in stated.items() if value is not None}

    def steps_of(self, tour: Integers) -> Integers:
        """From each point to the next, if the tour meets all conditions."""
        require(is_permutation(tour, self.size), "its tour does not visit each point once")
        require(self.start is None or tour[0] == self.start, "its path has another start")
        require(self.end is None or tour[-1] == self.end, "its path has another end")
        steps = np.column_stack([tour, np.roll(tour, -1)])
        steps = steps[:-1] if self.path or self.size == 1 else steps
        taken = self._pairs(steps) if self.fixed or self.forbidden else set()
        require(self.fixed <= taken, "its tour lacks a fixed edge")
        require(not self.forbidden & taken, "its tour has a forbidden edge")
        missing = None if self.problem._matrix is None else self.problem._matrix.missing
        has_gap = missing is not None and missing[steps[:, 0], steps[:, 1]].any()
        require(not has_gap, "its tour takes a step that has no distance")
        return steps
