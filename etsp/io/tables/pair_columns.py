"""Whether a table is a list of pairs, and which columns hold their ends and their distances."""

import contextlib
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...validation import limits
from ...validation.columns import names_axes
from ...validation.headings import end_of_pair, is_measure, qualified_axis, role_of, words_of
from ..graphs import name_of
from ..readings import Evidence
from ..request import PAIRS, Request
from .coordinates import chosen_columns
from .layout import Table
from .top import names_ends

_MOST_COLUMNS = 100
_SAMPLED_ROWS = 2000
"""In a row, from the start. Far-apart rows of a long list may share no place."""
_FEWEST_WITH_A_REPEAT = 6
_BACKWARDS = {"reverse", "back", "return", "backward"}


@dataclass(frozen=True)
class PairColumns:
    ends: tuple[int, int]
    measures: list[int]
    """Those that may hold the distance. With none, each road counts as 1."""
    evidence: Evidence


def with_units_in_header(table: Table) -> Table:
    """And with a heading for the names of the rows, which R leaves out."""
    if table.header is None:
        return table
    cells = [
        f"{name} ({table.units[k]})" if table.units[k : k + 1] not in ([], [""], ["-"]) else name
        for k, name in enumerate(table.header.cells)
    ]
    if len(cells) == table.width - 1 and table.grid.counts_up(table.rows, 0):
        cells = ["", *cells]
    if table.borrowed and len(cells) != table.width:
        return replace(table, header=None, known=False)
    return table.headed(cells)


def is_backwards(heading: str) -> bool:
    """As pgRouting's reverse_cost is."""
    return is_measure(heading) and bool(_BACKWARDS.intersection(words_of(heading)))


def find_columns(table: Table, request: Request) -> PairColumns | None:
    if not len(table.rows) or not 1 < table.width <= _MOST_COLUMNS:
        return None
    forced = request.format in PAIRS
    headings = table.headings
    plain = set(map(role_of, headings))
    if not forced and ({"x", "y"} <= plain or {"latitude", "longitude"} <= plain):
        return None
    if names_ends(headings):
        found = _by_headings(table, headings)
    elif not forced and len(headings) >= table.width and _heads_points(headings):
        return None
    else:
        found = _by_contents(table, forced)
    return found if request.columns is None else _as_chosen(table, found, request)


def _heads_points(header: list[str]) -> bool:
    return names_axes(header) or all(map(qualified_axis, header[1:])) or role_of(header[-1]) == "x"


def _as_chosen(table: Table, found: PairColumns | None, request: Request) -> PairColumns | None:
    """The caller names the distance, or all three columns. Any other choice is one of axes."""
    chosen = _chosen(table, request.columns or [])
    if request.format in PAIRS and len(chosen) == 3:
        return PairColumns((chosen[0], chosen[1]), chosen[2:], Evidence.NAMES)
    if found is None or (found.evidence < Evidence.PATTERN and request.format not in PAIRS):
        return None
    if len(chosen) == 1 and chosen[0] not in found.ends:
        return PairColumns(found.ends, chosen, Evidence.NAMES)
    may_be_axes = found.evidence < Evidence.HEADINGS and table.numeric[found.ends[0]]
    if len(chosen) == 3 and set(chosen[:2]) == set(found.ends) and not may_be_axes:
        return PairColumns((chosen[0], chosen[1]), chosen[2:], Evidence.NAMES)
    return None


def _chosen(table: Table, columns: list[str]) -> list[int]:
    """A heading may be given without its unit. Empty if there are no such columns."""
    whole = table.headings
    for headings in (whole, [heading.partition(" (")[0] for heading in whole]):
        with contextlib.suppress(InputError):
            return chosen_columns(columns, headings, table.columns)
    return []


def _by_headings(table: Table, headings: list[str]) -> PairColumns | None:
    ends = [end_of_pair(heading) for heading in headings]
    first, second = ends.index(0), ends.index(1)
    others = [
        k
        for k, heading in enumerate(headings)
        if ends[k] is None
        and role_of(heading) not in ("index", "id")
        and not qualified_axis(heading)
        and not is_backwards(heading)
    ]
    # A column that begins with digits but cannot be read is a fault, and not a remark.
    numeric = [k for k in others if table.numeric[k]]
    digits = [k for k in others if any(text[:1].isdigit() for text in table.texts(k))]
    named = [k for k in others if is_measure(headings[k])]
    measures = [k for k in named if k in numeric or k in digits] or numeric or named or digits
    if not measures and (table.columns > len(headings) or any(map(qualified_axis, headings))):
        return None
    # The times at which a visit may start and end have such headings too.
    if not measures or names_axes(headings):
        shared = set(table.texts(first)).intersection(table.texts(second))
        if not shared and len(table.rows) > 2:
            return None
    # Single letters, such as i and j, head many other things.
    if len(headings[first]) > 1 and (not table.borrowed or all(table.numeric[k] for k in measures)):
        return PairColumns((first, second), measures, Evidence.HEADINGS)
    evidence = _evidence(table, first, second, measures)
    return PairColumns((first, second), measures, evidence)


