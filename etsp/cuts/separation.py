"""One round of separation, for the kinds of cut that csrc/cuts/cuts.h defines."""

from dataclasses import dataclass

import numpy as np

from .._core.cuts import Cuts, separate_dominoes, separate_parity, separate_stars, separate_subtours
from .._core.support import Context, Graph
from ..support.arrays import Floats, Indices

_NOISE = 0.01
"""A value so close to 0 or 1 is taken for that, since whole paths shrink the search."""
_FEW_SUBTOURS = 0.04
"""For each point. With more, the LP is about to move too far for parity cuts to last."""
_EARLY_ROUNDS = 12
"""After them, parity cuts no longer wait for that. Rough values always violate some subtours."""
_PARITY_CUTS = 0.1
"""For each point, in one round. The later ones overlap the best, and only enlarge the LP."""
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

    def __init__(
        self, context: Context, positions: Floats, settings: SeparationSettings, root: bool
    ) -> None:
        self._context, self._settings = context, settings
        self._plane = np.zeros((len(positions), 2))
        self._plane[:, : positions.shape[1]] = positions[:, :2]
        self._rounds = 0 if root else max(_EARLY_ROUNDS, settings.first_star_round)
        self._credit = 0.0
        self._planar = False

    def find(self, graph: Graph, values: Floats, known: Cuts, effort: int) -> Indices:
        """The records of violated cuts. More `effort`, from 1, looks harder for parity cuts."""
        context, settings = self._context, self._settings
        records, count = separate_subtours(graph, values)
        self._rounds += 1
        too_soon = self._rounds < _EARLY_ROUNDS and count > _FEW_SUBTOURS * known.points + 2
        if too_soon or not settings.parity_cuts:
            return records
        values = np.where(np.abs(values - 0.5) > 0.5 - _NOISE, np.rint(values), values)
        found, most, work = [records], int(_PARITY_CUTS * known.points) + 10, context.work
        harder = 1 if self._planar else effort
        window = harder * settings.parity_window
        found.append(separate_parity(graph, values, known, harder, most, window))
        if self._rounds > settings.first_domino_round:
            self._credit += (
                _DOMINO_SHARES[self._planar] * effort**2 / harder**2 * (context.work - work)
            )
        if self._credit > 0:
            work = context.work
            records, undrawn = separate_dominoes(graph, values, self._plane, effort // harder, most)
            found.append(records)
            self._planar = undrawn < _NEARLY_PLANAR
            self._credit -= context.work - work
        if settings.star_cuts and self._rounds > settings.first_star_round and self._rounds % 2:
            found.append(separate_stars(graph, values, known))
        return np.concatenate(found)
