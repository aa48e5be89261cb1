"""A table with a row for each point or pair: its heading, its data, and what stands above them."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...support.arrays import Indices, Mask
from ...validation.columns import names_axes
from ...validation.headings import as_unit, end_of_pair, qualified_axis, role_of, words_of
from ..numbers import INTEGER
from ..request import Request
from .grid import EMPTY, TEXT, Grid, Row, spread
from .notation import is_entry, is_figure
from .remarks import Content

MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "?"}
"""Cells, in lower case, that stand for nothing."""

_SAMPLED_ROWS = 200
_SAMPLED_CELLS = 20_000
"""Enough to tell what each column holds."""
_MOST_ROWS_ABOVE = 60
"""Titles, a count, a heading and its units."""
_MOST_HEADINGS = 200
"""That are looked at for known words. Those come earlier in any real table."""
_SETTING = re.compile(r"[^\W\d][\w .]{0,40}?\s*(?::|=)(?:\s|$)")
"""As "NAME : yard" and "n = 5" begin."""
_YEAR = re.compile(r"\b(?:19|20)[0-9]{2}\b")
_BOTCHED = re.compile(r"#[A-Z]|[^\w\s]{0,2}[0-9][0-9.,]*\S?$")
"""A spreadsheet's error, or a number with a stray character."""
_OF_TITLES = (
    "instance problem test case example run route tour day week set batch points cities nodes "
    "stops places customers count size vehicles capacity version year"
)


