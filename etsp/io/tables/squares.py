"""A square of numbers, from any kind of file: whether it is a matrix of distances, and which."""

import itertools
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...support.arrays import Mask
from ...validation.matrices import Distances, as_distances
from ...validation.numbers import as_numbers
from ..numbers import INTEGER, is_number, parse_number, uses_decimal_comma
from ..request import unclear, warn
from .cells import Row

BLANKS = {"", "--", "---", "null", "none", *"-\u2013\u2014\u2212x*./\\"}
"""Cells, in lower case, that say that there is no distance."""
_UNKNOWN = {"na", "n/a", "#n/a"}
_INFINITE = {"\u221e", "+\u221e"}
_PLAIN = re.compile(r"[0-9]{1,99}(?:\.[0-9]{0,99})?")
_FEWEST_POINTS_FOR_A_HINT = 6
"""Fewer points in as many dimensions are common in examples."""
_COMPARED_ZEROS = 100


@dataclass(frozen=True)
class Square:
    values: NDArray[Any]
    """They may be infinite or NaN."""
    blank: Mask

    @classmethod
    def of(cls, values: NDArray[Any]) -> "Square":
        return cls(values, np.zeros(values.shape, dtype=np.bool_))

    @property
    def unfilled(self) -> Mask:
        """Blank, or NaN."""
        unfilled: Mask = self.blank | (self.values != self.values)
        return unfilled


def is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in BLANKS | _UNKNOWN | _INFINITE


def are_entries(cells: list[str]) -> bool:
    return all(map(is_entry, itertools.filterfalse(_PLAIN.fullmatch, cells)))


def parse_entries(rows: list[Row], delimiter: str | None) -> list[list[Any]]:
    """The rows' numbers, with `None` for a blank. Whole numbers stay integers."""
    comma = False
    if any("," in "".join(cells) for _, cells in rows):
        comma = uses_decimal_comma(((line, c) for line, cells in rows for c in cells), delimiter)
    elif delimiter == ";":
        _check_thousands(rows)
    parsed = []
    for line, cells in rows:
        try:
            parsed.append(_plain_entries(cells, comma))
        except ValueError:
            parsed.append([_entry(cell, line, comma) for cell in cells])
    return parsed


def _plain_entries(cells: list[str], comma: bool) -> list[Any]:
    """The quick way, which fails on anything but short numbers in Python's own form."""
    text = "".join(cells)
    if comma or "_" in text or max(map(len, cells), default=0) > 400:
        raise ValueError
    if not re.search("[^-+0-9]", text):
        return list(map(int, cells))
    numbers = list(map(float, cells))
    if not all(abs(number) < 1e15 for number in numbers):
        raise ValueError
    return numbers


def _entry(cell: str, line: int, comma: bool) -> Any:
    if cell.lower() in BLANKS:
        return None
    if cell.lower() in _UNKNOWN | _INFINITE:
        return np.inf if cell in _INFINITE else np.nan
    value = parse_number(cell, comma)
    if value is None:
        raise InputError(f"line {line}: {cell!r:.40} is not a distance")
    if abs(value) == np.inf and "inf" not in cell.lower():
        raise InputError(f"line {line}: {cell!r:.40} is too large")
    whole = abs(value) < np.inf and not re.search("[eE,]" if comma else "[eE.]", cell)
    return int(value) if whole else value


def _check_thousands(rows: list[Row]) -> None:
    """Semicolons go with decimal commas, and there a point groups thousands."""
    grouped, bare = None, False
    for line, cells in rows:
        for cell in cells:
            if "." not in cell:
                bare = bare or (bool(INTEGER.fullmatch(cell)) and cell != "0")
            elif re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", cell):
                grouped = grouped or (line, cell)
            else:
                return
    if grouped and bare:
        raise InputError(
            f"line {grouped[0]}: {grouped[1]!r} may have a decimal point or a thousands separator; "
            "save the numbers without thousands separators, or with commas between them"
        )


def square_of(rows: list[list[Any]]) -> Square:
    """From rows as `parse_entries` gives them."""
    blank, rows = np.zeros((len(rows), len(rows)), dtype=np.bool_), list(rows)
    # An infinity is set aside, since it would turn the integers into floats.
    gaps = {None, np.inf}
    for k, row in enumerate(rows):
        if not gaps.isdisjoint(row):
            blank[k] = [value in gaps for value in row]
            rows[k] = [0 if value in gaps else value for value in row]
    return Square(as_numbers(rows, "distances").reshape(blank.shape), blank)


def is_matrix(square: Square, hint: bool = True) -> bool:
    """As opposed to n points in n dimensions. Raises `InputError` where it could be either."""
    size = len(square.values)
    with np.errstate(over="ignore"):
        values = square.values.astype(np.float64)
    gaps = square.unfilled | np.isinf(values)
    values[gaps] = 0
    diagonal = values.diagonal().copy()
    np.fill_diagonal(values, 0)
    if size < 2 or not values.any():
        return False
    # A big number, or -1, keeps a point from following itself. A correlation's 1 is not big.
    constant, mark = (diagonal == diagonal[0]).all(), diagonal[0]
    big = mark != 1 and mark / 2 >= values.max() > 0
    null = constant and (mark == 0 or big or (mark == -1 and values.min() >= 0))
    symmetric = np.allclose(values, values.T, rtol=1e-5, atol=0)
    dense = 3 * np.count_nonzero(values) >= size * (size - 1)
    if null and (gaps.any() or (symmetric and size > 2) or (dense and size > 3)):
        return True
    small = null and (symmetric or (size == 3 and _is_filled(values)))
    if small or (symmetric and size > 2) or (constant and size > 3):
        message = f"it may be {size} points in {size} dimensions, or a matrix of distances"
        raise unclear(message, "points", "matrix")
    if hint and size >= _FEWEST_POINTS_FOR_A_HINT and not gaps.any():
        warn(
            f"the table is square, but its diagonal is not 0, so it is read as points in {size} "
            "dimensions; for distances, pass --format matrix (format= in Python)"
        )
    return False


def _is_filled(values: NDArray[Any]) -> bool:
    """Whether a triangle of it has no zero."""
    upper = np.triu_indices(len(values), 1)
    return bool(values[upper].all() or values.T[upper].all())


def distances_of(square: Square, mirror: bool = True) -> Distances:
    """With `mirror`, a triangle that is all blank or all zero repeats the other."""
    values, blank, unfilled = square.values, square.blank, square.unfilled
    upper = np.triu(np.ones(values.shape, dtype=np.bool_), 1)
    for half in (upper.T, upper) if mirror and len(values) > 1 else ():
        if unfilled[half].all() or not (values[half].any() or blank[half].any()):
            values, blank = np.where(half, values.T, values), np.where(half, blank.T, blank)
            break
    return as_distances(values, blank)


def hint_at_stand_ins(distances: Distances) -> None:
    """Programs put -1 or 0 where there is no edge. Twins have 0 too, but their rows agree."""
    entries = distances.entries
    if entries.min(initial=0) == -1 and not ((entries > -1) & (entries < 0)).any():
        warn("-1 is read as a distance; if it means that there is no way, write inf instead")
    elif distances.symmetric and distances.missing is None:
        for i, j in np.argwhere(np.triu(entries == 0, 1))[:_COMPARED_ZEROS]:
            if not np.allclose(entries[i], entries[j], rtol=0.05, atol=1):
                warn(
                    f"the distance at row {i}, column {j} is 0, which is read as a free step; if "
                    "it means that there is no way, write inf or leave it blank"
                )
                return
