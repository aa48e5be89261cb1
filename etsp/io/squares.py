"""A square of numbers, from any kind of file: whether it is a matrix of distances, and which."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..sources import tables
from ..sources.checking import as_square
from ..support.arrays import Mask
from ..validation.numbers import as_numbers
from .readings import Evidence
from .request import Request

MINUS_ONE = "-1 is read as a distance; if it means that there is no way, write inf instead"

_FEWEST_POINTS_FOR_A_HINT = 6
"""Fewer points in as many dimensions are common in examples."""
_COMPARED_ZEROS = 100
_COMPARED_PLACES = 200
"""A corner of so many shows whether a square is symmetric and dense as well as the whole does."""


@dataclass(frozen=True)
class Square:
    values: NDArray[Any]
    """They may be infinite or NaN."""
    blank: Mask

    @classmethod
    def of(cls, values: NDArray[Any]) -> "Square":
        return cls(values, np.zeros(values.shape, dtype=np.bool_))

    @classmethod
    def of_rows(cls, rows: list[list[Any]]) -> "Square":
        """From numbers, with `None` for a blank."""
        blank, rows = np.zeros((len(rows), len(rows)), dtype=np.bool_), list(rows)
        # An infinity is set aside, since it would turn the integers into floats.
        gaps = {None, np.inf}
        for k, row in enumerate(rows):
            if not gaps.isdisjoint(row):
                blank[k] = [value in gaps for value in row]
                rows[k] = [0 if value in gaps else value for value in row]
        return cls(as_numbers(rows, "distances").reshape(blank.shape), blank)

    @property
    def unfilled(self) -> Mask:
        """Blank, or NaN."""
        unfilled: Mask = self.blank | (self.values != self.values)
        return unfilled


def evidence_of(square: Square) -> Evidence:
    """That it is a matrix. With no more than `NUMBERS`, n points in n dimensions are as likely."""
    corner = Square(
        *(a[:_COMPARED_PLACES, :_COMPARED_PLACES] for a in (square.values, square.blank))
    )
    if len(square.values) > _COMPARED_PLACES and evidence_of(corner) == Evidence.PATTERN:
        return Evidence.PATTERN
    size = len(square.values)
    with np.errstate(over="ignore"):
        values = square.values.astype(np.float64)
    gaps = square.unfilled | np.isinf(values)
    values[gaps] = 0
    diagonal = values.diagonal().copy()
    np.fill_diagonal(values, 0)
    if size < 2 or not values.any():
        return Evidence.NONE
    # A big number, or -1, keeps a point from following itself. A correlation's 1 is not big.
    constant, mark = (diagonal == diagonal[0]).all(), diagonal[0]
    big = mark != 1 and mark / 2 >= values.max() > 0
    null = constant and (mark == 0 or big or (mark == -1 and values.min() >= 0))
    with np.errstate(over="ignore"):
        symmetric = np.allclose(values, values.T, rtol=1e-5, atol=0)
    dense = 3 * np.count_nonzero(values) >= size * (size - 1)
    if null and (gaps.any() or (symmetric and size > 2) or (dense and size > 3)):
        return Evidence.PATTERN
    small = null and (symmetric or (size == 3 and _is_filled(values)))
    if small or (symmetric and size > 2) or (constant and size > 3):
        return Evidence.NUMBERS
    return Evidence.NONE


def _is_filled(values: NDArray[Any]) -> bool:
    """Whether a triangle of it has no zero."""
    upper = np.triu_indices(len(values), 1)
    return bool(values[upper].all() or values.T[upper].all())


def hint_at_a_matrix(shape: tuple[int, ...], request: Request) -> None:
    """For points that no heading calls so."""
    if shape[0] == shape[1] >= _FEWEST_POINTS_FOR_A_HINT and not request.format:
        request.warn(
            f"the table is square, but its diagonal is not 0, so it is read as points in "
            f"{shape[0]} dimensions; for distances, pass --format matrix (format= in Python)"
        )


def distances_of(square: Square, mirror: bool = True) -> tables.Square:
    """With `mirror`, a triangle that is all blank or all zero repeats the other."""
    values, blank = square.values, square.blank
    if mirror and len(values) > 1 and not (_is_step(square, 0, 1) and _is_step(square, 1, 0)):
        unfilled, upper = square.unfilled, ~np.tri(len(values), dtype=np.bool_)
        for half in (upper.T, upper):
            if unfilled[half].all() or not (values[half].any() or blank[half].any()):
                values, blank = np.where(half, values.T, values), np.where(half, blank.T, blank)
                break
    return as_square(values, blank if blank.any() else None)


def _is_step(square: Square, row: int, column: int) -> bool:
    return bool(abs(square.values[row, column]) > 0 and not square.blank[row, column])


def hint_at_stand_ins(distances: tables.Square, request: Request) -> None:
    """Programs put -1 or 0 where there is no edge. Twins have 0 too, but their rows agree."""
    entries = distances.entries
    if entries.min(initial=0) == -1 and not ((entries > -1) & (entries < 0)).any():
        request.warn(MINUS_ONE)
    elif distances.symmetric and distances.missing is None:
        if np.count_nonzero(entries) == entries.size - len(entries):
            return
        for i, j in np.argwhere(np.triu(entries == 0, 1))[:_COMPARED_ZEROS]:
            if not np.allclose(entries[i], entries[j], rtol=0.05, atol=1):
                request.warn(
                    f"the distance at row {i}, column {j} is 0, which is read as a free step; if "
                    "it means that there is no way, write inf or leave it blank"
                )
                return
