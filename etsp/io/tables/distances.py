"""Reading cells as distances: numbers, perhaps with units, durations, and gaps."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...support.arrays import Indices, Mask
from ...validation.numbers import LARGEST_EXACT, as_numbers
from ..numbers import parse_number
from .grid import EMPTY, Grid
from .marks import Numbers
from .notation import BLANKS, CLOCK, INFINITE, SECONDS, UNKNOWN, parse_duration, split_unit

_SCALES: tuple[dict[str, int], ...] = (
    SECONDS,
    {"mm": 1, "cm": 10, "m": 1000, "km": 1_000_000},
    {"in": 1, "ft": 12, "yd": 36, "mi": 63360},
)
"""Units that may be mixed, as in "850 m" beside "1.2 km". The smallest that occurs is kept."""


@dataclass(frozen=True)
class Entries:
    values: NDArray[Any]
    """Integers if all are written as such. NaN where a cell says that it is not known."""
    blank: Mask
    """Where there is no way. The value is 0 there."""
    unit: str | None = None


def read_distances(grid: Grid, cells: Indices) -> Entries:
    """The arrays have the shape of `cells`."""
    numbers = Numbers(grid, cells, least_bare=1)
    values, blank = numbers.values, numbers.sorts == EMPTY
    if not numbers.whole and np.isinf(values).any():
        line, text = numbers.place(int(np.isinf(values).argmax()))
        raise InputError(f"line {line}: {text!r:.40} is too large")
    found: dict[int, tuple[Any, str | None]] = {}
    known: dict[str, tuple[Any, str | None]] = {}
    texts = grid.each_text(numbers.cells[numbers.others])
    for at, text in zip(numbers.others.tolist(), texts, strict=True):
        if text not in known:
            known[text] = _entry(text, numbers, at)
        if known[text][0] is None:
            blank[at] = True
        else:
            found[at] = known[text]
    values[blank] = values[numbers.others] = 0
    unit, exact = _in_one_unit(found, numbers)
    array = _with_exact(values, numbers.whole, exact)
    return Entries(array.reshape(cells.shape), blank.reshape(cells.shape), unit)


def _entry(text: str, numbers: Numbers, at: int) -> tuple[Any, str | None]:
    """The value and the unit. The value is `None` where there is no way."""
    if text.lower() in BLANKS or text in INFINITE:
        return None, None
    if text.lower() in UNKNOWN:
        return np.nan, None
    if duration := parse_duration(text):
        return _plain(duration[0]), duration[1]
    written, unit = split_unit(text)
    value = parse_number(written, numbers.comma)
    if value is None:
        other = parse_number(written, not numbers.comma) is not None
        fault = "has another decimal mark than the others" if other else "is not a distance"
        raise InputError(f"line {numbers.place(at)[0]}: {text!r:.40} {fault}")
    if abs(value) == np.inf and "inf" not in text.lower():
        raise InputError(f"line {numbers.place(at)[0]}: {text!r:.40} is too large")
    if value == np.inf:
        return None, None
    whole = abs(value) < np.inf and not re.search("[eE,]" if numbers.comma else "[eE.]", written)
    return int(value) if whole else value, unit


def _plain(value: Fraction) -> int | float:
    return int(value) if value.denominator == 1 else float(value)


def _in_one_unit(
    found: dict[int, tuple[Any, str | None]], numbers: Numbers
) -> tuple[str | None, dict[int, Any]]:
    units = {unit for value, unit in found.values() if unit and value}
    if len(units) < 2:
        unit = next(iter(units - {CLOCK}), None)
        return unit, {at: value for at, (value, _) in found.items()}
    # Beside durations, "m" is for minutes, and 59:30 is what comes before 1:00:00.
    aliases = {"m": "min", CLOCK: "s" if "s" in units else "min"} if units & set(SECONDS) else {}
    meant = {aliases.get(unit, unit) for unit in units}
    scale = next((scale for scale in _SCALES if meant <= set(scale)), None)
    bare = [at for at, (value, unit) in found.items() if not unit and value]
    bare += np.flatnonzero(numbers.values)[:1].tolist()
    if scale is None or bare:
        first, second = sorted(units)[:2]
        lack = f", and line {numbers.place(min(bare))[0]} gives none" if bare else ""
        raise InputError(f"the distances mix the units {first} and {second}{lack}; convert them")
    smallest = min(meant, key=scale.__getitem__)

    def converted(value: Any, unit: str | None) -> Any:
        if not unit or not 0 < abs(value) < np.inf:
            return value
        return _plain(Fraction(str(value)) * scale[aliases.get(unit, unit)] / scale[smallest])

    return smallest, {at: converted(*entry) for at, entry in found.items()}


def _with_exact(values: NDArray[Any], whole: bool, exact: dict[int, Any]) -> NDArray[Any]:
    """The plain numbers and the others in one array, which rounds no whole number."""
    if whole and all(type(value) is int for value in exact.values()):
        values = values.astype(np.int64)
    if not any(abs(value) >= LARGEST_EXACT for value in exact.values()):
        values[list(exact)] = list(exact.values())
        return values
    listed = values.tolist()
    for at, value in exact.items():
        listed[at] = value
    return as_numbers(listed, "distances")
