"""The travelling salesman problem as Path Cover: a path from a point to a copy of it."""

import numpy as np

from ..._core.instance import Costs
from ..._core.recursive import UNLIMITED
from ...errors import InputError
from ...support.arrays import Integers
from ..run.state import Run
from ..tours.first import FirstTourSettings, first_tour
from .path_cover import COUNTS, Recursion, Settings, edges_of

MOST_POINTS = 2000
"""The method keeps the weights of all pairs."""
_MATRICES = 4
"""Of all pairs, at one time: the costs, the weights, the slacks, and one in the making."""
_KICKS_PER_POINT = 20
"""The first tour is the only one, and the work grows steeply with its excess."""
_WEIGHT_BITS = 56
"""Costs are shifted up, so that potentials can be fine, until a tour's weight needs this many."""


def search(run: Run, settings: Settings) -> None:
    """Return only when the run is finished."""
    instance = run.instance
    size = instance.size
    if size > MOST_POINTS:
        raise InputError(
            f"method='recursive' takes up to {MOST_POINTS:,} points, or half as many with "
            "asymmetric distances; use method='auto'"
        )
    run.stats.update(dict.fromkeys(COUNTS, 0))
    if settings.bounds and not run.best.finished:
        first_tour(
            run, FirstTourSettings(first_breadth=settings.breadth, first_kicks=_KICKS_PER_POINT)
        )
    if run.best.finished:
        return
    if run.context.bytes_left < _MATRICES * 8 * (size + 1) ** 2:
        raise MemoryError("the solver reached its memory limit")
    with run.clock.phase("recursion"):
        # The copy is the last point. The point that is copied ends the sweep of the widest axis.
        positions = instance.positions
        copied = int(positions[:, np.ptp(positions, axis=0).argmax()].argmin())
        original = np.append(np.arange(size), copied).astype(np.int32)
        matrix = instance.exchange_costs.matrix()[np.ix_(original, original)]
        # A fixed edge earns a reward in these costs, and a tour has to collect all of them.
        offset = int(
            (
                instance.exchange_costs.of_edges(instance.fixed)
                - instance.costs.of_edges(instance.fixed)
            ).sum()
        )
        shift = max(0, _WEIGHT_BITS - (int(np.abs(matrix).max()) * size).bit_length())
        weights = _weights(run, matrix, original, shift)
        demand = bytearray([2] * size + [1])
        demand[copied] = 1
        costs = Costs(run.context, "matrix", matrix)
        recursion = Recursion(
            run.context, costs, weights, positions[original], bytes(demand), settings, run.stats
        )
        if settings.bounds:
            run.raise_uncertified_bound(
                -(-recursion.lower_bound((run.best.upper + offset) << shift) >> shift) - offset
            )
        if run.best.finished:
            return
        for entry in recursion.solve((run.best.target + offset) << shift):
            run.best.offer_cycle(original[edges_of(entry)])
        run.raise_uncertified_bound(run.best.upper)


def _weights(
    run: Run, matrix: Integers, original: np.typing.NDArray[np.int32], shift: int
) -> Integers:
    weights = matrix * (1 << shift)
    weights[original[:, None] == original] = UNLIMITED
    if run.instance.forbidden_pairs:
        weights[matrix == run.instance.penalty] = UNLIMITED
    return weights
