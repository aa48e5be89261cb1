"""Numbers as people and spreadsheets write them."""

import re
from typing import Any

from ..support.loading import loading
from ..validation.numbers import LARGEST_EXACT

INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_WRITTEN_OUT = re.compile(r"[-+]?[0-9]{1,40}(?:\.[0-9]{0,40})?")

_GAP = "[ '\u00a0\u202f\u2009\u2019]"
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:(?:{group}|{_GAP})[0-9]{{3}})+|[0-9]+)"
    return re.compile(
        rf"[-+]?(?:(?:{whole}(?:{mark}[0-9]*)?|{mark}[0-9]+){_EXPONENT}|(?i:nan|inf|infinity))"
    )


_WITH_POINT = _pattern(r"\.", ",")
_WITH_COMMA = _pattern("," + "(?=[0-9])", r"\.")
_GAPS = re.compile(_GAP)
_LONGEST_NUMBER = 400
"""Characters. The largest double has 309 digits."""


def _tidy(cell: str) -> str:
    return (
        cell.replace("\u2212", "-").removesuffix("\u00b0") if len(cell) <= _LONGEST_NUMBER else ""
    )


def is_number(cell: str) -> bool:
    cell = _tidy(cell)
    return bool(_WITH_POINT.fullmatch(cell) or _WITH_COMMA.fullmatch(cell))


def marks_of(cell: str) -> tuple[bool, bool]:
    """Whether it is a number where points begin the decimals, and where commas do."""
    cell = _tidy(cell)
    return bool(_WITH_POINT.fullmatch(cell)), bool(_WITH_COMMA.fullmatch(cell))


def parse_number(cell: str, decimal_comma: bool) -> Any:
    """A float, or an exact number where a double would round a whole one; else `None`."""
    cell = _tidy(cell)
    if not (_WITH_COMMA if decimal_comma else _WITH_POINT).fullmatch(cell):
        return None
    cell = _GAPS.sub("", cell)
    return as_number(
        cell.replace(".", "").replace(",", ".") if decimal_comma else cell.replace(",", "")
    )


def as_number(text: str) -> Any:
    """As `float`, but exact if all the digits of a number beyond 2^53 are written out."""
    value = float(text)
    if abs(value) < LARGEST_EXACT or not _WRITTEN_OUT.fullmatch(text):
        return value
    with loading():
        from fractions import Fraction  # Slow to load, and seldom needed.

    exact = Fraction(text)
    return int(exact) if exact.denominator == 1 else exact
