"""Deciding what a table holds: a matrix, a list of pairs, a batch, or points."""

from ...errors import InputError
from ...problem import Problem
from ...validation.points import check_size
from ..request import PAIRS, Request
from .batch_lines import read_batch_lines
from .cells import Grid
from .matrices import read_matrix
from .pairs import read_pairs
from .points import read_points


def read_table(grid: Grid, request: Request) -> list[Problem]:
    """Points come last, since nearly any numbers could be read as those."""
    if not grid.rows:
        raise InputError("it is empty")
    if request.format in ("matrix", "batch") and request.columns is not None:
        raise InputError(f"columns cannot be chosen in a {request.format}")
    whole = request.columns is None
    if whole and request.allows("matrix") and (problem := read_matrix(grid, request)) is not None:
        return [problem]
    if whole and request.allows("batch") and (batch := read_batch_lines(grid, request)):
        return batch
    if request.allows(*PAIRS) and (problem := read_pairs(grid, request)) is not None:
        return [problem]
    check_size(1, max(len(cells) for _, cells in grid.rows))
    return [read_points(grid, request)]
