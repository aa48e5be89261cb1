"""The readings of a table: for each separator, those of a matrix, a batch, pairs and points."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...errors import InputError
from ...problem import Problem
from ..readings import Evidence, Reading, choose, refusing
from ..request import PAIRS, Request
from .batch_lines import as_batch
from .grid import Grid
from .matrices import as_matrix
from .pairs import as_pairs
from .points import as_points
from .remarks import Content, content_of
from .separators import Split, splits_of
from .top import find_table


def read_table(table: bytes | Grid, request: Request) -> list[Problem]:
    """From a text in UTF-8, or from cells that are apart already."""
    if request.format in ("matrix", "batch") and request.columns is not None:
        raise InputError(f"columns cannot be chosen in a {request.format}")
    readings = _readings(splits_of(table) if isinstance(table, bytes) else [Split(table)], request)
    if not readings:
        raise InputError("it is empty")
    return choose(readings, request)


def _readings(splits: Iterable[Split], request: Request) -> list[Reading]:
    readings: list[Reading] = []
    for split in splits:
        # Spaces would hide the empty cells of a table that shows its pattern at a mark.
        marked = [reading.evidence for reading in readings if reading.precedence > 0]
        if not split.precedence and max(marked, default=Evidence.NONE) >= Evidence.PATTERN:
            break
        content = content_of(split.grid)
        if not len(content.rows):
            continue
        for reading in filter(None, _of_each_kind(content, request)):
            if split.doubt and reading.evidence < Evidence.HEADINGS:
                reading = replace(reading, evidence=Evidence.NONE, read=refusing(split.doubt))
            elif content.fault:
                reading = replace(reading, read=refusing(content.fault))
            # Without evidence, the reading that comes nearest to one tells what is wrong.
            precedence = split.precedence if reading.evidence else int(bool(split.doubt))
            readings.append(replace(reading, precedence=precedence))
        # Words that fit this separator cannot be outdone under a later one.
        if split.precedence > 0 and any(one.evidence >= Evidence.HEADINGS for one in readings):
            break
    return readings


def _of_each_kind(content: Content, request: Request) -> Iterator[Reading | None]:
    matrix = None
    if request.allows("matrix") and request.columns is None:
        matrix = as_matrix(content, request)
    if matrix is None or matrix.evidence < Evidence.NAMES:
        if request.allows("points", *PAIRS):
            table = find_table(content, request)
            yield as_points(table, request) if request.allows("points") else None
            yield as_pairs(table, request) if request.allows(*PAIRS) else None
        yield as_batch(content, request)
    yield matrix
