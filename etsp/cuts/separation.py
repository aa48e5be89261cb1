"""One round of separation: subtour cuts, then parity cuts. csrc/cuts/cuts.h defines both."""

from dataclasses import dataclass

import numpy as np

from .._core.cuts import Cuts, separate_dominoes, separate_parity, separate_subtours
from .._core.support import Context, Graph
from ..support.arrays import Floats, Indices

_FEW_SUBTOURS = 0.04
"""For each point. With more, the LP is about to move too far for parity cuts to last."""
_PARITY_CUTS = 0.1
"""For each point, in one round. The later ones overlap the best, and only enlarge the LP."""


@dataclass(frozen=True)
class SeparationSettings:
    parity_cuts: bool = True
    domino_share: float = 0.7
    domino_start: int = 12
    most_effort: int = 1


class Separation:
    """Shares the work between the two searches for parity cuts."""

    def __init__(self, context: Context, positions: Floats, settings: SeparationSettings) -> None:
        self._context, self._settings = context, settings
        self._plane = np.ascontiguousarray(np.pad(positions[:, :2], ((0, 0), (0, 1)))[:, :2])
        self._credit = 0.0
        self._rounds = 0

    def find(self, graph: Graph, values: Floats, known: Cuts, effort: int) -> Indices:
        """The records of violated cuts. More `effort`, from 1, looks harder for parity cuts."""
        context, settings = self._context, self._settings
        records, count = separate_subtours(graph, values)
        self._rounds += 1
        if not settings.parity_cuts or (count > _FEW_SUBTOURS * known.points + 2 and self._rounds < 12):
            return records
        found, most, work = [records], int(_PARITY_CUTS * known.points) + 10, context.work
        found.append(separate_parity(graph, values, known, min(effort, settings.most_effort), most))
        self._credit += settings.domino_share * effort * (context.work - work)
        if self._credit > 0 and self._rounds > settings.domino_start:
            work = context.work
            found.append(separate_dominoes(graph, values, self._plane, effort, most))
            self._credit -= context.work - work
        return np.concatenate(found)
