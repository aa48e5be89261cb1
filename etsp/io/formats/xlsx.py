"""Excel workbooks, through openpyxl."""

import contextlib
import importlib.util
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from ...errors import InputError
from ...problem import Problem
from ...support.loading import loading
from ...validation import limits
from ..archives import opened
from ..itinerary import Itinerary
from ..readings import are_equal
from ..request import Request
from ..source import calling_lines
from ..tables.choosing import read_table
from ..tables.grid import Grid, Row
from ..tables.notation import is_figure

WORKBOOK = "xl/workbook.xml"
_MOST_ROWS = 2**20
"""Of a sheet, in Excel."""
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_UNSAVED = "\0"
_ANY_NUMBER = "7"
_DAY_ZERO = datetime(1899, 12, 31)


def require_openpyxl() -> None:
    if importlib.util.find_spec("openpyxl") is None:
        raise ImportError("spreadsheets need openpyxl; install it with: pip install openpyxl")


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    """Those that are not empty."""
    unsaved: list[str]
    """The addresses of the formulas that have no value. Their cells hold `_UNSAVED`."""

    def grid(self, stand_in: str) -> Grid:
        rows = (
            (line, [stand_in if cell == _UNSAVED else cell for cell in cells])
            for line, cells in self.rows
        )
        return Grid.of_rows(rows, padded=True)


def read_workbook(data: bytes, request: Request) -> list[Problem]:
    """Each sheet that can be read is an instance."""
    sheets, problems, faults = read_sheets(data), [], []
    for title, sheet in sheets.items():
        own = request._replace(name=f"{request.name}[{title}]") if len(sheets) > 1 else request
        try:
            with calling_lines("row"):
                problems += _read_sheet(sheet, own)
        except InputError as error:
            numbers = any(is_figure(cell) for _, cells in sheet.rows for cell in cells)
            if len(sheets) == 1 or numbers or sheet.unsaved:
                faults.append(f"sheet {title!r:.40}: {error}")
    if not problems:
        raise InputError(faults[0] if faults else "it has no sheet with numbers")
    for fault in faults:
        request.warn(f"a sheet is left out; {fault}")
    return problems


def _read_sheet(sheet: Sheet, request: Request) -> list[Problem]:
    """A formula with no value can be passed over only if any value gives the same problem."""
    if not sheet.unsaved:
        return read_table(sheet.grid(""), request)
    with contextlib.suppress(InputError):
        these = read_table(sheet.grid(""), request)
        those = read_table(sheet.grid(_ANY_NUMBER), request._replace(notes=[]))
        if are_equal(these, those) and these[0].labels == those[0].labels:
            return these
    raise InputError(
        f"the formula in {sheet.unsaved[0]} has no saved value; open the file in a spreadsheet "
        "program and save it, which works the value out"
    )


def read_sheets(data: bytes) -> dict[str, Sheet]:
    """The visible sheets that are not empty. A formula counts as the value that was saved."""
    require_openpyxl()
    with loading():
        import openpyxl

    with opened(data) as archive:
        parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        computed = any(_FORMULA.search(archive.read(name)) for name in parts)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True) if computed else None
            )
            sheets = {
                sheet.title: _sheet(sheet, formulas and formulas[sheet.title])
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl names no type for a damaged file.
        raise InputError(f"the spreadsheet is damaged ({error!r:.80})") from None
    return {title: sheet for title, sheet in sheets.items() if sheet.rows}


def _sheet(sheet: Any, formulas: Any) -> Sheet:
    unsaved = _unsaved(sheet, formulas) if formulas else {}
    rows = []
    for line, values in _limited(sheet, values_only=True):
        cells = [_UNSAVED if (line, k) in unsaved else _text(v) for k, v in enumerate(values, 1)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line, cells))
    margin = min((next(k for k, cell in enumerate(row) if cell) for _, row in rows), default=0)
    return Sheet([Row(line, cells[margin:]) for line, cells in rows], list(unsaved.values()))


def _limited(sheet: Any, values_only: bool) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # Some programs state a wrong size.
    cells = 0
    for line, row in enumerate(sheet.iter_rows(values_only=values_only), 1):
        cells += len(row)
        if cells > limits.MOST_COORDINATES or line > _MOST_ROWS:
            raise InputError(f"row {line} is past the limit of {limits.MOST_COORDINATES:,} cells")
        yield line, row


def _unsaved(sheet: Any, formulas: Any) -> dict[tuple[int, int], str]:
    """The addresses of the formulas that no program has worked out, by their row and column."""
    rows = zip(
        _limited(sheet, values_only=False), _limited(formulas, values_only=False), strict=True
    )
    results = [
        result
        for (_, saved), (_, written) in rows
        for result, cell in zip(saved, written, strict=True)
        if cell.data_type == "f"
    ]
    # A formula that gives an empty text has a type. XlsxWriter saves 0 for every formula.
    zeros = sheet.parent.calculation and sheet.parent.calculation.fullCalcOnLoad
    if not zeros or not all(result.value == 0 for result in results):
        results = [one for one in results if one.value is None and one.data_type == "n"]
    return {(result.row, result.column): result.coordinate for result in results}


def _text(value: Any) -> str:
    """A duration of a day or more may come as a date in the spreadsheet's first month."""
    if isinstance(value, datetime) and timedelta(0) <= value - _DAY_ZERO < timedelta(days=31):
        value -= _DAY_ZERO
    return "" if value is None else str(value).strip()


def check_fits(stops: int) -> None:
    require_openpyxl()
    if stops >= _MOST_ROWS:
        raise InputError(f"a spreadsheet cannot hold {stops:,} stops; write .csv")


def format_xlsx(itinerary: Itinerary) -> bytes:
    """One sheet, which is called "tour" or "path"."""
    with loading():
        import openpyxl
        from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(itinerary.kind)

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"  # Never a formula.
        return text

    for row in itinerary.table():
        sheet.append([cell(value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
