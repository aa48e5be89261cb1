"""Reading a problem from a file of any supported format."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..errors import InputError
from ..problem import Problem
from ..validation.metrics import find_metric
from .npy import read_npy
from .source import NPY_MAGIC, Source, decode, name_of, read_bytes
from .table import read_table
from .tsplib import is_tsplib, read_tsplib


def read(
    path: Source, *, metric: str | None = None, columns: str | Sequence[str | int] | None = None
) -> Problem:
    """Read a TSPLIB file, a table of points (CSV, TSV or plain text), or a `.npy` array.

    The contents decide the format, not the name. The file may be packed by gzip.

    Args:
        path: A path, an open file, or `"-"` for standard input.
        metric: Replaces the file's own. A table's is `"great_circle"` if it has latitude and
            longitude headings, and otherwise `"euclidean"`.
        columns: The coordinates of a table, as headings or as positions counted from 1, in a list
            or separated by commas.

    Raises:
        InputError: If the contents cannot be used. The message names the file, cause and line.
        OSError: If the file cannot be opened.
    """
    if metric is not None:
        metric = find_metric(metric).name
    if not isinstance(path, str | os.PathLike) and not hasattr(path, "read"):
        raise InputError(f"read takes a path or an open file, not {type(path).__name__}")
    if isinstance(columns, str):
        columns = columns.split(",")
    chosen = None if columns is None else [str(column).strip() for column in columns]
    with naming(path):
        data = read_bytes(path)
        name = os.path.basename(name_of(path)).partition(".")[0]
        if data.startswith(NPY_MAGIC):
            return read_npy(data, name, metric, chosen)
        text = decode(data)
        if not is_tsplib(text):
            return read_table(text, name, metric, chosen)
        if chosen is not None:
            raise InputError("columns can be chosen only in a table, and this is a TSPLIB file")
        return read_tsplib(text, name, metric)


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name in front of the errors inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name_of(source)}: {error}") from None
