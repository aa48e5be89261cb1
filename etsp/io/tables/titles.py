"""The rows around a matrix that are passed over: titles and a count above, and remarks below."""

import re

from ..numbers import is_number
from .blocks import Block, count_of, is_null
from .grid import Row
from .notation import is_distance
from .preamble import note_on_title
from .remarks import is_remark

_WORD = re.compile("[a-z]{2,}")


def is_a_sentence(words: list[str]) -> bool:
    """As opposed to a row of names."""
    return any(map(_WORD.fullmatch, words))


def hold_data(titles: list[Row], size: int) -> bool:
    """Whether the rows above a block show that it is only part of something."""
    rows = [[cell for cell in row.cells if cell] for row in titles if count_of(row) is None]
    if len(titles) - len(rows) > 1 or sum(any(map(is_distance, cells)) for cells in rows) >= size:
        return True
    return any(
        is_number(cells[0]) or _has_entries(cells, max(2, size - 2)) for cells in rows if cells
    )


def fault_above(
    block: Block, titles: list[Row], down: list[str] | None, headed: bool
) -> str | None:
    """`down` has the names of the rows."""
    for row in titles:
        cells, count = [cell for cell in row.cells if cell], count_of(row)
        if count not in (None, block.size):
            return f"line {row.line} announces {count} points, but the matrix has {block.size}"
        begins_a_row = any(is_distance(cell) and is_null(cell) for cell in cells[1:2])
        if begins_a_row and down and block.shape == "upper":
            return f"line {row.line} has {len(cells) - 1} values, which do not fit the matrix"
        if not headed and _is_a_header(block, cells, down, last=row is titles[-1]):
            return (
                f"line {row.line} has {len(cells)} headings, which do not fit a matrix of "
                f"{block.size} places"
            )
    return None


def note_above(block: Block, titles: list[Row]) -> str | None:
    """An upper triangle with names and no header does not show if its first row was cut off."""
    if block.shape != "upper" or not titles:
        return None
    return note_on_title([titles[-1], *(block.grid.row(row, 1) for row in block.rows[:2])], 0)


def fault_below(block: Block, below: list[Row], down: list[str] | None, headed: bool) -> str | None:
    """A lower triangle with no header does not show if its last row has lost its numbers."""
    open_ended = block.shape == "lower" and down and not headed
    for line, cells in below:
        if _has_entries(cells, max(3, block.size - 2)) or (
            open_ended and not is_remark(" ".join(cells))
        ):
            return f"line {line} is neither a row of the matrix nor a remark"
    return None


def _has_entries(cells: list[str], count: int) -> bool:
    """Whatever parts them."""
    if len(cells) > count:
        return sum(map(is_distance, cells)) >= count
    pieces: list[str] = []
    for word in re.split(r"[\s;|]+", " ".join(cells)):
        pieces += [word] if is_distance(word) else word.split(",")
    words = sum(map(str.isalpha, pieces))
    return sum(map(is_distance, pieces)) >= count and 2 * words < len(pieces)


def _is_a_header(block: Block, cells: list[str], down: list[str] | None, last: bool) -> bool:
    """As opposed to a title."""
    if not block.grid.by_spaces:
        return len(cells) > (2 if last else block.size - 1)
    if down:
        words = set(" ".join(down).split())
        return 2 * len(words.intersection(" ".join(cells).split())) > len(words)
    return block.shape != "square" and len(cells) == block.size + 1 and not is_a_sentence(cells)