def _by_contents(table: Table, forced: bool) -> PairColumns | None:
    columns = list(range(table.width))
    indexed = table.header and role_of(table.heading(0)) == "index" and table.heading(0) != "i"
    if (indexed and table.width > 2) or (table.width > 3 and table.grid.counts_up(table.rows, 0)):
        columns = columns[1:]
    # The ids of places may be numbers in one row and words in the next.
    texts = [k for k in columns if not table.numeric[k]]
    if len(texts) == 2:
        ends = texts
    elif len(columns) == 3 or (len(columns) == 2 and forced):
        ends = columns[:2]
    else:
        return None
    measures = [k for k in columns if k not in ends]
    return PairColumns((ends[0], ends[1]), measures, _evidence(table, ends[0], ends[1], measures))


def _evidence(table: Table, first: int, second: int, measures: list[int]) -> Evidence:
    """Without headings that say so."""
    if len(table.rows) < 3 or not all(table.numeric[k] for k in measures):
        return Evidence.NONE
    if 3 * (table.grid.widths[table.sample] == table.width).sum() < 2 * len(table.sample):
        return Evidence.NONE
    if table.numeric[first] and table.numeric[second]:
        return _of_numbered(table, first, second, measures)
    rows = table.rows[:_SAMPLED_ROWS]
    starts, ends = (table.grid.texts(table.grid.at(rows, k)) for k in (first, second))
    steps = [(name_of(p), name_of(q)) for p, q in zip(starts, ends, strict=True) if p != q]
    sources, targets = {p for p, _ in steps}, {q for _, q in steps}
    shared = (sources & targets) - {""}
    if table.numeric[first] != table.numeric[second] or len(measures) > 1:
        # A name beside its town, or beside a number, is the same in a few rows at most.
        enough = 3 * len(shared) >= len(sources | targets)
        return Evidence.PATTERN if shared and enough else Evidence.NONE
    return Evidence.PATTERN if shared else Evidence.NONE


def _of_numbered(table: Table, first: int, second: int, measures: list[int]) -> Evidence:
    if len(measures) != 1:
        return Evidence.NONE
    grid = table.grid
    sample = grid.values(grid.at(table.sample, [first, second]))
    if 2 * ((sample >= 0) & (sample == np.rint(sample))).all(axis=1).sum() <= len(sample):
        return Evidence.NONE
    values = grid.values(grid.at(table.rows, [first, second, measures[0]]))
    values = values[np.isfinite(values[:, :2]).all(axis=1)]
    if (values[:, :2] % 1).any() or len(np.unique(values[:, :2])) > limits.MOST_MATRIX_POINTS:
        return Evidence.NONE
    loops, zeros = values[:, 0] == values[:, 1], values[:, 2] == 0
    if (loops & ~zeros).any() or zeros.all():
        return Evidence.NONE
    steps = list(map(tuple, values[~loops, :2].tolist()))
    degrees = Counter(place for pair in set(map(frozenset, steps)) for place in pair)
    # A row that is there twice is a blemish, but more show points above one another.
    repeats = len(steps) - len(set(steps))
    if len(degrees) < 3 or repeats > 1 or (repeats and len(steps) < _FEWEST_WITH_A_REPEAT):
        return Evidence.NONE
    if min(degrees.values()) == len(degrees) - 1:
        return Evidence.PATTERN
    counts = [str(len(degrees)), str(len(table.rows))]
    if any(cells == counts for _, cells in table.counts):
        return Evidence.PATTERN
    ascending = all(p < q for p, q in steps) and len(steps) >= len(degrees)
    ends_of_roads = sum(degree == 1 for degree in degrees.values())
    dense = ends_of_roads == 0 or (ends_of_roads == 1 and 2 * len(steps) >= 3 * len(degrees))
    return Evidence.NUMBERS if len(steps) > 3 and (dense or ascending) else Evidence.NONE
