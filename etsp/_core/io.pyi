import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Floats, Indices

def parse_rows(text: str, count: int, dimension: int) -> tuple[tuple[str, ...], Floats | None]:
    """The ids and the points; `None` unless there are just so many, as csrc/io/rows.h wants."""

def split_cells(
    text: bytes, separator: int, most: int
) -> tuple[Indices, Indices, Indices, Indices, Indices, NDArray[np.uint8]] | None:
    """The arrays of csrc/io/cells.h, with one more cell that is empty; `None` past `most` cells."""

def parse_cells(
    text: bytes, begins: Indices, ends: Indices, sorts: NDArray[np.uint8], chosen: Indices
) -> Floats:
    """The values of the chosen cells, with NaN for those that are no numbers."""

def cut_cells(text: bytes, begins: Indices, ends: Indices) -> list[str]:
    """The texts between those bytes, which are UTF-8."""
