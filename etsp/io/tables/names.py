"""Putting together names that the separator has cut, as a space cuts "12 Mill Lane"."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...support.arrays import Indices, Mask
from ...validation.columns import names_axes
from ...validation.headings import is_no_coordinate, label_role, qualified_axis, role_of
from ..numbers import INTEGER
from .grid import GIVEN, TEXT, WHOLE, Grid
from .layout import Table, usual
from .notation import is_figure

_NUMBERED = (
    "stop unit floor gate terminal room site store shop depot point node city customer client "
    "route building block suite apt flat platform pier dock bay station zone area sector lot "
    "warehouse no no. nr nr. #"
)
"""Words that a number often follows within a name."""
_VALUES = re.compile(r"(?<!\S)(?:-?[0-9]+\.[0-9]+|-?[0-9]+ +-?[0-9.]+)(?!\S)")
"""A fraction, or two numbers in a row, which a name hardly has."""
_ONE_HEADING = re.compile(r"\S+(?: (?:[XY]\b\S*|[(\[]\S*[)\]]|(?i:name|coord\w*)\b))*")
"""Such as "Mid X", "x (m)" or "stop name"."""


def doubted_name(names: list[str], last: bool = False) -> int | None:
    """The first that may have gained a number from its row's values, or have lost one to them.

    With `last`, no value follows the names.
    """
    for k, name in enumerate(names):
        if _VALUES.search(name):
            return k
    if last:
        return None
    parts = [name.rpartition(" ") for name in names]
    stems = Counter(stem for stem, _, number in parts if stem and is_figure(number))
    for k, (stem, _, number) in enumerate(parts):
        if names[k] in stems:
            return k
        if not stem or not is_figure(number):
            continue
        usual_word = stem.rpartition(" ")[2].lower() in _NUMBERED.split()
        if not number.isdigit():
            return k
        if stems[stem] < 2 and not usual_word:
            return k
    return None


def unclear_name(line: int, name: str) -> InputError:
    return InputError(
        f"line {line} does not show where the name {name!r:.40} meets its values; put the names "
        "in quotation marks, or use another separator"
    )


def with_whole_names(table: Table) -> Table:
    """The table with a cell for each name. Where that cannot be told, its rows will not fit."""
    grid = table.grid
    if grid.separator == GIVEN or (table.header is None and not grid.by_spaces):
        return table
    if grid.has_quotes(table.sample):
        return table
    if table.header is not None:
        if grid.by_spaces:
            table = _with_whole_headings(table)
        widths = grid.widths[table.rows]
        if widths.max() <= len(table.headings):
            return table
        if (widths == len(table.headings) + 1).all() and grid.counts_up(table.rows, 0):
            return table  # Its rows are numbered, with no heading for that.
        if (column := _name_column(table)) is not None:
            return _absorbing(table, column, len(table.headings) - 1 - column)
    return _by_words(table) if grid.by_spaces else table


def _with_whole_headings(table: Table) -> Table:
    words = table.headings
    joined = _ONE_HEADING.findall(" ".join(words))
    if table.width == len(words) + 1 and table.grid.counts_up(table.rows, 0):
        return table
    if table.width == len(words) or any(" " in word for word in words) or not names_axes(joined):
        return table
    return table.headed(joined)


def _name_column(table: Table) -> int | None:
    """The only one that its heading allows to hold text."""
    headings = table.headings
    texts = [k for k, name in enumerate(headings) if label_role(name) == "name"]
    texts = texts or [
        k
        for k, name in enumerate(headings)
        if not (qualified_axis(name) or is_no_coordinate(name) or role_of(name) == "index")
    ]
    return texts[0] if len(texts) == 1 and table.known else None


def _figures(grid: Grid, cells: Indices) -> Mask:
    return grid.hold(cells, is_figure)


def _are_words(grid: Grid, cells: Indices) -> bool:
    return bool((grid.sorts[cells] == TEXT).all() and not _figures(grid, cells).any())


def _absorbing(table: Table, before: int, after: int) -> Table:
    """In each row, all but so many cells at its start and at its end are one name."""
    grid, rows = table.grid, table.rows
    cells, widths = grid.cells_of(rows), grid.widths[rows]
    column = cells - np.repeat(grid.starts[rows], widths)
    glued = cells[(column > before) & (column < np.repeat(widths - after, widths))]
    # No number is taken into a name across a comma.
    if not grid.by_spaces and not _are_words(grid, np.union1d(glued, glued - 1)):
        return table
    others = (column < before) | (column >= np.repeat(widths - after, widths))
    if not _figures(grid, cells[others]).all():
        return table
    words = np.add.reduceat(~_figures(grid, cells), np.cumsum(widths) - widths, dtype=np.int32)
    if not words[widths > before + after + 1].all():
        return table
    table = replace(table, grid=grid.joined(glued))
    if grid.by_spaces:
        names = list(table.grid.each_text(table.grid.at(rows, before)))
        if (at := doubted_name(names, last=not after)) is not None:
            raise unclear_name(table.line(at), names[at])
        # After the values, house numbers come in several names, and a surplus value in one.
        numbered = [k for k, name in enumerate(names) if is_figure(name.partition(" ")[0])]
        if before and len(numbered) == 1:
            raise unclear_name(table.line(numbered[0]), names[numbered[0]])
    return table


def _by_words(table: Table) -> Table:
    """Neighbouring words are one name. If the rows still differ, the names have numbers too."""
    grid, rows = table.grid, table.rows
    if _figures(grid, grid.cells_of(table.sample)).all():
        return table
    cells = grid.cells_of(rows)
    words = ~_figures(grid, cells)
    follows = words[1:] & words[:-1] & ~np.isin(cells[1:], grid.starts[rows])
    joined = replace(table, grid=grid.joined(cells[1:][follows]))
    patterns = [[*map(is_figure, joined.grid.row(row).cells)] for row in table.sample]
    if all(pattern == patterns[0] for pattern in patterns):
        return _with_serial_numbers(joined, patterns[0])
    named = [pattern for pattern in patterns if not all(pattern)]
    before = min(pattern.index(False) for pattern in named)
    after = min(pattern[::-1].index(False) for pattern in named)
    if 2 * len(named) <= len(patterns) or max(before, after) < 2 or _is_one_short(named, after):
        return joined
    return _absorbing(table, before, after)


def _is_one_short(patterns: list[list[bool]], after: int) -> bool:
    """Whether most rows end with more numbers, by more than one that may belong to a name."""
    return usual([pattern[::-1].index(False) for pattern in patterns]) > after + 1


def _with_serial_numbers(table: Table, pattern: list[bool]) -> Table:
    """Where every row has the same word and then its own number, as in "Stop 7", that is a name."""
    if pattern.count(False) != 1 or len(table.rows) < 2:
        return table
    column = pattern.index(False)
    if len(pattern) - 1 < 3 or column + 1 == len(pattern) or len(table.headings) >= len(pattern):
        return table
    stems, numbers = table.texts(column), table.texts(column + 1)
    if not all(map(INTEGER.fullmatch, numbers)):
        return table
    if len(set(zip(stems, numbers, strict=True))) < len(stems):
        return table
    if not all(stem.rpartition(" ")[2].lower() in _NUMBERED.split() for stem in stems):
        return table
    whole = table.rows[table.grid.widths[table.rows] > column + 1]
    return replace(table, grid=table.grid.joined(table.grid.at(whole, column + 1)))


def with_numbered_ends(table: Table) -> Table:
    """For pairs among spaces: "Stop 1 Stop 2 50" has two names, if every row is like it."""
    grid, rows = table.grid, table.rows
    if not grid.by_spaces or not len(rows) or (grid.widths[rows] != 5).any():
        return table
    if (grid.sorts[grid.at(rows, range(4))] != [TEXT, WHOLE, TEXT, WHOLE]).any():
        return table
    return replace(table, grid=grid.joined(grid.at(rows, [1, 3]).ravel()))
