"""Reading problems from a file."""

import os
import warnings
from collections.abc import Sequence

from ..errors import InputError, InputWarning
from ..problem import Problem, described
from ..support.loading import loading
from ..support.text import tamed
from ..validation.arguments import as_list
from ..validation.metrics import find_metric
from .formats.sections import is_tsplib
from .formats.tsplib import read_tsplib
from .request import FORMATS, Request
from .source import (
    NPY_MAGIC,
    PATHS,
    ZIP_MAGIC,
    Source,
    decode,
    name_of,
    naming,
    read_bytes,
)

Columns = str | Sequence[str | int] | None


def read(
    path: Source, *, metric: str | None = None, columns: Columns = None, format: str | None = None
) -> Problem:
    """Read points, a matrix of distances, or a list of pairs.

    The file may be TSPLIB, a table (CSV, text or `.xlsx`), JSON, a map (GeoJSON, GPX or KML), a
    graph (DIMACS, GraphML or NetworkX's), `.npy`, `.npz` or an Excellon drill file, and may be
    compressed by gzip. Its contents decide, not its name.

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
    return the_only_one(read_as_asked(path, metric, columns, format), path)


def the_only_one(problems: list[Problem], path: Source) -> Problem:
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
    return read_as_asked(path, metric, columns, format)


def read_as_asked(
    path: Source,
    metric: str | None,
    columns: Columns,
    format: str | None,
    *,
    revisit: bool = False,
    stops: Sequence[str] | None = None,
    keep_columns: bool = False,
) -> list[Problem]:
    """As `read_many`, with the flags that only the commands have."""
    if not isinstance(path, PATHS) and not hasattr(path, "read"):
        raise InputError(f"read takes a path or an open file, not {type(path).__name__}")
    if isinstance(path, PATHS) and "\0" in os.fsdecode(path):
        raise InputError(f"the path {path!r:.60} has a NUL character")
    if format is not None and (not isinstance(format, str) or format not in FORMATS):
        raise InputError(f"unknown format {format!r:.60}; choose from {', '.join(FORMATS)}")
    if isinstance(columns, str):
        columns = columns.split(",")
    elif columns is not None:
        columns = as_list(columns, "columns", "a list, or a string with commas")
    request = Request(
        os.path.basename(name_of(path)).partition(".")[0],
        [],
        None if metric is None else find_metric(metric).name,
        None if columns is None else [str(column).strip() for column in columns],
        format,
        revisit or stops is not None,
        keep_columns,
    )
    with naming(path):
        problems = _read_contents(path, request)
        if request.revisit:
            with loading():
                from .revisits import with_revisits

            problems = [with_revisits(problem, stops) for problem in problems]
    for note in request.notes:
        warnings.warn(note, InputWarning, stacklevel=3)
    return [*map(_with_tame_name, problems)]


def _with_tame_name(problem: Problem) -> Problem:
    name = tamed(problem.name)
    return problem if name == problem.name else described(problem, name=name)


def _read_contents(path: Source, request: Request) -> list[Problem]:
    """A large file is held in only one form at a time: as its bytes, or as its text."""

    def preview(beginning: bytes) -> None:
        with loading():
            from .contents import refuse_wide_rows

        refuse_wide_rows(beginning, request)

    data = read_bytes(path, preview)
    if data.startswith((NPY_MAGIC, ZIP_MAGIC)):
        with loading():
            from .contents import read_binary

        return read_binary(data, request)
    text = decode(data)
    del data
    # Loading the other readers takes longer than solving a small TSPLIB file.
    head = text[:1000]
    if head[:1].isupper() and "```" not in head and is_tsplib(head):
        return [read_tsplib(text, request)]
    with loading():
        from .contents import read_announced, without_fences
        from .tables.choosing import read_table

    text = without_fences(text)
    if (problems := read_announced(text, request)) is not None:
        return problems
    data = text.encode(errors="replace")
    del text
    return read_table(data, request)
