"""Taking out of a matrix what every tour pays alike.

Adding a number to all the entries at a point changes every tour by twice that number. Such
potentials can dwarf the differences that decide the tour. Then the nearest neighbours are all the
same few points, and the LP's floating point sees no gap. Any potentials are correct.
"""

import numpy as np

from ...support.arrays import Floats, Indices, Integers, Mask
from ...support.blocks import Check, blocks, never

ABSENT = np.iinfo(np.int64).max
"""Stands for a pair that is no choice: a point and itself, a missing pair, or a fixed one."""
_WIDEST = 2**61
"""Entries further from the usual size are cut off. Their costs are then capped, or refused."""
_LARGEST_POTENTIAL = 2**59
"""Two of them can be taken from any entry, and leave one that was cut off above every cap."""
_SAMPLE = 200
"""Rows or columns, which are enough for a median."""
_BAND_START = 1 / 8
_BAND_END = 3 / 8
"""The part of a sorted row that stands for it. Rewards lie below, and big Ms above."""
_MOST_POLISHING = 40
"""Sweeps. Each removes all but about 4 / n of the potentials, so only a tiny n needs many."""
_DOMINANT = 4
"""Times the width of a band. Potentials that differ by less do no harm."""
_LOCAL_SWEEPS = 4
"""They turn potentials that fit a whole row into ones that fit its nearest entries."""


def subtract_potentials(
    costs: Integers, missing: Mask, fixed: Indices, from_least: bool, check: Check = never
) -> tuple[int, Integers]:
    """Changes `costs` in place. Returns by how much every tour has become cheaper, and the offsets
    of a `Geometry`.

    With `from_least`, it only takes the least entry from all, so that none is left below 0.
    """
    size = len(costs)
    absent = missing.copy()
    np.fill_diagonal(absent, True)
    absent[fixed[:, 0], fixed[:, 1]] = absent[fixed[:, 1], fixed[:, 0]] = True
    constant = sum(costs[fixed[:, 0], fixed[:, 1]].tolist())
    needs = np.clip(2 - np.bincount(fixed.ravel(), minlength=size), 0, 2)

    if from_least:
        usual = int(costs.min(where=~absent, initial=ABSENT))
    else:
        usual = _usual_entry(costs, absent, needs)
    for rows in blocks(len(costs), check):
        block = costs[rows]
        np.clip(block, max(usual - _WIDEST, -ABSENT - 1), min(usual + _WIDEST, ABSENT), out=block)
        block -= usual
        block[absent[rows]] = ABSENT
    constant += usual * (size * (size > 1) - len(fixed))

    offsets = np.zeros(size + 1, np.int64)
    offsets[0] = usual
    potentials = None if from_least else _polished(costs, check)
    if potentials is not None:
        for _ in range(_LOCAL_SWEEPS):
            potentials = _moved(
                potentials, _last_needed(_nearest(costs, potentials, check), needs) / 2
            )
        zero = np.zeros(size, np.int64)
        if _bound(costs, potentials, needs, check) > _bound(costs, zero, needs, check):
            for rows in blocks(len(costs), check):
                costs[rows] -= (potentials + potentials[rows, None]) * ~absent[rows]
            constant += sum((needs * potentials).tolist())
            offsets[1:] = potentials
    return int(constant), offsets


def _usual_entry(costs: Integers, absent: Mask, needs: Integers) -> int:
    """The median of the dearest edge that a point needs. A reward is the cheaper of its two."""
    sample = np.flatnonzero(needs)[:: len(costs) // _SAMPLE + 1]
    rows = np.where(absent[sample], ABSENT, costs[sample])
    rows.sort(axis=1)
    entries = rows[np.arange(len(sample)), np.minimum(needs[sample], len(costs) - 1) - 1]
    entries = np.sort(entries[entries != ABSENT])
    return int(entries[len(entries) // 2]) if len(entries) else 0


def _residuals(block: Integers, down: Integers, across: Integers) -> Floats:
    """Absent pairs are infinite."""
    residuals: Floats = np.where(block == ABSENT, np.inf, block - down[:, None] - across)
    return residuals


def _middle(values: Floats) -> float:
    return float(np.sort(values)[len(values) // 2])


def _moved(potentials: Integers, moves: Floats) -> Integers:
    whole = np.clip(moves, -_WIDEST, _WIDEST).astype(np.int64)
    moved: Integers = np.clip(potentials + whole, -_LARGEST_POTENTIAL, _LARGEST_POTENTIAL)
    return moved


def _polished(costs: Integers, check: Check) -> Integers | None:
    """Potentials that make all rows alike, by Tukey's median polish; `None` if they are small."""
    size = len(costs)
    columns = np.arange(0, size, size // _SAMPLE + 1)
    block, rank = costs[:, columns], np.arange(len(columns))
    counts = (block != ABSENT).sum(axis=1)
    first, last = ((counts * share).astype(np.intp) for share in (_BAND_START, _BAND_END))
    band = (rank >= first[:, None]) & (rank <= last[:, None]) & (counts > 0)[:, None]
    rows = np.flatnonzero(counts)
    if not len(rows):
        return None
    potentials, spread = np.zeros(size, np.int64), np.inf
    for sweep in range(_MOST_POLISHING):
        check()
        residuals = np.sort(_residuals(block, potentials, potentials[columns]), axis=1)
        levels = residuals.sum(axis=1, where=band) / (last - first + 1)
        width = _middle(residuals[rows, last[rows]] - residuals[rows, first[rows]])
        if sweep and np.ptp(potentials[rows]) <= _DOMINANT * width:
            return None
        before, spread = spread, np.ptp(levels[rows])
        if spread <= width / _DOMINANT or spread >= before:
            break
        potentials = _moved(potentials, levels - _middle(levels[rows]) / 2)
    return potentials if sweep else None


def _nearest(costs: Integers, potentials: Integers, check: Check) -> Floats:
    """The two least residuals of each row, or 0 for those that it lacks."""
    nearest = np.empty((len(costs), 2))
    for rows in blocks(len(costs), check):
        residuals = _residuals(costs[rows], potentials[rows], potentials)
        nearest[rows] = np.partition(residuals, 1, axis=1)[:, :2]
    return np.nan_to_num(nearest, posinf=0)


def _last_needed(nearest: Floats, needs: Integers) -> Floats:
    last: Floats = nearest[np.arange(len(nearest)), needs - 1] * (needs > 0)
    return last


def _bound(costs: Integers, potentials: Integers, needs: Integers, check: Check) -> float:
    """Each point pays half of its cheapest edges. Better potentials give a higher bound."""
    paid = _nearest(costs, potentials, check).sum(where=np.arange(2) < needs[:, None])
    return float(paid / 2 + needs @ potentials.astype(np.float64))
