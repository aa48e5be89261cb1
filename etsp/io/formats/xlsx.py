"""Excel workbooks, through openpyxl."""

import importlib.util
import io
import warnings
from typing import Any

from ...errors import InputError
from ...validation import limits
from ..itinerary import Itinerary
from ..tables.cells import Grid, trimmed

WORKBOOK = "xl/workbook.xml"
_MOST_ROWS = 2**20
"""Of a sheet, in Excel."""


def require_openpyxl() -> None:
    if importlib.util.find_spec("openpyxl") is None:
        raise ImportError("spreadsheets need openpyxl; install it with: pip install openpyxl")


def read_sheets(data: bytes) -> dict[str, Grid]:
    """The visible sheets that are not empty. A formula counts as the value that was saved."""
    require_openpyxl()
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            grids = {sheet.title: _grid(sheet) for sheet in visible}
    except InputError:
        raise
    except Exception as error:  # openpyxl names no type for a damaged file.
        raise InputError(f"the spreadsheet is damaged ({error!r:.80})") from None
    return {title: grid for title, grid in grids.items() if grid.rows}


def _grid(sheet: Any) -> Grid:
    sheet.reset_dimensions()  # Some programs state a wrong size.
    rows, cells = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values)
        if cells > limits.MOST_COORDINATES or line > _MOST_ROWS:
            raise InputError(f"row {line} is past the limit of {limits.MOST_COORDINATES:,} cells")
        if row := trimmed(["" if value is None else str(value) for value in values]):
            rows.append((line, row))
    margin = min((next(k for k, cell in enumerate(row) if cell) for _, row in rows), default=0)
    return Grid.of_values([(line, row[margin:]) for line, row in rows])


def check_fits(stops: int) -> None:
    require_openpyxl()
    if stops >= _MOST_ROWS:
        raise InputError(f"a spreadsheet cannot hold {stops:,} stops; write .csv")


def format_xlsx(itinerary: Itinerary) -> bytes:
    """One sheet, which is called "tour" or "path"."""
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
