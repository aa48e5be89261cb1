"""What stands around a matrix: its count, its titles, and the names of its rows and columns."""

import re
from dataclasses import dataclass

from ...validation.headings import as_unit, is_detail, is_measure, unit_of
from ..numbers import INTEGER, is_number
from .blocks import Block, count_of, counts_up, is_null
from .corners import Border, border_of
from .grid import Row
from .notation import BLANKS, is_distance, is_entry
from .remarks import is_remark

_WORD = re.compile("[a-z]{2,}")


@dataclass(frozen=True)
class Names:
    labels: list[str] | None = None
    order: list[int] | None = None
    """Of the columns, where it is not that of the rows."""
    both_ways: bool = False
    """Whether the same words name the rows and the columns."""
    headed: bool = False
    unit: str | None = None
    fault: str | None = None
    """If this is a matrix at all, that is wrong with it."""
    note: str | None = None


def names_of(block: Block, above: list[Row], comments: list[Row]) -> Names | None:
    """`None` unless its names are in place, and all above it is a header, a count or a title."""
    header = _header(block, above, comments)
    down = _down(block, header)
    across = _across(block, header, down) if header else None
    titles = [row for row in above if across is None or row is not header]
    if _hold_data(titles, block.size):
        return None
    fault = _fault_above(block, titles, down, headed=across is not None)
    if block.ids is None and _is_a_row_of_ids(block):
        return None
    if block.ids is not None and not _are_ids(block, header, across, titles):
        return None
    if across is not None and header is not None:
        corner = next((cell for cell in header.cells if cell), "")
        unit = None if corner in across else as_unit(corner) or unit_of(corner)
        return _matched(block, down, across, header.line, unit, fault)
    if down is not None:
        return Names(down if len(down) == block.size else None, fault=fault)
    return _of_bare(block, fault)


def _header(block: Block, above: list[Row], comments: list[Row]) -> Row | None:
    """The row that may be one."""
    if above and count_of(above[-1]) is None:
        return above[-1]
    first = block.grid.lines[block.rows[0]]
    comment = next((row for row in comments if row.line == first - 1 and row.cells), None)
    if comment and block.grid.by_spaces and any(map(_WORD.fullmatch, comment.cells[1:])):
        return None  # It is a sentence.
    return comment


def _of_bare(block: Block, fault: str | None) -> Names | None:
    """For a block with no names at all, whose first row and column may still be ids."""
    grid, line = block.grid, block.grid.lines[block.rows[0]]
    if block.shape != "square" or block.texts(block.columns[0])[0]:
        return Names(fault=fault)
    cells = block.cells()
    across = grid.texts(cells[0, 1:])
    if across != grid.texts(cells[1:, 0]):
        return Names(fault=fault)
    border = border_of(grid, across, cells[1:, 1:])
    if border == Border.UNCLEAR:
        fault = (
            f"line {line} may hold distances, or the ids of the places; put 0 in its first cell "
            "for distances, or a word for ids"
        )
    if border == Border.LIKELY_DISTANCES:
        note = f"line {line} is read as distances; if it holds ids, put a word in its first cell"
        return Names(fault=fault, note=note)
    return None if border == Border.IDS else Names(fault=fault)


def _down(block: Block, header: Row | None) -> list[str] | None:
    """The names of the rows: those that the header repeats, or else the first text."""
    headings = set(header.cells if header else ())
    columns = [k for k in block.asides if k != block.ids] + [block.ids] * (block.ids is not None)
    found = [names for k in columns if k is not None and all(names := block.texts(k))]
    found = [names for names in found if not BLANKS.issuperset(names)]
    best = max(found, key=lambda names: len(headings.intersection(names)), default=None)
    if best and block.asides[0] > block.columns[0] and not headings.intersection(best):
        return None if header or len(set(best)) < len(best) else best  # They may be remarks.
    return best


def _across(block: Block, header: Row, down: list[str] | None) -> list[str] | None:
    """The names of the columns, if the row has one for each."""
    cells, names = header.cells, down or []
    if block.grid.by_spaces and len(names) == block.size:
        words = " ".join(names).split()
        if cells[-len(words) :] == words and len(cells) - len(words) <= 2:
            return names
    if block.grid.by_spaces and len(cells) == 2 * block.size and counts_up(cells[1::2]):
        return [" ".join(cells[k : k + 2]) for k in range(0, len(cells), 2)]
    # The corner may be left out, or be there without a column of names below it.
    shifts = list(range(block.columns[0] + 1))
    if not block.asides and _is_a_corner(cells[0]):
        shifts.append(-1)
    sizes = {block.size, block.size - (block.shape != "square" and not _has_diagonal(block))}
    found = []
    for shift in shifts:
        across = [
            cell
            for k, cell in enumerate(cells, shift)
            if k >= 0 and _heads_entries(block, k, cell, named=bool(names))
        ]
        while len(across) > block.size and across[-1] not in names and is_detail(across[-1]):
            across.pop()
        if len(across) in sizes and all(across) and len(across) > 1:
            found.append(across)
    across = max(found, key=lambda across: len(set(across).intersection(names)), default=[])
    if any(is_distance(cell) for cell in cells if cell not in across):
        return None
    if 2 * sum(map(is_distance, across)) < len(across):
        return across
    ids = block.texts(block.ids) if block.ids is not None else names
    repeated = bool(ids) and len(set(across) ^ set(ids)) <= block.size - len(ids)
    return across if across and (counts_up(across) or repeated) else None


def _heads_entries(block: Block, column: int, heading: str, named: bool) -> bool:
    if column not in block.asides:
        return column >= block.columns[0] or bool(heading)
    # Without names, the columns at the left are empty, as a triangle's first one may be.
    return not named and column < block.columns[0] and bool(heading) and not _is_a_corner(heading)


