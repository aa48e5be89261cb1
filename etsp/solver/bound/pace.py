"""How fast the cuts are raising a bound, as far as the rough values of an LP can tell.

In a *long* cutting, a pass gains less than rough duals lose. Every few passes then end with sharp
duals, and only those passes are compared.
"""

import math
from dataclasses import dataclass

from .passes import ROUNDS_PER_PASS
from .subproblem import Subproblem

_LONG_CUTTING = 72
"""In rounds."""
_PASSES_PER_SHARP_BOUND = 4
"""Sharpening takes about as many first-order steps as a pass."""
_PACED_ROUNDS = 150
"""Over all rounds so far: the weight of the latest gain, so that the pace is of the last sixth."""
_IDLE_PASSES = 12
_LEAST_PROVED_GAIN = 0.005
"""After so many passes that prove no more than this, in typical edges, the cuts have stalled. Only
a faulty LP claims gains for that long."""


@dataclass
class PaceNotes:
    rounds: int = 0
    pace: float = 0.0
    """In typical edges for each pass."""
    paced_objective: float = 0.0
    """The LP's value when the pace was last taken."""


class Pace:
    def __init__(self, subproblem: Subproblem, notes: PaceNotes) -> None:
        self._subproblem, self._notes = subproblem, notes
        self._idle_passes = 0
        self._proved = -math.inf
        """In typical edges: the duals' bound after the last pass that was not idle."""

    @property
    def is_long(self) -> bool:
        return self._notes.rounds > _LONG_CUTTING

    @property
    def is_between_sharp_bounds(self) -> bool:
        """Whether the latest pass is one of a long cutting that ends with rough duals."""
        passes = self._notes.rounds // ROUNDS_PER_PASS
        return self.is_long and passes % _PASSES_PER_SHARP_BOUND > 0

    @property
    def is_idle(self) -> bool:
        return self._idle_passes >= _IDLE_PASSES

    def take_pass(self, rise: float, bound_before: int, is_first: bool) -> None:
        """`rise` is that of the LP's value, in typical edges."""
        self._count_idle_passes(bound_before)
        if not self.is_between_sharp_bounds:
            self._average(rise, is_first)

    def _count_idle_passes(self, bound_before: int) -> None:
        """Where an edge costs only a few units, the duals gain long before the whole bound does."""
        subproblem = self._subproblem
        proved = subproblem.dual.bound / subproblem.dual.edge
        if subproblem.bound > bound_before or proved > self._proved + _LEAST_PROVED_GAIN:
            self._idle_passes, self._proved = 0, proved
        else:
            self._idle_passes += 1

    def _average(self, rise: float, is_first: bool) -> None:
        notes, relaxation = self._notes, self._subproblem.relaxation
        if self.is_long and notes.paced_objective:
            total = (relaxation.objective - notes.paced_objective) / relaxation.edge
            weight = min(_PACED_ROUNDS / notes.rounds, 1 / 2)
            notes.pace += weight * (total / _PASSES_PER_SHARP_BOUND - notes.pace)
        else:
            notes.pace = rise if is_first else min((notes.pace + rise) / 2, 2 * abs(rise))
        notes.paced_objective = float(relaxation.objective)
