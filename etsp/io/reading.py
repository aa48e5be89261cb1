"""Reading problems from a file: telling the kinds of file apart, by their contents."""

import dataclasses
import os
import re
from collections.abc import Iterable, Sequence

from ..errors import InputError
from ..problem import Problem
from ..validation.metrics import find_metric
from .archives import ZIP_MAGIC, opened
from .arrays import parse_npy, read_array, read_npz
from .brackets import split_bracketed
from .cells import Grid, split_cells
from .excellon import is_excellon, read_excellon
from .gpx import is_xml, read_gpx
from .json_data import parse_json, read_json
from .numbers import is_number
from .request import FORMATS, Request, warn
from .source import NPY_MAGIC, Source, calling_lines, decode, name_of, naming, read_bytes
from .tables import read_table
from .tsplib import is_tsplib, read_tsplib
from .xlsx import WORKBOOK, read_sheets

Columns = str | Sequence[str | int] | None
_FENCE = re.compile(r"(?m)^```\w*[ \t]*$")
"""Around text that was copied from Markdown."""


def read(
    path: Source, *, metric: str | None = None, columns: Columns = None, format: str | None = None
) -> Problem:
    """Read points, a matrix of distances, or a list of pairs.

    The file may be TSPLIB, a table (CSV, text or `.xlsx`), JSON, GeoJSON, GPX, `.npy`, `.npz` or an
    Excellon drill file, and may be compressed by gzip. Its contents decide, not its name.

    Args:
        path: A path, an open file, or `"-"` for standard input.
        metric: Replaces the file's own, which is `"great_circle"` for latitudes and longitudes and
            `"euclidean"` for other points.
        columns: What to read, in a list or separated by commas: a table's coordinates or distances,
            as headings or as positions counted from 1; or the key of one part of the file.
        format: What the file holds, where it could be read in two ways: `"points"`, `"matrix"`,
            `"pairs"` or `"batch"`. `"edges"` are pairs that serve both ways, and `"arcs"` one way.

    Raises:
        InputError: If the contents cannot be used, or hold several instances. The message names
            the file, cause and line.
        OSError: If the file cannot be opened.
    """
    problems = read_many(path, metric=metric, columns=columns, format=format)
    if len(problems) != 1:
        raise InputError(
            f"{name_of(path)}: it holds {len(problems):,} instances; etsp.read_many reads them"
        )
    return problems[0]


def read_many(
    path: Source, *, metric: str | None = None, columns: Columns = None, format: str | None = None
) -> list[Problem]:
    """Read all the instances of a file: a batch's, a workbook's sheets, or the only one.

    The arguments are those of `read`.
    """
    if not isinstance(path, str | os.PathLike) and not hasattr(path, "read"):
        raise InputError(f"read takes a path or an open file, not {type(path).__name__}")
    if format is not None and format not in FORMATS:
        raise InputError(f"unknown format {format!r:.60}; choose from {', '.join(FORMATS)}")
    if columns is not None and not isinstance(columns, Iterable):
        raise InputError(f"columns must be a list, or a string with commas, not {columns!r:.60}")
    if isinstance(columns, str):
        columns = columns.split(",")
    request = Request(
        os.path.basename(name_of(path)).partition(".")[0],
        None if metric is None else find_metric(metric).name,
        None if columns is None else [str(column).strip() for column in columns],
        format,
    )
    with naming(path):
        return _read_contents(read_bytes(path), request)


def _read_contents(data: bytes, request: Request) -> list[Problem]:
    if data.startswith(NPY_MAGIC):
        return read_array(parse_npy(data), request, "an array")
    if data.startswith(ZIP_MAGIC):
        with opened(data) as archive:
            names = archive.namelist()
            if any(name.endswith(".npy") for name in names):
                return read_npz(archive, request)
        if WORKBOOK in names:
            return _read_workbook(read_sheets(data), request)
    text = decode(data)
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
    return read_table(split_bracketed(text) or split_cells(text), request)


def _read_workbook(sheets: dict[str, Grid], request: Request) -> list[Problem]:
    """Each sheet that can be read is an instance."""
    problems, faults = [], []
    for title, grid in sheets.items():
        own = dataclasses.replace(request, name=f"{request.name}[{title}]")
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
