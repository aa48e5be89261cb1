"""Telling the kinds of file apart, by their contents."""

import re

from ..errors import InputError
from ..problem import Problem
from ..validation import limits
from .archives import opened
from .formats.arrays import parse_npy, read_array, read_npz
from .formats.excellon import is_excellon, read_excellon
from .formats.gpx import is_xml, read_gpx
from .formats.json_data import parse_json, read_json
from .formats.tsplib import is_tsplib, read_tsplib
from .formats.xlsx import WORKBOOK, read_sheets
from .numbers import is_number
from .request import Request, warn
from .source import (
    NPY_MAGIC,
    OTHER_FORMATS,
    ZIP_MAGIC,
    calling_lines,
    decode,
)
from .tables.brackets import split_bracketed
from .tables.cells import Grid, TooWideError, split_cells
from .tables.choosing import read_table

_FENCE = re.compile(r"(?m)^```\w*[ \t]*$")
"""Around text that was copied from Markdown."""


def read_binary(data: bytes, request: Request) -> list[Problem]:
    if data.startswith(NPY_MAGIC):
        return read_array(parse_npy(data), request, "an array")
    with opened(data) as archive:
        names = archive.namelist()
        if any(name.endswith(".npy") for name in names):
            return read_npz(archive, request)
    if WORKBOOK not in names:
        raise InputError(f"it is {OTHER_FORMATS[ZIP_MAGIC]}")
    return _read_workbook(read_sheets(data), request)


def read_text(text: str, request: Request) -> list[Problem]:
    if "```" in text[:1000]:
        text = _FENCE.sub("", text)
    if (document := parse_json(text)) is not None:
        return read_json(document, request)
    if is_xml(text):
        return [read_gpx(text, request)]
    if is_tsplib(text):
        return [read_tsplib(text, request)]
    if is_excellon(text):
        return [read_excellon(text, request)]
    return read_table(
        split_bracketed(text) or split_cells(text, request.format == "batch"), request
    )


def refuse_wide_rows(beginning: bytes, request: Request) -> None:
    """Any other fault may be only that of the cut, and waits for the whole text."""
    if len(beginning) < 2 * limits.MOST_DIMENSIONS * beginning.count(b"\n"):
        return
    try:
        text = decode(beginning)
        head = text[:10_000]
        if not is_tsplib(head) and not any(mark in head for mark in "[{<("):
            split_cells(text, request.format == "batch")
    except TooWideError:
        raise
    except InputError:
        pass


def _read_workbook(sheets: dict[str, Grid], request: Request) -> list[Problem]:
    """Each sheet that can be read is an instance."""
    problems, faults = [], []
    for title, grid in sheets.items():
        own = request._replace(name=f"{request.name}[{title}]")
        try:
            with calling_lines("row"):
                problems += read_table(grid, own if len(sheets) > 1 else request)
        except InputError as error:
            if len(sheets) == 1 or any(is_number(cell) for _, row in grid.rows for cell in row):
                faults.append(f"sheet {title!r:.40}: {error}")
    if not problems:
        raise InputError(faults[0] if faults else "it has no sheet with numbers")
    for fault in faults:
        warn(f"a sheet is left out; {fault}")
    return problems
