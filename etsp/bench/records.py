"""Known optima and recorded times, and the rows of a benchmark."""

import csv
import dataclasses
import json
import math
import re
from dataclasses import dataclass

from ..errors import InputError
from ..io.source import decode, naming, read_bytes
from .measure import Measurement


@dataclass(frozen=True)
class Known:
    suite: str = ""
    optimum: float | None = None
    seconds: float | None = None
    lkh_length: float | None = None
    lkh_bound: float | None = None


@dataclass(frozen=True)
class Row:
    """One solver on one instance. The fields are those of the CSV and the JSON."""

    name: str
    suite: str
    points: int | None
    solver: str
    status: str
    seconds: float | None
    peak_bytes: int | None
    length: float | None
    optimum: float | None
    note: str = ""
    lower_bound: float | None = None
    cpu_seconds: float | None = None


def make_row(name: str, points: int | None, solver: str, found: Measurement, known: Known) -> Row:
    """A length below the known optimum is wrong, and so is a proof or a bound above it."""
    if known.optimum is not None and found.length is not None:
        exact = isinstance(found.length, int) and isinstance(known.optimum, int)
        excess, margin = found.length - known.optimum, 0 if exact else 2e-9 * abs(known.optimum)
        if excess < -margin or (excess > margin and found.status == "optimal"):
            found = dataclasses.replace(found, status="wrong")
    if known.optimum is not None and found.lower_bound is not None and solver == "etsp":
        margin = 0 if isinstance(found.lower_bound, int) else 2e-9 * abs(known.optimum)
        if found.lower_bound > known.optimum + margin:
            found = dataclasses.replace(found, status="wrong")
    measured = {key: value for key, value in vars(found).items() if key != "history"}
    return Row(name, known.suite, points, solver, optimum=known.optimum, **measured)


def read_known(path: str) -> dict[str, Known]:
    """Read known optima and times.

    The file is a table with the column name and any of suite, optimum, seconds, lkh_length and
    lkh_bound; or lines of `name : optimum`; or a benchmark's own CSV or JSON, of which etsp's rows
    count.
    """
    with naming(path):
        text = decode(read_bytes(path))
        lines = [line for line in text.split("\n") if line.strip() and not line.startswith("#")]
        try:
            if text.lstrip().startswith("{"):
                rows = json.loads(text)["rows"]
            elif lines and re.match(r"\s*\S+\s*:", lines[0]):
                rows = [
                    dict(zip(("name", "optimum"), line.replace(":", " ").split(), strict=False))
                    for line in lines
                ]
            else:
                rows = list(
                    csv.DictReader(lines, delimiter="\t" if lines and "\t" in lines[0] else ",")
                )
            return {
                row["name"]: Known(
                    row.get("suite") or "",
                    _number(row.get("optimum")),
                    _number(row.get("seconds"))
                    if row.get("status", "optimal") == "optimal"
                    else None,
                    _number(row.get("lkh_length")),
                    _number(row.get("lkh_bound")),
                )
                for row in rows
                if row.get("solver", "etsp") == "etsp"
            }
        except (KeyError, ValueError, TypeError, AttributeError, csv.Error) as error:
            raise InputError(
                f"it is not a table of name, suite, optimum and seconds ({error!r:.80})"
            ) from None


def _number(cell: object) -> float | None:
    if cell in (None, "", "-"):
        return None
    number = int(str(cell)) if re.fullmatch(r"-?[0-9]+", str(cell)) else float(str(cell))
    if not math.isfinite(number):
        raise ValueError(cell)
    return number
