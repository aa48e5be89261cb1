"""The state of a large LP, region by region, so that a checkpoint can hold each as it returns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Indices
from ..bound.relaxation import LpHint


class Share(NamedTuple):
    """Some of the points, edges and cuts. Duals are in costs. It proves nothing."""

    points: Indices
    point_duals: Floats
    ends: Indices
    values: Floats
    records: Indices
    cut_duals: Floats


def joined(shares: Sequence[Share], size: int) -> LpHint:
    """No two of them have the same point or edge."""
    points, duals, ends, values, records, cut_duals = map(np.concatenate, zip(*shares, strict=True))
    point_duals = np.zeros(size)
    point_duals[points] = duals
    return LpHint(ends, values, records, point_duals, cut_duals)