@dataclass(frozen=True)
class Table:
    grid: Grid
    rows: Indices
    """The data."""
    header: Row | None = None
    known: bool = False
    """Whether the header names axes, the ends of pairs, or the columns that the caller chose."""
    borrowed: bool = False
    """Whether the header was a comment, or had another separator. It counts only if it fits."""
    units: list[str] = field(default_factory=list)
    """The row of them below the header, if there is one."""
    counts: list[Row] = field(default_factory=list)
    """Rows of one or two whole numbers above the data, which must be right."""
    note: str | None = None
    """About a row that was passed over, and might have been meant as data."""

    @cached_property
    def sample(self) -> Indices:
        widest = int(self.grid.widths[self.rows].max(initial=1))
        return spread(self.rows, max(3, min(_SAMPLED_ROWS, _SAMPLED_CELLS // widest)))

    @cached_property
    def width(self) -> int:
        """That most rows have, without the empty cells at their end."""
        return usual(self.grid.widths[self.sample].tolist())

    @cached_property
    def columns(self) -> int:
        """A column may be empty in most rows, if the header or the separators show it."""
        if self.header is not None:
            return max(self.width, len(self.header.cells))
        written = usual(self.grid.written[self.sample].tolist())
        return max(self.width, min(written, int(self.grid.widths[self.rows].max(initial=0))))

    @cached_property
    def numeric(self) -> list[bool]:
        """For each column: whether most of its cells hold numbers, or all that are filled do."""
        cells = self.grid.at(self.sample, range(self.columns))
        figures = self.grid.hold(cells, is_figure).sum(axis=0)
        filled = self.grid.hold(cells, lambda text: text.lower() not in MISSING).sum(axis=0)
        numeric: Mask = (figures > 0) & (2 * figures >= filled)
        return list(numeric.tolist())

    def heading(self, column: int) -> str:
        """Empty if the column has none."""
        cells = self.header.cells if self.header else []
        return cells[column] if column < len(cells) and cells[column] != "?" else ""

    def texts(self, column: int) -> list[str]:
        """Of the sample."""
        return self.grid.texts(self.grid.at(self.sample, column))

    def is_filled(self, column: int) -> bool:
        if (self.grid.sorts[self.grid.at(self.rows, column)] == EMPTY).all():
            return False
        texts = {text.lower() for text in self.texts(column)}
        return texts == {""} or not texts <= MISSING

    def line(self, at: int) -> int:
        """Of a row of the data."""
        return int(self.grid.lines[self.rows[at]])

    def headed(self, cells: list[str]) -> "Table":
        return replace(self, header=Row(self.header.line if self.header else 0, cells))

    def check_widths(self, needed: int) -> None:
        """A row may lack only texts at its end, and have only empty cells beyond it."""
        grid, width = self.grid, self.columns
        widths, written = grid.widths[self.rows], grid.written[self.rows]
        numbers = [k for k in range(self.width) if self.numeric[k]]
        needed = max(needed, numbers[-1] + 1 if numbers else 0)
        wrong = (written < needed) | (widths > width)
        # In a row of another length, a text among numbers or a number among texts has moved.
        odd = np.flatnonzero(written != usual(grid.written[self.sample].tolist()))
        for k in range(min(width, _MOST_HEADINGS) if len(odd) else 0):
            cells = grid.at(self.rows[odd], k)
            if self.numeric[k]:
                moved = grid.hold(cells, _is_a_word) & (grid.sorts[cells] == TEXT)
            else:
                moved = grid.hold(cells, is_figure)
            wrong[odd[moved]] = True
        if wrong.any():
            at = int(wrong.argmax())
            found = widths[at] if widths[at] > width else written[at]
            raise InputError(
                f"line {self.line(at)} has {found} values, but the table has {width} columns"
            )


def _is_a_word(text: str) -> bool:
    return not (is_entry(text) or is_figure(text) or text.lower() in MISSING)


def usual(counts: list[int]) -> int:
    """The commonest, and the larger of two that are as common."""
    tally = Counter(counts)
    return max(tally, key=lambda count: (tally[count], count), default=0)


def names_ends(headings: list[str]) -> bool:
    return {0, 1} <= set(map(end_of_pair, headings[:_MOST_HEADINGS]))


def find_table(content: Content, request: Request) -> Table:
    """A row that is not known to be a heading, a count or a title is data, and must then fit."""
    grid, rows = content.grid, content.rows
    shape = _Shape.of(Table(grid, rows))
    top = [grid.row(row, _MOST_HEADINGS) for row in rows[:_MOST_ROWS_ABOVE]]
    first = next((k for k, row in enumerate(top) if shape.fits(row.cells)), len(top))
    if first < len(top) and _is_pandas_header(top[first].cells):
        first += 1
    table = _below_known_header(content, top, first, shape, request)
    if table is None:
        table = _below_titles(Table(grid, rows), top, first, shape)
    if not table.known and len(table.rows):
        above = table.header.line if table.header else 0
        for line, cells in reversed(content.comments):
            if above < line < table.line(0) and _is_known(cells, request):
                return replace(table, header=Row(line, cells), known=True, borrowed=True)
    return table


@dataclass(frozen=True)
class _Shape:
    """What the rows of data are like."""

    width: int
    numbers: int
    most_words: int
    names: set[str]
    words: set[str]
    """Of the names."""

    @classmethod
    def of(cls, table: Table) -> "_Shape":
        rows = [table.grid.row(row, _MOST_HEADINGS).cells for row in spread(table.sample, 40)]
        rows = [cells for cells in rows if any(map(is_figure, cells))] or rows
        texts = [[cell for cell in cells if cell and not is_figure(cell)] for cells in rows]
        named = 2 * sum(map(bool, texts)) > len(rows)
        names = {cell for cells in texts[1:] for cell in cells}
        return cls(
            usual([len(cells) for cells in rows]),
            usual([sum(map(is_figure, cells)) for cells in rows]),
            max(map(len, texts[1:]), default=1) if named else 0,
            names,
            {word for name in names for word in words_of(name) if word.isalpha() and word[2:]},
        )

    def fits(self, cells: list[str]) -> bool:
        numbers = sum(map(is_figure, cells))
        if numbers < self.numbers or (numbers == len(cells) < self.width and self.most_words):
            return False
        if numbers < len(cells) and not self.most_words:
            return len(cells) == self.width or is_figure(cells[0])
        return numbers > 0 or len(cells) == self.width


def _is_known(cells: list[str], request: Request) -> bool:
    if request.columns and not all(map(INTEGER.fullmatch, request.columns)):
        folded = {cell.casefold() for cell in cells}
        if all(column.casefold() in folded for column in request.columns):
            return True
    return names_axes(cells) or (names_ends(cells) and not any(map(is_figure, cells)))


def _below_known_header(
    content: Content, top: list[Row], first: int, shape: _Shape, request: Request
) -> Table | None:
    grid, found = content.grid, []
    # A title may look like data, but two rows do not.
    alike = [k for k, row in enumerate(top) if shape.numbers and shape.fits(row.cells)]
    end = alike[1] if len(alike) > 1 else len(top) if shape.numbers else first + 1
    for k, (_, cells) in enumerate(top[:end]):
        if k in alike or k + 1 == len(top) > 1:
            continue
        borrowed = len(cells) == 1 and not _is_known(cells, request)
        if borrowed:
            cells = re.split(
                r"\s*[,;|\t]\s*" if re.search("[,;|\t]", cells[0]) else r"\s+", cells[0]
            )
        if (borrowed and any(map(is_figure, cells))) or len(shape.names.intersection(cells)) > 1:
            continue
        if _is_known(cells, request) and not _SETTING.match(" ".join(cells[:2])):
            found.append((k <= first, not borrowed, sum(map(_is_known_word, cells)), k, cells))
    if not found:
        return None
    _, native, _, at, cells = max(found)
    header = grid.row(content.rows[at]) if native else Row(top[at].line, cells)
    table = Table(grid, content.rows, header, known=True, borrowed=not native)
    if alike and alike[0] < at:
        table = replace(
            table, note=f"line {top[alike[0]].line} is above the heading, and is left out"
        )
    return _from_below(table, top, at, first)


def _is_known_word(heading: str) -> bool:
    return role_of(heading) not in (None, "index") or qualified_axis(heading) is not None


def _from_below(table: Table, top: list[Row], at: int, first: int) -> Table:
    """The data follows the header at that place, and perhaps its units and a count."""
    counts, units, start = [row for row in top[:at] if _is_count(row.cells)], [], at + 1
    while start < max(first, at + 2) and start + 1 < len(top):
        if _is_units(top[start].cells):
            units = top[start].cells
        elif len(top[start].cells) == 1 and _is_count(top[start].cells) and start < first:
            counts.append(top[start])
        else:
            break
        start += 1
    counts = [row for row in counts if len(row.cells) == 1 or row.line == top[0].line]
    return replace(table, rows=table.rows[start:], units=units, counts=counts)


def _below_titles(table: Table, top: list[Row], first: int, shape: _Shape) -> Table:
    """Without known words, a header is a row of texts with one for each column."""
    grid = table.grid
    if first == len(top):
        first = 0
    start = next((k for k in range(first) if not _is_preamble(grid, top, k, shape)), first)
    for at in reversed(range(start)):
        if _may_be_header(top[at].cells, grid, shape) and not (at and _is_units(top[at].cells)):
            headed = replace(table, header=grid.row(table.rows[at]))
            return _from_below(headed, top, at, start)
    note = None
    if start and shape.most_words and _may_be_a_name(top, start - 1):
        note = f"line {top[start - 1].line} has no numbers, so it is read as a title"
    counts = [row for row in top[:start] if _is_count(row.cells)]
    return replace(table, rows=table.rows[start:], counts=counts, note=note)


def _stands_apart(top: list[Row], at: int) -> bool:
    """Whether more empty lines follow that row than the others."""
    return top[at + 1].line - top[at].line > top[-1].line - top[-2].line


def _has_words_of_titles(cells: list[str], shape: _Shape | None = None) -> bool:
    words = set(words_of(" ".join(cells))) - (shape.words if shape else set())
    return bool(words.intersection(_OF_TITLES.split()))


def _may_be_a_name(top: list[Row], at: int) -> bool:
    """Whether a title may be a row that has lost its numbers."""
    cells, text = top[at].cells, " ".join(top[at].cells)
    if _is_count(cells) or _SETTING.match(text) or _has_words_of_titles(cells):
        return False
    return not _stands_apart(top, at) and not _YEAR.search(text)


def _is_preamble(grid: Grid, top: list[Row], at: int, shape: _Shape) -> bool:
    """Whether a row above the data can be passed over: only if it is no damaged row of data."""
    cells = top[at].cells
    if _is_count(cells) or _is_pandas_header(cells) or _is_units(cells):
        return True
    if _SETTING.match(" ".join(cells)) and not _SETTING.match(" ".join(top[-1].cells)):
        return True
    pieces = re.split(r"[\s,;|]+", " ".join(cells))
    numbers = list(filter(is_figure, cells))
    texts = [cell for cell in cells[1:] if cell and cell not in numbers]
    if (
        any(cell.lower() in MISSING or _BOTCHED.match(cell) for cell in texts)
        and len(cells) <= shape.width
    ):
        return False
    if not numbers:
        if not grid.by_spaces and len(cells) > 1:
            return not shape.names.intersection(cells)
        like_names = " ".join(cells) in shape.names or shape.words.intersection(
            words_of(" ".join(cells))
        )
        if (
            like_names
            and len(cells) != shape.width
            and not _stands_apart(top, at)
            and not _has_words_of_titles(cells, shape)
        ):
            return False
        return sum(map(is_figure, pieces)) < max(2, shape.numbers) and not shape.names.issuperset(
            cells[:2]
        )
    if is_figure(cells[0]) or not all(map(INTEGER.fullmatch, numbers)):
        return False
    if _has_words_of_titles(cells, shape) or _stands_apart(top, at):
        return True
    if len(cells) > 2 and numbers == cells[-1:] and _YEAR.fullmatch(cells[-1]) and grid.by_spaces:
        return True
    if not grid.by_spaces:
        return not shape.most_words and len(cells) != shape.width
    return len(cells) - len(numbers) > max(shape.most_words, 1)


def _may_be_header(cells: list[str], grid: Grid, shape: _Shape) -> bool:
    if _is_pandas_header(cells):
        return True
    if any(map(is_figure, cells)) or _SETTING.match(" ".join(cells)):
        return False
    if grid.by_spaces:
        return len(cells) in (shape.width, shape.numbers + bool(shape.most_words))
    # R leaves the heading of the row names out.
    short = len(cells) == shape.width - 1 and any(map(_is_known_word, cells))
    return len(cells) >= shape.width or short


def _is_count(cells: list[str]) -> bool:
    return len(cells) <= 2 and all(map(INTEGER.fullmatch, cells))


def _is_units(cells: list[str]) -> bool:
    units = [cell for cell in cells if as_unit(cell)]
    if any(map(is_figure, cells)):
        return False
    return len(units) > 1 or (bool(units) and all(cell in ("", "-", *units) for cell in cells))


def _is_pandas_header(cells: list[str]) -> bool:
    return len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]
