"""One round of separation, for the kinds of cut that csrc/cuts/cuts.h defines."""

import functools
from dataclasses import dataclass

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
from .pool import Pool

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


@dataclass
class SeparationNotes:
    rounds: int = 0
    credit: float = 0.0
    work: int = 0
    planar: bool = False


class Separation:
    """Shares the work between the two searches for parity cuts: by elimination, and by dominoes."""

    def __init__(
        self, run: Run, settings: SeparationSettings, pool: Pool, notes: SeparationNotes, root: bool
    ) -> None:
        self._run, self._settings, self.pool, self._notes = run, settings, pool, notes
        if not root:
            notes.rounds = max(notes.rounds, _EARLY_ROUNDS, settings.first_star_round)

    def find(self, graph: Graph, values: Floats, known: Cuts, effort: int) -> Indices:
        """The records of violated cuts. More `effort`, from 1, looks harder for parity cuts."""
        run, settings, notes = self._run, self._settings, self._notes
        subtours, count = separate_subtours(graph, values)
        notes.rounds += 1
        too_soon = notes.rounds < _EARLY_ROUNDS and count > _FEW_SUBTOURS * known.points + 2
        if too_soon or not settings.parity_cuts:
            return subtours
        values = np.where(np.abs(values - 0.5) > 0.5 - _NOISE, np.rint(values), values)
        most, harder = int(_PARITY_CUTS * known.points) + 10, 1 if notes.planar else effort
        stars = settings.star_cuts and notes.rounds > settings.first_star_round and notes.rounds % 2

        def by_elimination(context: Context, _: Instance) -> tuple[Indices, float]:
            work, window = context.work, harder * settings.parity_window
            records = separate_parity(graph, values, known, harder, most, window)
            notes.work = context.work - work
            if stars:
                records = np.concatenate([records, separate_stars(graph, values, known)])
            return records, 0.0

        by_dominoes: Part[tuple[Indices, float]] = functools.partial(
            _by_dominoes, graph.ends, values, effort // harder, most
        )
        late = notes.rounds > settings.first_domino_round * (1 + (known.points < _FEW_POINTS))
        share = late * _DOMINO_SHARES[notes.planar] * (effort / harder) ** 2
        due = late and notes.credit + share * notes.work > 0
        work = run.context.work
        if due and notes.planar and run.crew and run.crew.hands(2 * notes.work) > 1:
            found = run.crew.do([by_elimination, by_dominoes])
            # Only the caller's wait counts, against the credit and in the length of a pass.
            dominoes = run.context.work - work - notes.work
            waited = max(0, dominoes - notes.work)
            run.context.count_work(waited - dominoes)
            notes.credit += share * notes.work - waited
        else:
            found = [by_elimination(run.context, run.instance)]
            notes.credit += share * notes.work
            if notes.credit > 0:
                work = run.context.work
                found.append(by_dominoes(run.context, run.instance))
                notes.credit -= run.context.work - work
        if len(found) > 1:
            notes.planar = found[1][1] < _NEARLY_PLANAR
        return np.concatenate([subtours, *(records for records, _ in found)])


def _by_dominoes(
    ends: Indices, values: Floats, effort: int, most: int, context: Context, instance: Instance
) -> tuple[Indices, float]:
    plane = np.zeros((instance.size, 2))
    plane[:, : instance.positions.shape[1]] = instance.positions[:, :2]
    return separate_dominoes(Graph(context, instance.size, ends), values, plane, effort, most)
