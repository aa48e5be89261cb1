"""One round of separation, for the kinds of cut that csrc/cuts/cuts.h defines."""

import functools
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..._core.cuts import (
    Cuts,
    separate_dominoes,
    separate_parity,
    separate_stars,
    separate_subtours,
)
from ..._core.support import Context, Graph
from ...support.arrays import Floats, Indices
from ..instance.instance import Instance
from ..run.crew import Part
from ..run.state import Run

_NOISE = 0.01
"""A value so close to 0 or 1 is taken for that, since whole paths shrink the search."""
_FEW_SUBTOURS = 0.04
"""For each point. With more, the LP is about to move too far for parity cuts to last."""
_EARLY_ROUNDS = 12
"""After them, parity cuts no longer wait for that. Rough values always violate some subtours."""
_PARITY_CUTS = 0.1
"""For each point, in one round. The later ones overlap the best, and only enlarge the LP."""
_FEW_POINTS = 300
"""With fewer, dominoes wait twice as long, since the tables mostly take over by then."""
_NEARLY_PLANAR = 0.08
"""Of the fractional edges. If a drawing leaves out more, dominoes find little."""
_DOMINO_SHARES = 0.1, 0.7
"""Of the work on elimination, where the support is not nearly planar, and where it is."""


@dataclass(frozen=True)
class SeparationSettings:
    parity_cuts: bool = True
    star_cuts: bool = True
    parity_window: int = 300
    """Nodes, at an effort of 1. Few of the cuts that elimination finds are larger."""
    first_domino_round: int = 12
    """Before it, elimination finds more cuts than the LP can use, and more cheaply."""
    first_star_round: int = 24
    """Stars are bulky, and inputs without long rows are mostly proved by then."""


class Separation:
    """Shares the work between the two searches for parity cuts: by elimination, and by dominoes."""

    NOTED: ClassVar[tuple[str, ...]] = "_rounds", "_credit", "_work", "_planar"

    def __init__(self, run: Run, settings: SeparationSettings, root: bool) -> None:
        self._run, self._settings = run, settings
        self._rounds = 0 if root else max(_EARLY_ROUNDS, settings.first_star_round)
        self._credit, self._work = 0.0, 0
        self._planar = False

    def find(self, graph: Graph, values: Floats, known: Cuts, effort: int) -> Indices:
        """The records of violated cuts. More `effort`, from 1, looks harder for parity cuts."""
        run, settings = self._run, self._settings
        subtours, count = separate_subtours(graph, values)
        self._rounds += 1
        too_soon = self._rounds < _EARLY_ROUNDS and count > _FEW_SUBTOURS * known.points + 2
        if too_soon or not settings.parity_cuts:
            return subtours
        values = np.where(np.abs(values - 0.5) > 0.5 - _NOISE, np.rint(values), values)
        most, harder = int(_PARITY_CUTS * known.points) + 10, 1 if self._planar else effort
        stars = settings.star_cuts and self._rounds > settings.first_star_round and self._rounds % 2

        def by_elimination(context: Context, _: Instance) -> tuple[Indices, float]:
            work, window = context.work, harder * settings.parity_window
            records = separate_parity(graph, values, known, harder, most, window)
            self._work = context.work - work
            if stars:
                records = np.concatenate([records, separate_stars(graph, values, known)])
            return records, 0.0

        by_dominoes: Part[tuple[Indices, float]] = functools.partial(
            _by_dominoes, graph.ends, values, effort // harder, most
        )
        late = self._rounds > settings.first_domino_round * (1 + (known.points < _FEW_POINTS))
        share = late * _DOMINO_SHARES[self._planar] * (effort / harder) ** 2
        due = late and self._credit + share * self._work > 0
        work = run.context.work
        if due and self._planar and run.crew and run.crew.hands(2 * self._work) > 1:
            found = run.crew.do([by_elimination, by_dominoes])
            # Only the caller's wait counts, against the credit and in the length of a pass.
            dominoes = run.context.work - work - self._work
            waited = max(0, dominoes - self._work)
            run.context.count_work(waited - dominoes)
            self._credit += share * self._work - waited
        else:
            found = [by_elimination(run.context, run.instance)]
            self._credit += share * self._work
            if self._credit > 0:
                work = run.context.work
                found.append(by_dominoes(run.context, run.instance))
                self._credit -= run.context.work - work
        if len(found) > 1:
            self._planar = found[1][1] < _NEARLY_PLANAR
        return np.concatenate([subtours, *(records for records, _ in found)])


def _by_dominoes(
    ends: Indices, values: Floats, effort: int, most: int, context: Context, instance: Instance
) -> tuple[Indices, float]:
    plane = np.zeros((instance.size, 2))
    plane[:, : instance.positions.shape[1]] = instance.positions[:, :2]
    return separate_dominoes(Graph(context, instance.size, ends), values, plane, effort, most)
