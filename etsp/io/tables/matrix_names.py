"""The names of a matrix's rows and columns, and whether they fit it and each other."""

import re
from dataclasses import dataclass, field, replace

from ...validation.headings import as_unit, is_detail, is_measure, unit_of, words_of
from ..numbers import INTEGER, is_number
from .blocks import Block, count_of, counts_up, is_null
from .corners import Border, border_of
from .grid import Row
from .notation import BLANKS, is_distance, is_entry
from .titles import fault_above, fault_below, hold_data, is_a_sentence, note_above


@dataclass(frozen=True)
class Names:
    labels: list[str] | None = None
    order: list[int] | None = None
    """Of the columns, where it is not that of the rows."""
    both_ways: bool = False
    """Whether the same words name the rows and the columns."""
    headed: bool = False
    unit: str | None = None
    others: list[str] = field(default_factory=list)
    """The headings of what is passed over."""
    fault: str | None = None
    """If this is a matrix at all, that is wrong with it."""
    note: str | None = None


def names_of(block: Block, above: list[Row], below: list[Row], comments: list[Row]) -> Names | None:
    """`None` unless its names are in place, and all above it is a header, a count or a title."""
    header = _header(block, above, comments)
    down = _down(block, header)
    across = _across(block, header, down) if header else None
    titles = [row for row in above if across is None or row is not header]
    if hold_data(titles, block.size):
        return None
    if block.ids is None and _is_a_row_of_ids(block):
        return None
    if block.ids is not None and not _are_ids(block, header, across, titles):
        return None
    if across is not None and header is not None:
        names = _matched(block, down, across, header)
    elif down is not None:
        names = Names(down if len(down) == block.size else None, note=note_above(block, titles))
    else:
        names = _of_bare(block)
    if names is None:
        return None
    fault = fault_above(block, titles, down, headed=across is not None) or names.fault
    return replace(names, fault=fault or fault_below(block, below, down, headed=names.headed))


def _header(block: Block, above: list[Row], comments: list[Row]) -> Row | None:
    """The row that may be one."""
    first = block.grid.lines[block.rows[0]]
    for comment in comments:
        sentence = block.grid.by_spaces and is_a_sentence(comment.cells[1:])
        fits = len(comment.cells) >= block.size and not sentence
        if comment.line == first - 1 and fits:
            return comment
    return above[-1] if above and count_of(above[-1]) is None else None


def _of_bare(block: Block) -> Names | None:
    """For a block with no names at all, whose first row and column may still be ids."""
    grid, line = block.grid, block.grid.lines[block.rows[0]]
    if block.shape != "square" or block.texts(block.columns[0])[0]:
        return Names()
    cells = block.cells()
    across = grid.texts(cells[0, 1:])
    if across != grid.texts(cells[1:, 0]):
        return Names()
    border = border_of(grid, across, cells[1:, 1:])
    if border == Border.UNCLEAR:
        return Names(
            fault=(
                f"line {line} may hold distances, or the ids of the places; put 0 in its first "
                "cell for distances, or a word for ids"
            )
        )
    if border == Border.LIKELY_DISTANCES:
        note = f"line {line} is read as distances; if it holds ids, put a word in its first cell"
        return Names(note=note)
    return None if border == Border.IDS else Names()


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
    sizes = {block.size, block.size - (block.shape != "square" and not block.has_diagonal)}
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
    if any(map(is_distance, set(cells).difference(across))):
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
    if not heading or as_unit(heading) or is_measure(heading):
        return True
    return bool({"from", "to"}.intersection(words_of(heading)))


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
    if is_detail(corner) or (corner and _is_a_corner(corner)):
        return True
    return ids != across or border_of(block.grid, ids, block.cells()) == Border.IDS


def _is_a_row_of_ids(block: Block) -> bool:
    """A header that counts can pose as the longest row of a triangle."""
    if block.shape != "upper" or block.has_diagonal or block.size < 5:
        return False
    cells = block.grid.row(block.rows[0]).cells[block.columns[0] :]
    return counts_up([cell for cell in cells if cell]) and not all(map(is_null, cells))


def _matched(block: Block, down: list[str] | None, across: list[str], header: Row) -> Names | None:
    """Names that the rows and the columns share must be in the same places, or all be shared."""
    place = {name: k for k, name in enumerate(across)}
    others = [cell for cell in header.cells if cell and cell not in place]
    unit = next((as_unit(cell) or unit_of(cell) for cell in others[:1]), None)
    names = Names(headed=True, unit=unit, others=others)
    if down is None or (counts_up(down) and not any(map(is_number, across))):
        labels = across if len(across) == block.size else None
        return replace(names, labels=labels, headed=not all(map(is_number, across)))
    # A triangle without its diagonal lacks the first or the last place among the rows or columns.
    rows, columns = [*down], [*across]
    if len(rows) < block.size:
        rows.insert(0 if block.shape == "lower" else len(rows), "")
    if len(columns) < block.size:
        columns.insert(len(columns) if block.shape == "lower" else 0, "")
    names = replace(
        names, labels=[row or column for row, column in zip(rows, columns, strict=True)]
    )
    unlike = [
        row for row, column in zip(rows, columns, strict=True) if row and column and row != column
    ]
    moved = [name for name in unlike if name in place]
    words = not all(map(is_number, down)) and len(set(down)) == len(down)
    if not moved:
        return replace(names, both_ways=words and not unlike)
    if len(set(down)) == block.size and set(down) == set(across):
        order = [place[name] for name in down]
        return replace(names, order=order, both_ways=words) if block.shape == "square" else None
    fault = f"line {header.line} and the rows have {moved[0]!r:.40} in different places"
    return replace(names, both_ways=words and 2 * len(moved) > len(down), fault=fault)
