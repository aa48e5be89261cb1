"""Checking a certificate, and the verdict. Wiring only: etsp/checker decides."""

import gzip
import math
import os
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checker.proof import check
from .checker.reading import Reader, Rejected
from .errors import InputError
from .io.reading import read
from .problem import Problem
from .result import relative_gap
from .support.arrays import Integers
from .validation.arguments import as_path


@dataclass(frozen=True, eq=False)
class Verdict:
    """What a certificate proves. As a condition, it is true just if `valid` is.

    Attributes:
        reason: Why it was rejected, or `None`. A rejected one proves nothing.
        length: Of its `tour`, measured anew. Infinite if it has none.
        lower_bound: No tour that meets the conditions is shorter. Infinite if there is none.
        conditions: What the solve asked beyond the problem: a `path` as its start and end,
            `fixed_edges` and `forbidden_edges`; and for bare points, another `metric`.
    """

    valid: bool
    reason: str | None = None
    length: float = math.inf
    lower_bound: float = -math.inf
    conditions: dict[str, Any] = field(default_factory=dict)
    tour: Integers = field(default_factory=lambda: np.empty(0, np.int64), repr=False)

    @property
    def gap(self) -> float:
        """As `Result.gap`. For an optimum in true lengths, the tolerance that has been proved."""
        return relative_gap(self.length, self.lower_bound)

    def __bool__(self) -> bool:
        return self.valid


def verify(
    problem_or_path: Problem | ArrayLike | str | os.PathLike[str],
    certificate: str | os.PathLike[str],
) -> Verdict:
    """Check a certificate that `solve` or `solve_path` wrote, without trusting the solver.

    Args:
        problem_or_path: A `Problem`, a file for `read`, or points in the certificate's metric.
        certificate: Its path.

    Raises:
        InputError: If the problem cannot be used. A damaged certificate is only invalid.
        OSError: If a file cannot be read.
    """
    given: Any = problem_or_path
    if isinstance(given, str | bytes | os.PathLike) or hasattr(given, "read"):
        given = read(given)
    problem = given if isinstance(given, Problem) else Problem(given)
    with open(as_path(certificate, "certificate"), "rb") as file:
        if not os.path.isfile(file.name):  # Its size limits what it may unpack to.
            raise InputError(f"{file.name}: a certificate must be a file, not a pipe or a device")
        try:
            reader = Reader(file)
            metric = reader.field("metric", str)
            other = problem is not given and metric not in (problem.metric, "EXPLICIT")
            length, bound, conditions, tour = check(
                Problem(given, metric) if other else problem, reader
            )
        except Rejected as error:
            return Verdict(False, str(error))
        except (EOFError, gzip.BadGzipFile, zlib.error):
            return Verdict(False, "it is damaged, cut short, or no certificate of etsp")
        except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
            return Verdict(False, f"it is malformed: {error!s:.200}")
    return Verdict(
        True, None, length, bound, conditions | ({"metric": metric} if other else {}), tour
    )
