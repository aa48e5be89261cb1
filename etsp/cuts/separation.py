"""One round of separation: subtour cuts, then parity cuts. csrc/cuts/cuts.h defines both."""

from dataclasses import dataclass

import numpy as np

from .._core.cuts import Cuts, separate_parity, separate_subtours
from .._core.support import Graph
from ..support.arrays import Floats, Indices

_FEW_SUBTOURS = 0.04
"""For each point. With more, the LP is about to move too far for parity cuts to last."""
_PARITY_CUTS = 0.1
"""For each point, in one round. The later ones overlap the best, and only enlarge the LP."""


@dataclass(frozen=True)
class SeparationSettings:
    parity_cuts: bool = True


def separate(
    graph: Graph, values: Floats, known: Cuts, effort: int, settings: SeparationSettings
) -> Indices:
    """The records of violated cuts. More `effort`, from 1, looks harder for parity cuts."""
    records, count = separate_subtours(graph, values)
    if settings.parity_cuts and count <= _FEW_SUBTOURS * known.points + 2:
        most = int(_PARITY_CUTS * known.points) + 10
        records = np.concatenate([records, separate_parity(graph, values, known, effort, most)])
    return records
