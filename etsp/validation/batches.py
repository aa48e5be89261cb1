"""Checking many instances of one shape at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Mask
from . import limits
from .metrics import Metric
from .numbers import LARGEST_EXACT, is_within


def plain_instances(batch: NDArray[Any], metric: Metric) -> Mask:
    """Which of a batch-by-n-by-d array's instances are sure to get neither an error nor a warning,
    and to lose nothing as doubles. The others must be checked one by one."""
    _, size, dimension = batch.shape
    usable = (
        type(batch) in (np.ndarray, np.memmap)
        and batch.dtype.kind in "fiu"
        and batch.itemsize <= 8
        and metric.dimension in (None, dimension)
        and 0 < size != dimension
        and size <= limits.MOST_POINTS
        and 0 < dimension <= min(limits.MOST_DIMENSIONS, limits.MOST_COORDINATES // size)
    )
    if not usable:
        return np.zeros(len(batch), np.bool_)
    plain, widest = np.ones(len(batch), np.bool_), np.zeros(len(batch))
    if not metric.whole and not metric.spherical and is_within(batch, LARGEST_EXACT - 1):
        return plain
    for axis in range(dimension):
        low, high = (f(batch[:, :, axis], axis=1).astype(np.float64) for f in (np.min, np.max))
        limit = (90, 360)[axis] if metric.spherical else LARGEST_EXACT - 1
        plain &= (-limit <= low) & (high <= limit)
        np.maximum(widest, np.subtract(high, low, where=plain, out=high), out=widest)
    if metric.whole and not metric.spherical:
        plain &= widest >= size  # Rounding does not collapse such distances.
    return plain
