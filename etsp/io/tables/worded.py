"""Lists of pairs in words, such as "Ash to Elm = 16" and "Ash -> Elm: 16"."""

import re

from .grid import Grid
from .notation import is_distance, is_figure

_SAMPLED_LINES = 200
_LONGEST_LINE = 200
_ARROW = r"(?: to | ?-+> ?| ?[\u2013\u2192] ?| -+ )"
_NAME = r"([^,;\t|]+?)"
_LENGTH = r"(?: ?[=:;\t] ?([0-9][^=:;\t]*)|(?:, ?| )([0-9][0-9.]*(?: ?[a-z]+)?))"
_STEPS = [re.compile(_NAME + arrow + _NAME + _LENGTH) for arrow in (_ARROW, "-")]


def names_a_step(name: str) -> bool:
    return re.search(rf"\S{_ARROW}\S", name) is not None


def _cells(line: str) -> list[str] | None:
    steps = (step.fullmatch(line.strip()) for step in _STEPS if len(line) < _LONGEST_LINE)
    if not (found := next(filter(None, steps), None)):
        return None
    start, end, length = found[1], found[2], found[3] or found[4]
    if not is_distance(length) or is_figure(start) != is_figure(end):
        return None
    # Between numbers, a bare dash is a sign or a range.
    return None if is_figure(start) and not names_a_step(line) else [start, end, length]


def is_worded(head: str) -> bool:
    """Whether most lines are such, and some place starts one and ends another."""
    lines = [line for line in head.split("\n")[:_SAMPLED_LINES] if line.strip()]
    steps = list(filter(None, map(_cells, lines)))
    starts, ends = ({step[side] for step in steps} for side in (0, 1))
    return 2 * len(steps) > len(lines) and bool(starts & ends)


def split_worded(text: str) -> Grid:
    return Grid.of_rows((k, _cells(line) or [line]) for k, line in enumerate(text.split("\n"), 1))
