"""A square with an empty first cell, whose first row and first column are the same whole numbers.

pandas writes a matrix with ids so. A symmetric matrix that leaves its first 0 out looks the same.
"""

from enum import Enum, auto

import numpy as np

from ...support.arrays import Floats, Indices
from ..numbers import INTEGER
from .blocks import counts_up
from .grid import EMPTY, Grid

_LIKE_DISTANCES = 3
"""Numbers that are this many times as large or as small as those inside are no distances."""
_COMPARED_ROWS = 5


class Border(Enum):
    DISTANCES = auto()
    LIKELY_DISTANCES = auto()
    UNCLEAR = auto()
    IDS = auto()


def border_of(grid: Grid, across: list[str], cells: Indices) -> Border:
    """What those texts are, which stand above the cells and beside them."""
    if not all(map(INTEGER.fullmatch, across)):
        return Border.DISTANCES
    if len(set(across)) < len(across):
        return Border.DISTANCES
    if counts_up(across):
        return Border.IDS
    border = np.array(across, np.float64)
    ascending = (np.diff(border) > 0).all()
    if (grid.sorts[cells.diagonal()] == EMPTY).all():
        return Border.UNCLEAR if ascending else Border.DISTANCES
    inner = np.nan_to_num(grid.values(cells), posinf=0, neginf=0)
    if ascending or (inner % 1).any() or not np.array_equal(inner, inner.T):
        return Border.IDS
    if not 1 / _LIKE_DISTANCES <= border.max() / max(inner.max(), 1) <= _LIKE_DISTANCES:
        return Border.IDS
    metric = not any(_breaks_triangles(row, inner) for row in inner[:_COMPARED_ROWS])
    return Border.IDS if metric and _breaks_triangles(border, inner) else Border.LIKELY_DISTANCES


def _breaks_triangles(row: Floats, inner: Floats) -> bool:
    """Whether the row's distances break the triangle inequality by more than rounding would."""
    detours, differences = row[:, None] + row, np.abs(row[:, None] - row)
    return bool((detours + 1 < inner).any() or (differences > inner + 1).any())