def _is_a_corner(heading: str) -> bool:
    return not heading or bool(as_unit(heading)) or is_measure(heading)


def _has_diagonal(block: Block) -> bool:
    return block.lengths is None or int(block.lengths.max()) == block.size


def _hold_data(titles: list[Row], size: int) -> bool:
    """Whether the rows above a block show that it is only part of something."""
    rows = [[cell for cell in row.cells if cell] for row in titles if count_of(row) is None]
    if len(titles) - len(rows) > 1 or sum(any(map(is_distance, cells)) for cells in rows) >= size:
        return True
    return any(is_number(cells[0]) or _has_entries(cells, max(2, size - 2)) for cells in rows)


def _fault_above(
    block: Block, titles: list[Row], down: list[str] | None, headed: bool
) -> str | None:
    for row in titles:
        cells, count = [cell for cell in row.cells if cell], count_of(row)
        if count not in (None, block.size):
            return f"line {row.line} announces {count} points, but the matrix has {block.size}"
        if not headed and _is_a_header(block, cells, down, last=row is titles[-1]):
            return (
                f"line {row.line} has {len(cells)} headings, which do not fit a matrix of "
                f"{block.size} places"
            )
    return None


def fault_below(block: Block, below: list[Row], names: Names) -> str | None:
    """Remarks may follow. But a lower triangle does not show if its last row has become one."""
    open_ended = block.shape == "lower" and names.labels and not names.headed
    for line, cells in below:
        if _has_entries(cells, max(3, block.size - 2)) or (open_ended and not is_remark(cells[0])):
            return f"line {line} is neither a row of the matrix nor a remark"
    return None


def _has_entries(cells: list[str], count: int) -> bool:
    """Whatever parts them."""
    if len(cells) > count:
        return sum(map(is_distance, cells)) >= count
    words = re.split(r"[\s;|]+", " ".join(cells))
    pieces = [
        piece for word in words for piece in ([word] if is_distance(word) else word.split(","))
    ]
    return sum(map(is_distance, pieces)) >= count and 2 * sum(map(str.isalpha, pieces)) < len(
        pieces
    )


def _is_a_header(block: Block, cells: list[str], down: list[str] | None, last: bool) -> bool:
    """As opposed to a title."""
    if not block.grid.by_spaces:
        return len(cells) > (2 if last else block.size - 1)
    words = {word for name in down or () for word in name.split()}
    if down:
        return 2 * len(words.intersection(cells)) > len(words)
    return (
        block.shape != "square"
        and len(cells) == block.size + 1
        and not any(map(_WORD.fullmatch, cells))
    )


def _are_ids(block: Block, header: Row | None, across: list[str] | None, titles: list[Row]) -> bool:
    """Whether a first column of numbers names the rows, as opposed to holding distances."""
    ids = block.texts(block.ids or 0)
    if counts_up(ids):
        return across is not None or block.shape != "upper" or len(ids) == block.size
    if header is None or across is None or not all(map(INTEGER.fullmatch, ids)):
        return False
    if not set(ids) <= set(across):
        return not any(map(is_number, across)) and is_detail(header.cells[block.ids or 0])
    # A symmetric matrix whose first cell is damaged looks like a smaller one with ids.
    if any(len(cells) > block.size for _, cells in titles):
        return False
    corner = header.cells[-block.size - 1] if len(header.cells) > block.size else ""
    if corner and (is_entry(corner) or re.search("[#\\d]", corner)):
        return False
    if (
        is_detail(corner)
        or (corner and _is_a_corner(corner))
        or re.search(r"(?i)from|\bto\b", corner)
    ):
        return True
    return ids != across or border_of(block.grid, ids, block.cells()) == Border.IDS


def _is_a_row_of_ids(block: Block) -> bool:
    """A header that counts can pose as the longest row of a triangle."""
    if block.shape != "upper" or _has_diagonal(block) or block.size < 5:
        return False
    cells = block.grid.row(block.rows[0]).cells[block.columns[0] :]
    return counts_up([cell for cell in cells if cell]) and not all(map(is_null, cells))


def _matched(
    block: Block,
    down: list[str] | None,
    across: list[str],
    line: int,
    unit: str | None,
    fault: str | None,
) -> Names:
    """Names that the rows and the columns share must be in the same places, or all be shared."""
    if down is None or (counts_up(down) and not any(map(is_number, across))):
        labels = across if len(across) == block.size else None
        return Names(labels, headed=not all(map(is_number, across)), unit=unit, fault=fault)
    # A triangle without its diagonal lacks the first or the last place among the rows or columns.
    lower = block.shape == "lower"
    rows: list[str | None] = [*down]
    columns: list[str | None] = [*across]
    if len(rows) < block.size:
        rows.insert(0 if lower else len(rows), None)
    if len(columns) < block.size:
        columns.insert(len(columns) if lower else 0, None)
    pairs = list(zip(rows, columns, strict=True))
    labels = [row or column or "" for row, column in pairs]
    moved = [row for row, column in pairs if row and column and row != column and row in across]
    agree = all(row == column for row, column in pairs if row and column)
    words = not all(map(is_number, down)) and len(set(down)) == len(down)
    if not moved:
        return Names(labels, None, agree and words, True, unit, fault)
    if block.shape == "square" and sorted(down) == sorted(across) and len(set(down)) == len(down):
        place = {name: k for k, name in enumerate(across)}
        return Names(labels, [place[name] for name in down], words, True, unit, fault)
    fault = f"line {line} has {moved[0]!r:.40} in another place than the rows have, among others"
    return Names(labels, None, words and 2 * len(moved) > len(down), True, unit, fault)
