"""The rule: a reading of a file is taken only if it explains the whole file, and has no rival.

Each kind of problem looks at a file, and offers a `Reading` with the evidence that it has found.
Only the readings with the best evidence are tried. If they fail, the file is a damaged one of their
kind, and a reading with less evidence would give a problem that its author did not mean.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from operator import attrgetter

import numpy as np

from ..errors import InputError
from ..problem import Problem, source_of
from ..sources.tables import Pairs
from ..validation.metrics import EXPLICIT
from .request import CHOOSE_COLUMNS, Request, unclear


class Evidence(IntEnum):
    NONE = 0
    """The file is hardly of this kind. The reading can still say why."""
    NUMBERS = 1
    """There are numbers where this kind needs them."""
    PATTERN = 2
    """They show what chance does not give, such as a diagonal of zeros."""
    HEADINGS = 3
    """Words in the file, or the caller, say what the columns hold."""
    NAMES = 4
    """The headings are the names of the places, whatever else those words may mean."""


@dataclass(frozen=True)
class Reading:
    format: str
    """The value of `--format` that asks for it."""
    summary: str
    """Such as "a matrix of distances"."""
    evidence: Evidence
    read: Callable[[Request], list[Problem]]
    """Raises an `InputError` that names the first thing that it cannot explain."""
    precedence: int = 0
    """Of its separator. It decides between readings with the same evidence."""

    @property
    def rank(self) -> tuple[int, int]:
        return self.evidence, self.precedence


def refusing(message: str | InputError) -> Callable[[Request], list[Problem]]:
    """For a reading whose fault is already known."""

    def refuse(_: Request) -> list[Problem]:
        raise InputError(str(message))

    return refuse


def choose(readings: Iterable[Reading], request: Request) -> list[Problem]:
    """Where none explains the file, the fault of the first among the best is raised."""
    readings = list(readings)
    best = max(reading.rank for reading in readings)
    candidates: list[tuple[Reading, list[Problem], list[str]]] = []
    faults = []
    for reading in readings:
        if reading.rank < best:
            continue
        notes: list[str] = []
        try:
            problems = reading.read(request._replace(notes=notes))
        except InputError as fault:
            faults.append(str(fault))
            continue
        if not any(are_equal(problems, others) for _, others, _ in candidates):
            candidates.append((reading, problems, notes))
    if not candidates:
        raise InputError(faults[0])
    if len(candidates) > 1:
        raise _rivalry([reading for reading, _, _ in candidates])
    _, problems, notes = candidates[0]
    for note in notes:
        request.warn(note)
    return problems


def are_equal(these: list[Problem], those: list[Problem]) -> bool:
    return len(these) == len(those) and all(map(_have_equal_numbers, these, those))


def _have_equal_numbers(this: Problem, that: Problem) -> bool:
    if (this.metric, len(this)) != (that.metric, len(that)):
        return False
    first, second = source_of(this), source_of(that)
    if isinstance(first, Pairs) and isinstance(second, Pairs):  # Their matrices may be huge.
        same_steps = np.array_equal(first.steps, second.steps)
        return same_steps and np.array_equal(first.values, second.values)
    numbers = attrgetter("distances" if this.metric == EXPLICIT else "points")
    return np.array_equal(numbers(this), numbers(that))


def _rivalry(readings: list[Reading]) -> InputError:
    message = f"it may be {', or '.join(reading.summary for reading in readings)}"
    formats = list(dict.fromkeys(reading.format for reading in readings))
    if len(formats) == 1:
        return InputError(f"{message}; {CHOOSE_COLUMNS}")
    return unclear(message, *formats)
