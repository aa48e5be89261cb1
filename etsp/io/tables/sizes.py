"""Refusing a large text of very wide rows from its beginning, before the rest is unpacked."""

from ...errors import InputError
from ...validation import limits
from ..batch_writing import TOUR_MARK
from .blocks import MOST_ROWS_ABOVE, count_of
from .separators import splits_of

_MOST_WIDE_CELLS = 500_000
"""In rows that are too wide for a point or a matrix. A comment or a header may have some."""


def refuse_wide_rows(beginning: bytes) -> None:
    """Only a batch with tours, and a matrix that is wrapped after its count, may have them."""
    if TOUR_MARK.encode() in beginning.lower():
        return
    try:
        grid = next(splits_of(beginning)).grid
    except InputError:  # It may be a fault of the cut.
        return
    if any(count_of(grid.row(row, 3)) for row in range(min(len(grid), MOST_ROWS_ABOVE))):
        return
    wide = grid.widths > limits.MOST_DIMENSIONS + MOST_ROWS_ABOVE
    if grid.widths[wide].sum() > _MOST_WIDE_CELLS:
        raise too_wide(int(grid.lines[wide][0]))


def too_wide(line: int) -> InputError:
    return InputError(
        f"line {line} has more than the limit of {limits.MOST_DIMENSIONS:,} dimensions; if each "
        "line is an instance, pass --format batch (format= in Python)"
    )
