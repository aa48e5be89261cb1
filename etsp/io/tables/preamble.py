"""Whether a row above the points or pairs is a title, a count, a header, or damaged data."""

import re
from dataclasses import dataclass

from ...validation.headings import as_unit, is_measure, qualified_axis, role_of, words_of
from ..numbers import INTEGER
from .grid import Row, spread
from .layout import MISSING, Table, usual
from .notation import is_figure

MOST_HEADINGS = 200
"""That are looked at for known words. Those come earlier in any real table."""
_SAMPLED_ROWS = 40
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
class Pattern:
    """What the rows of data are like."""

    width: int
    numbers: int
    most_words: int
    """0 unless most rows have a name."""
    names: set[str]
    words: set[str]
    """Of the names."""
    by_spaces: bool

    @classmethod
    def of(cls, table: Table) -> "Pattern":
        sample = spread(table.sample, _SAMPLED_ROWS)
        rows = [table.grid.row(row, MOST_HEADINGS).cells for row in sample]
        rows = [cells for cells in rows if any(map(is_figure, cells))] or rows
        texts = [[cell for cell in cells if cell and not is_figure(cell)] for cells in rows]
        named = 2 * sum(map(bool, texts)) > len(rows)
        # The first of them may be the very row that is in doubt.
        names = {cell for cells in texts[1:] for cell in cells}
        return cls(
            usual([len(cells) for cells in rows]),
            usual([sum(map(is_figure, cells)) for cells in rows]),
            max(map(len, texts[1:]), default=1) if named else 0,
            names,
            {word for name in names for word in words_of(name) if word.isalpha() and word[2:]},
            table.grid.by_spaces,
        )

    def fits(self, cells: list[str]) -> bool:
        numbers = sum(map(is_figure, cells))
        if numbers < self.numbers or (numbers == len(cells) < self.width and self.most_words):
            return False
        if numbers < len(cells) and not self.most_words:
            return len(cells) == self.width or is_figure(cells[0])
        return numbers > 0 or len(cells) == self.width

    def names_a_pair(self, cells: list[str]) -> bool:
        """Whether a row with no number is a pair that has lost its distance."""
        headed = len(cells[-1]) == 1 or any(map(is_measure, cells))
        return len(self.names.intersection(cells)) > 1 and not headed


def is_preamble(top: list[Row], at: int, pattern: Pattern) -> bool:
    """Whether one of the first rows can be passed over: only if it is no damaged row of data."""
    cells = top[at].cells
    if is_count(cells) or is_pandas_header(cells) or is_units(cells):
        return True
    if is_setting(cells) and not is_setting(top[-1].cells):
        return True
    texts = [cell for cell in cells[1:] if cell and not is_figure(cell)]
    botched = any(cell.lower() in MISSING or _BOTCHED.match(cell) for cell in texts)
    if botched and len(cells) <= pattern.width:
        return False
    if any(map(is_figure, cells)):
        return _is_a_title_with_numbers(cells, pattern, _stands_apart(top, at))
    return _is_a_title(cells, pattern, _stands_apart(top, at))


def _is_a_title(cells: list[str], pattern: Pattern, apart: bool) -> bool:
    """Or a header. None of its cells is a number."""
    if pattern.names_a_pair(cells):
        return False
    if len(cells) > 1 and (not pattern.by_spaces or len(cells) == pattern.width):
        return True
    text = " ".join(cells)
    if sum(map(is_figure, re.split(r"[\s,;|]+", text))) >= max(2, pattern.numbers):
        return False  # It has another separator.
    like_a_name = text in pattern.names or bool(pattern.words.intersection(words_of(text)))
    return not like_a_name or apart or _has_words_of_titles(text)


def _is_a_title_with_numbers(cells: list[str], pattern: Pattern, apart: bool) -> bool:
    numbers = list(filter(is_figure, cells))
    if is_figure(cells[0]) or not all(map(INTEGER.fullmatch, numbers)):
        return False
    words = {word for word in words_of(" ".join(cells)) if word.isalpha()}
    if words and words <= set(_OF_TITLES.split()) - pattern.words:
        return True
    if not pattern.by_spaces:
        return not pattern.most_words and len(cells) != pattern.width
    dated = len(cells) > 2 and numbers == cells[-1:] and bool(_YEAR.fullmatch(cells[-1]))
    return apart or dated or len(cells) - len(numbers) > max(pattern.most_words, 1)


def note_on_title(top: list[Row], at: int) -> str | None:
    """A warning, if a title may all the same be a row that has lost its numbers."""
    cells, text = top[at].cells, " ".join(top[at].cells)
    if is_count(cells) or is_setting(cells) or _has_words_of_titles(text):
        return None
    if _stands_apart(top, at) or _YEAR.search(text):
        return None
    return f"line {top[at].line} has no numbers, so it is read as a title"


def may_be_header(cells: list[str], pattern: Pattern) -> bool:
    """Without known words, a header is a row of texts with one for each column."""
    if is_pandas_header(cells):
        return True
    if any(map(is_figure, cells)) or is_setting(cells):
        return False
    if pattern.by_spaces:
        return len(cells) in (pattern.width, pattern.numbers + bool(pattern.most_words))
    # R leaves the heading of the row names out.
    short = len(cells) == pattern.width - 1 and any(map(is_known_word, cells))
    return len(cells) >= pattern.width or short


def _stands_apart(top: list[Row], at: int) -> bool:
    """Whether more empty lines follow that row than the others."""
    return top[at + 1].line - top[at].line > top[-1].line - top[-2].line


def _has_words_of_titles(text: str) -> bool:
    return bool(set(words_of(text)).intersection(_OF_TITLES.split()))


def is_known_word(heading: str) -> bool:
    return role_of(heading) not in (None, "index") or qualified_axis(heading) is not None


def is_setting(cells: list[str]) -> bool:
    return _SETTING.match(" ".join(cells[:5])) is not None


def is_count(cells: list[str]) -> bool:
    return len(cells) <= 2 and all(map(INTEGER.fullmatch, cells))


def is_units(cells: list[str]) -> bool:
    units = [cell for cell in cells if as_unit(cell)]
    if any(map(is_figure, cells)):
        return False
    return len(units) > 1 or (bool(units) and all(cell in ("", "-", *units) for cell in cells))


def is_pandas_header(cells: list[str]) -> bool:
    return len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]
