"""Cells that hold more than a number: a unit, an angle, or both coordinates of a point."""

import re
from dataclasses import dataclass

from ...validation.headings import as_unit
from ..numbers import is_number

_LONGEST_CELL = 200
_DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
_SIGNED = r"[-+\u2212]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_WITH_UNIT = re.compile(r"(.*[0-9]) ?([a-zµμ]{1,6})")
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-\u2212]?)({_DECIMAL}) ?(?:[°º] ?(?:({_DECIMAL}) ?['\u2032\u2019] ?"
    rf"(?:({_DECIMAL}) ?(?:\"|''|\u2033|\u201d))?)?)? ?([NSEW]?)"
)
_TWO_NUMBERS = re.compile("[0-9][^0-9]*[;,/ ][^0-9]*[0-9]")
_MARK = re.compile("[a-zµμ°ºNSEW]")
"""Every number with a unit has one, and so has every angle."""
_WKT = re.compile(
    rf"(?:SRID=([0-9]{{1,9}});)? ?POINT ?(ZM|Z|M)? ?\( ?({_SIGNED}(?: +{_SIGNED}){{1,3}}) ?\)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Compound:
    """Several coordinates in one cell."""

    parts: list[str]
    wkt: bool = False
    projected: bool = False
    """Whether WKT names another reference system than that of GPS."""


def split_unit(cell: str) -> tuple[str, str | None]:
    """ "12.5mm" as its number and its unit."""
    found = _WITH_UNIT.fullmatch(cell) if len(cell) < _LONGEST_CELL else None
    unit = as_unit(found[2]) if found and is_number(found[1]) else None
    return (found[1], unit) if found and unit else (cell, None)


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
    if is_number(cell):
        return True
    return bool(_MARK.search(cell) and (split_unit(cell)[1] or parse_angle(cell)))


def split_compound(cell: str) -> Compound | None:
    if not 4 < len(cell) < _LONGEST_CELL or not _TWO_NUMBERS.search(cell):
        return None
    if found := _WKT.fullmatch(cell):
        parts = found[3].split()[: 2 if (found[2] or "").upper() == "M" else 3]
        return Compound(parts, True, found[1] not in (None, "4326"))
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
