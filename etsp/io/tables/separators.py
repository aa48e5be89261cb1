"""The separators that a text may have, and whether one leaves the marks of another unexplained."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...support.arrays import Indices
from ...validation.headings import as_unit
from ..numbers import is_number
from .brackets import is_bracketed, split_bracketed
from .grid import GAPS, GIVEN, SPACES, TEXT, Grid, spread
from .ruled import is_ruled, split_ruled
from .worded import is_worded, split_worded

_MARKS = ("\t", ";", "|", ",")
"""In order of precedence: the earlier ones are the less likely to be there for any other reason."""
_SAMPLED_BYTES = 100_000
_SAMPLED_LINES = 200
_SAMPLED_LINE = 1000
"""Characters, from its start."""
_EXCEL_HINT = re.compile(r'"?sep=([\t !#-*,/:-@\[-`{-~])"?[ \t]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"\n]|"")*"(?![^\s,;|])')
_FRACTIONS = re.compile(r"\(?-?[0-9]+\.[0-9]+(?:,-?[0-9]+\.[0-9]+){1,2}\)?")
"""A whole point in one word."""
_NAME_AND_GAP = re.compile(r"(?=.*\S(?:  |\t)\s*\S).*(?:[^\W\d]{2} \S|\S [^\W\d]{2})")


@dataclass(frozen=True)
class Split:
    grid: Grid
    precedence: int = 0
    doubt: str | None = None
    """Why this seems to be the wrong separator. Only headings that fit it can overrule that."""


def splits_of(text: bytes) -> Iterator[Split]:
    """Of UTF-8, in order of precedence. Each is made only when it is asked for."""
    head = _head(text)
    if hint := _EXCEL_HINT.match(head):
        yield Split(Grid.split(text[hint.end() - 1 :], hint[1]))
    elif is_ruled(head):
        yield Split(split_ruled(text.decode()))
    elif is_worded(head):
        yield Split(split_worded(text.decode()))
    elif is_bracketed(head) and (bracketed := split_bracketed(text.decode())):
        for split in _splits(bracketed.text.encode()):
            yield Split(bracketed.restored(split.grid), split.precedence, split.doubt)
    else:
        yield from _splits(text)


def _head(text: bytes) -> str:
    return text[:_SAMPLED_BYTES].decode(errors="ignore")


def _splits(text: bytes) -> Iterator[Split]:
    lines, unquoted = _sample(_head(text)), _QUOTED.sub("", _head(text))
    parted = False
    for k, mark in enumerate(_MARKS):
        if mark in unquoted and (grid := Grid.split(text, mark)).widths.max(initial=0) > 1:
            parted = True
            doubt = _stray_mark(lines, _MARKS[:k], mark)
            if mark == ",":
                doubt = doubt or _commas_in_numbers(lines)
            on_most_lines = 2 * sum(mark in line for _, line in lines) >= len(lines)
            yield Split(grid, len(_MARKS) - k if on_most_lines else -1, doubt)
    if any("POINT" in line.upper() and "(" in line for _, line in lines[-1:]):
        yield Split(Grid.split(text, GIVEN))
    if not parted or any(len(line.split()) > 1 for _, line in lines):
        doubt = _stray_mark(lines, _MARKS[1:], SPACES)
        yield Split(_with_units(Grid.split(text, SPACES)), 0, doubt)
        if 2 * sum(bool(_NAME_AND_GAP.match(line)) for _, line in lines) >= max(len(lines), 1):
            yield Split(Grid.split(text, GAPS), 0, doubt)


def _sample(head: str) -> list[tuple[int, str]]:
    """The first lines with digits, but for comments and what is in quotation marks."""
    lines = head.split("\n", _SAMPLED_LINES)[:_SAMPLED_LINES]
    return [
        (number, _QUOTED.sub("name", line)[:_SAMPLED_LINE])
        for number, line in enumerate(lines, 1)
        if re.search("[0-9]", line) and not line.startswith("# ")
    ]


def _holds_its_commas(word: str) -> bool:
    return bool(_FRACTIONS.fullmatch(word)) or (is_number(word) and not word.startswith(","))


def _stray_mark(lines: list[tuple[int, str]], marks: tuple[str, ...], separator: str) -> str | None:
    """If on most lines one of the marks sets off a number, which would be lost inside a name."""

    def sets_off_a_number(line: str, mark: str) -> bool:
        if separator != SPACES:
            line = separator.join(piece.strip() for piece in line.split(separator))
        elif mark == ",":
            line = " ".join("name" if _holds_its_commas(word) else word for word in line.split())
        pieces = line.split(mark)
        return len(pieces) > 1 and any(is_number(piece.strip()) for piece in pieces)

    for mark in marks:
        found = [number for number, line in lines if mark in line and sets_off_a_number(line, mark)]
        if 2 * len(found) > len(lines):
            return f"line {found[0]} has more than one separator between its values; use only one"
    return None


def _commas_in_numbers(lines: list[tuple[int, str]]) -> str | None:
    """If on most lines spaces part the numbers, and every comma is inside one."""

    def is_parted_by_spaces(line: str) -> bool:
        words = line.split()
        if len(words) < 2 or not all(_holds_its_commas(word) for word in words if "," in word):
            return False
        beside = [(p, q) for p, q in pairwise(words) if is_number(p) and is_number(q)]
        return any("," in p + q for p, q in beside) or any(map(_FRACTIONS.fullmatch, words))

    found = [number for number, line in lines if is_parted_by_spaces(line)]
    if 2 * len(found) > len(lines):
        return f"line {found[0]} has both commas and spaces between its values; use only one"
    return None


def _with_units(grid: Grid) -> Grid:
    """Where spaces part the cells, "64 km" is put together again if most rows have its like."""

    def units_in(rows: Indices) -> Indices:
        cells = grid.cells_of(rows)
        cells = cells[(grid.sorts[cells] == TEXT) & (grid.sorts[cells - 1] != TEXT)]
        cells = cells[cells != grid.starts[grid.rows_of(cells)]]
        units: Indices = cells[grid.hold(cells, lambda word: word.islower() and as_unit(word))]
        return units

    rows = np.arange(len(grid), dtype=np.int32)
    sample = spread(rows, 10)
    if 2 * len(set(grid.rows_of(units_in(sample)).tolist())) <= len(sample):
        return grid
    return grid.joined(units_in(rows))
