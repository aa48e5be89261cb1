"""Matrices of distances: with or without names, whole or as a triangle."""

from functools import partial

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...sources.checking import check_matrix_size
from ...validation import limits
from ..readings import Evidence, Reading, refusing
from ..request import Request
from ..squares import Square, distances_of, evidence_of, hint_at_stand_ins
from .blocks import Block
from .damaged import damage_of, looks_like_a_matrix, names_both_ways
from .distances import Entries, read_distances
from .finding import find_blocks
from .grid import TEXT
from .layout import usual
from .matrix_names import Names
from .notation import is_distance, is_entry, is_gap
from .remarks import Content

_SUMMARY = "a matrix of distances"
_FEWEST_HEADED = 4
"""A header of so many names above a pattern is that of a matrix, even if it has an x and a y."""


def as_matrix(content: Content, request: Request) -> Reading | None:
    forced = request.format == "matrix"
    fault, damaged = None, None
    for block, names in find_blocks(content):
        try:
            check_matrix_size(block.size)
            cells = block.cells()[:, names.order or slice(None)]
            entries = read_distances(block.grid, cells)
        except InputError as error:
            evidence = _evidence_despite_faults(block, names)
            if evidence and damaged is None:
                damaged = Reading("matrix", _SUMMARY, evidence, refusing(error))
            fault = fault or str(error)
            continue
        if (evidence := _evidence(block, names, Square(entries.values, entries.blank))) or forced:
            read = partial(_read, block, entries, names)
            return Reading("matrix", _SUMMARY, max(evidence, Evidence.NUMBERS), read)
    if damaged is not None:
        return damaged
    if forced:
        fault = f"it is not a square matrix or a triangle of one: {fault or damage_of(content)}"
        return Reading("matrix", _SUMMARY, looks_like_a_matrix(content), refusing(fault))
    if not looks_like_a_matrix(content):
        return None
    message = f"it looks like a matrix of distances, but {fault or damage_of(content)}"
    even = np.ptp(content.grid.widths[content.rows]) == 0
    if even and not fault and not names_both_ways(content):
        message += "; if it holds points, pass --format points (format= in Python)"
    return Reading("matrix", _SUMMARY, Evidence.PATTERN, refusing(message))


def _evidence(block: Block, names: Names, square: Square) -> Evidence:
    if names.both_ways:
        return Evidence.NAMES
    evidence = evidence_of(square) if block.shape == "square" else Evidence.PATTERN
    if evidence == Evidence.PATTERN and names.headed and block.size >= _FEWEST_HEADED:
        return Evidence.NAMES
    return evidence


def _evidence_despite_faults(block: Block, names: Names) -> Evidence:
    """Rows of names that the wrong separator has cut may form a triangle by chance."""
    if block.size > limits.MOST_MATRIX_POINTS:
        return Evidence.PATTERN
    grid, cells = block.grid, block.cells()
    texts = cells[grid.sorts[cells] == TEXT]
    if not names.both_ways and (~grid.hold(texts, is_entry)).sum() > 1:
        return Evidence.NONE
    if block.shape != "square" and block.size <= _FEWEST_HEADED and not names.headed:
        return Evidence.NONE
    values = grid.values(cells)
    zeros = (values.diagonal() == 0).sum()
    if not names.both_ways and block.shape == "square" and zeros < max(2, block.size - 1):
        return Evidence.NONE
    return _evidence(block, names, Square.of(values))


def _read(block: Block, entries: Entries, names: Names, request: Request) -> list[Problem]:
    if names.fault:
        raise InputError(names.fault)
    # Only the diagonal may be left out there, and in another order the last column is not it.
    if names.order and block.grid.written[block.rows[-1]] <= block.columns[-1]:
        raise InputError(f"line {block.grid.lines[block.rows[-1]]} lacks its last value")
    _check_widths(block, names)
    _check_diagonal(block, entries)
    if names.note:
        request.warn(names.note)
    request.warn_of_limits(names.others)
    distances = distances_of(Square(entries.values, entries.blank))
    hint_at_stand_ins(distances, request)
    source = "a matrix" if block.shape == "square" else f"the {block.shape} triangle of a matrix"
    return [request.matrix(distances, source, labels=names.labels, unit=entries.unit or names.unit)]


def _check_diagonal(block: Block, entries: Entries) -> None:
    """Where it is 0 in most rows, one that has something else may have gained or lost a cell."""
    values, blank = entries.values, entries.blank
    zeros = (values.diagonal() == 0) & ~blank.diagonal()
    if block.shape != "square" or 2 * zeros.sum() <= len(zeros):
        return
    for k in np.flatnonzero(~zeros).tolist():
        # A lone odd cell is harmless, if nothing else in its row shows that the others have moved.
        if np.delete(values[k] == 0, k).any() or (k and blank[0, 1:].all()):
            raise InputError(f"line {block.grid.lines[block.rows[k]]} has no 0 on the diagonal")


def _check_widths(block: Block, names: Names) -> None:
    """A column of remarks at the end could hide that a row has gained or lost a cell."""
    remarks = [k for k in block.asides if k > block.columns[0]]
    if block.shape != "square" or not remarks:
        return
    grid, rows = block.grid, block.rows
    if grid.by_spaces and not grid.has_quotes(rows):
        return
    written = grid.written[rows]
    width = usual(written.tolist())
    pushed = (written > width) & grid.hold(grid.at(rows, remarks[0]), is_distance)
    last = grid.texts(grid.at(rows, block.columns[-1]))
    pulled = (written < width) & np.array([is_gap(cell) for cell in last])
    pulled[np.argmax(names.order) if names.order else -1] = False  # That cell is on the diagonal.
    for k in np.flatnonzero(pushed | pulled)[:1]:
        raise InputError(
            f"line {grid.lines[rows[k]]} has {written[k]} values where most have {width}"
        )
