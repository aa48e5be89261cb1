"""Writing a tour, in the format that a file's ending asks for."""

import csv
import io
import json
import re
import warnings
from collections.abc import Sequence

from ..errors import InputError, InputWarning
from ..problem import Problem
from ..support.text import tamed
from .formats.geojson import format_geojson
from .formats.gpx import format_gpx
from .formats.xlsx import check_fits, format_xlsx
from .itinerary import Itinerary, places_of
from .source import ending_of

OPEN_PATH = "open path"
"""In the comment of a TSPLIB tour that is one."""
_NOT_WRITTEN = ("xls", "ods", "kml", "kmz", "shp", "npy", "npz", "pdf", "png", "svg")
"""Under these endings, TSPLIB text would pass for something that it is not."""
_OF_OTHER_PROGRAMS = {
    "a machine": "cnc drl dxf eia gbr gco gcode hpgl mpf nc ngc plt pos stl tap xln",
    "a browser": "css htm html js topojson xhtml",
    "another program": "bz2 db doc docx eps feather geojsonl gif gml gpkg graphml gz h5 ipynb "
    "jpeg jpg jsonl mat md ndjson osm parquet pickle pkl sql sqlite tcx toml wkt xlsb xlsm xml xz "
    "yaml yml zip",
}
"""Endings for which a tour is written all the same, but with a warning."""
_WRITTEN = ".csv, .tsv, .xlsx, .json, .geojson, .gpx, .sol or .tour"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_SOL_PER_LINE = 10


def check_format(path: str, problem: Problem) -> None:
    """Raise now what writing would raise after a long solve, and warn of a misleading ending."""
    ending = ending_of(path)
    if ending in ("geojson", "gpx"):
        places_of(problem)
    elif ending == "xlsx":
        check_fits(len(problem))
    elif ending in _NOT_WRITTEN and "." in path:
        raise InputError(f"{path}: etsp does not write tours as .{ending}; use {_WRITTEN}")
    for reader, endings in _OF_OTHER_PROGRAMS.items():
        if ending in endings.split() and "." in path:
            message = (
                f"{path} gets a TSPLIB tour, which {reader} cannot read as .{ending}; etsp writes "
                f"{_WRITTEN}"
            )
            warnings.warn(message, InputWarning, stacklevel=2)


def format_tour(path: str, itinerary: Itinerary) -> bytes:
    ending = ending_of(path)
    if ending == "json":
        return json.dumps(itinerary.record()).encode() + b"\n"
    if ending in ("csv", "tsv"):
        return _format_table(itinerary, "," if ending == "csv" else "\t")
    if ending == "sol":
        return format_sol(itinerary.result.tour.tolist()).encode()
    writers = {"geojson": format_geojson, "gpx": format_gpx, "xlsx": format_xlsx}
    return writers.get(ending, _format_tsplib)(itinerary)


def _format_tsplib(itinerary: Itinerary) -> bytes:
    problem, result = itinerary.problem, itinerary.result
    ids = whole_ids(problem) or range(1, len(problem) + 1)
    kind = f", {OPEN_PATH}" if itinerary.kind == "path" else ""
    comment = f"length {result.length}, lower bound {result.lower_bound}, {result.status}{kind}"
    lines = [
        f"NAME : {' '.join(tamed(problem.name).split()) or 'tour'}",
        f"COMMENT : {comment}",
        "TYPE : TOUR",
        f"DIMENSION : {len(problem)}",
        "TOUR_SECTION",
        *(str(ids[index]) for index in result.tour.tolist()),
        "-1",
        "EOF\n",
    ]
    return "\n".join(lines).encode(errors="replace")


def _format_table(itinerary: Itinerary, delimiter: str) -> bytes:
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator="\r\n").writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in itinerary.table()
    )
    text = file.getvalue()
    # Without the mark, spreadsheets read UTF-8 as their own code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def format_sol(tour: Sequence[int]) -> str:
    lines = (tour[k : k + _SOL_PER_LINE] for k in range(0, len(tour), _SOL_PER_LINE))
    return f"{len(tour)}\n" + "".join(
        "".join(f"{index} " for index in line) + "\n" for line in lines
    )


def as_text(label: str) -> str:
    """A cell that a spreadsheet does not take for a formula."""
    risky = label.startswith(_FORMULA_STARTS) or label.lstrip().startswith(_FORMULA_STARTS)
    return f"'{label}" if risky and not _PLAIN_NUMBER.fullmatch(label) else label


def whole_ids(problem: Problem) -> list[int] | None:
    """The labels, if they can be a TSPLIB file's node numbers."""
    labels = problem.labels or ()
    if not all(re.fullmatch("[0-9]{1,30}", label) for label in labels):
        return None
    ids = [int(label) for label in labels]
    return ids if len(set(ids)) == len(problem) else None
