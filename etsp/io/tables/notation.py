"""Cells that hold more than a number: a unit, a duration, an angle, or a whole point."""

import re
from dataclasses import dataclass
from fractions import Fraction

from ...validation.headings import as_unit
from ..numbers import is_number

BLANKS = {"", "--", "---", "null", "none", *"-\u2013\u2014\u2212x*./\\"}
"""Cells, in lower case, that say that there is no distance."""
UNKNOWN = {"na", "n/a", "#n/a"}
INFINITE = {"\u221e", "+\u221e"}
SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
CLOCK = "clock"
"""In place of a unit: "1:05" is 65 of minutes or of seconds."""

_LONGEST_CELL = 200
_DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
_SIGNED = r"[-+\u2212]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_PLAIN = re.compile(r"[0-9]{1,99}(?:\.[0-9]{0,99})?")
_CURRENCIES = "$€£¥"
_MAY_BE_A_NUMBER = re.compile(
    rf"[-+\u2212.,{_CURRENCIES}NSEWPT ]{{0,3}}[0-9]|(?i:[-+]?(?:nan|inf))"
)
_WITH_UNIT = re.compile(rf"(.*[0-9])\s?([a-zµμ]{{1,11}}\.?|KM|Km|Miles?|Min|[{_CURRENCIES}])")
_CLOCK = re.compile(
    r"(?:([0-9]{1,6}) days?,? )?([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?"
)
_SPELLED_DURATION = re.compile(
    r"(?:PT)?(?:([0-9]{1,6}) ?d(?:ays?)? ?)?(?:([0-9]{1,6}) ?(?:h|hrs?|hours?|std)\.? ?)?"
    r"(?:([0-9]{1,6}) ?(?:m|mins?|minutes?)\.? ?)?"
    r"(?:([0-9]{1,9}(?:\.[0-9]{1,9})?) ?(?:s|secs?|seconds?))?",
    re.IGNORECASE,
)
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-\u2212]?)({_DECIMAL}) ?(?:[°º] ?(?:({_DECIMAL}) ?['\u2032\u2019] ?"
    rf"(?:({_DECIMAL}) ?(?:\"|''|\u2033|\u201d))?)?)? ?([NSEW]?)"
)
_TWO_NUMBERS = re.compile("[0-9][^0-9]*[;,/ ][^0-9]*[0-9]")
_WKT = re.compile(
    rf"(?:SRID=([0-9]{{1,9}});)? ?POINT ?(ZM|Z|M)? ?\( ?({_SIGNED}(?: +{_SIGNED}){{1,3}}) ?\)",
    re.IGNORECASE,
)
_OPENS_A_POINT = re.compile(r"[(\[]|SRID|POINT", re.IGNORECASE)


@dataclass(frozen=True)
class Compound:
    """Several coordinates in one cell."""

    parts: list[str]
    wkt: bool = False
    system: int | None = None
    """The EPSG code that WKT names."""


def split_unit(cell: str) -> tuple[str, str | None]:
    """ "12.5mm" as its number and its unit."""
    if cell[:1] in tuple(_CURRENCIES) and is_number(cell[1:].lstrip()):
        return cell[1:].lstrip(), cell[0]
    found = _WITH_UNIT.fullmatch(cell) if len(cell) < _LONGEST_CELL else None
    if not found or not is_number(found[1]):
        return cell, None
    unit = found[2] if found[2] in _CURRENCIES else as_unit(found[2])
    return (found[1], unit) if unit else (cell, None)


def parse_duration(cell: str) -> tuple[Fraction, str] | None:
    """Of a cell such as 1:05:30, "1 hour 5 mins" or PT65M, in its smallest unit."""
    if found := _CLOCK.fullmatch(cell):
        if found[4] is None and found[1] is None:
            return Fraction(60 * int(found[2]) + int(found[3])), CLOCK
    else:
        found = _SPELLED_DURATION.fullmatch(cell) if len(cell) < _LONGEST_CELL else None
        if not found or sum(map(bool, found.groups())) < (1 if cell.startswith("PT") else 2):
            return None
    units = reversed(SECONDS)
    parts = [(part, unit) for part, unit in zip(found.groups(), units, strict=True) if part]
    smallest = parts[-1][1]
    seconds = sum(Fraction(part) * SECONDS[unit] for part, unit in parts)
    return Fraction(seconds, SECONDS[smallest]), smallest


def parse_angle(cell: str) -> tuple[float, str] | None:
    """The degrees of a cell such as 59°54'36"N or 10.75 W, and its hemisphere if it names one."""
    found = _ANGLE.fullmatch(cell) if len(cell) < _LONGEST_CELL else None
    if not found:
        return None
    before, sign, *parts, after = found.groups()
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    side = before + after
    # Without a decimal or a degree sign, "N1" and "12 E" are names.
    if not (side or parts[1]) or not re.search("[.,°º]", cell):
        return None
    if len(side) > 1 or (sign and side) or max(minutes, seconds) > 60:
        return None
    degrees += minutes / 60 + seconds / 3600
    return -degrees if sign or side in ("S", "W") else degrees, side


def is_coordinate(cell: str) -> bool:
    if not _MAY_BE_A_NUMBER.match(cell):
        return False
    if is_number(cell) or parse_angle(cell):
        return True
    unit = split_unit(cell)[1]
    return unit is not None and unit not in _CURRENCIES


def is_distance(cell: str) -> bool:
    if not _MAY_BE_A_NUMBER.match(cell):
        return False
    return bool(is_number(cell) or split_unit(cell)[1] or parse_duration(cell))


def is_gap(cell: str) -> bool:
    """Whether it stands where a distance would, and says that there is none."""
    return cell.lower() in BLANKS or cell.lower() in UNKNOWN or cell in INFINITE


def is_entry(cell: str) -> bool:
    return is_gap(cell) or is_distance(cell)


def is_figure(cell: str) -> bool:
    """Whether some kind of table would read numbers from it."""
    if _PLAIN.fullmatch(cell):
        return True
    if not _MAY_BE_A_NUMBER.match(cell) and not _OPENS_A_POINT.match(cell):
        return False
    return is_coordinate(cell) or is_distance(cell) or split_compound(cell) is not None


def split_compound(cell: str) -> Compound | None:
    if not 4 < len(cell) < _LONGEST_CELL or not _TWO_NUMBERS.search(cell):
        return None
    if found := _WKT.fullmatch(cell):
        parts = found[3].split()[: 2 if (found[2] or "").upper() == "M" else 3]
        return Compound(parts, True, int(found[1]) if found[1] else None)
    bracketed = cell[0] + cell[-1] in ("()", "[]")
    inner = cell[1:-1].strip() if bracketed else cell
    if not bracketed and is_number(cell):
        return None
    for separator in (";", ", ", ",", "/", " ", "(?<=[NS]) "):
        parts = [part.strip() for part in re.split(separator, inner) if part.strip()]
        if len(parts) in (2, 3) and all(map(is_coordinate, parts)):
            # "5 2" is more likely the middle of "1,5 2,5", cut at the wrong marks.
            plain = separator == " " and not all(re.search("[.,°]", part) for part in parts)
            return Compound(parts) if bracketed or not plain else None
    return None
