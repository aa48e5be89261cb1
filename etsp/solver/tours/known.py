"""The tours and the bound that a solve has before its instance is prepared."""

import math
import time

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...result import Result, Status
from ...support.arrays import Indices
from ...validation.indices import as_tour
from ...variant import Variant
from ..instance.numbering import Numbering
from ..run.state import Run
from .stopgap import length_if_allowed

_UNFIT_TOUR = "initial_tour does not have the fixed edges and ends, or has a forbidden edge"


class Known:
    """In the problem's own numbers and lengths. Only the caller's tour must be allowed."""

    def __init__(
        self, problem: Problem, variant: Variant, initial_tour: object, with_bounds: bool
    ) -> None:
        """A certified run takes no bounds, since they come without reasons."""
        self._problem, self._variant, self._with_bounds = problem, variant, with_bounds
        self._has_initial = initial_tour is not None
        self._tours: list[Indices] = []
        self._bound = -math.inf
        if self._has_initial:
            self._tours.append(as_tour(initial_tour, len(problem), "initial_tour"))

    def add(self, tour: Indices | None, bound: float) -> None:
        if tour is not None:
            self._tours.append(tour)
        if self._with_bounds:
            self._bound = max(self._bound, bound)

    def offer_to(self, run: Run) -> None:
        tours = [run.instance.numbering.from_problem(tour) for tour in self._tours]
        if self._has_initial and not run.instance.allows(tours[0]):
            raise InputError(_UNFIT_TOUR)
        for tour in tours:
            run.offer(tour)
        run.known_bound = self._bound

    def result(self, status: Status, started: float) -> Result:
        """Where no instance could be prepared."""
        problem, variant = self._problem, self._variant
        numbering = Numbering(len(problem), variant, doubled=not problem.symmetric)
        orders = [numbering.to_problem(numbering.from_problem(tour)) for tour in self._tours]
        lengths = [length_if_allowed(problem, variant, order) for order in orders]
        if self._has_initial and lengths[0] == math.inf:
            raise InputError(_UNFIT_TOUR)
        length = min(lengths, default=math.inf)
        order = orders[lengths.index(length)] if length < math.inf else np.empty(0, np.int64)
        stats = {"time": {"total": time.perf_counter() - started}}
        return Result(
            order, length, self._bound, status, stats, _open=variant.path, _labels=problem.labels
        )
