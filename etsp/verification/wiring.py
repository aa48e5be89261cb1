"""Checking a certificate. Wiring only: etsp/checker decides."""

import gzip
import os
import zlib
from typing import Any

from numpy.typing import ArrayLike

from ..checker.proof import check
from ..checker.reading import Reader, Rejected
from ..checker.rules import Meter
from ..io.reading import read
from ..problem import Problem
from ..support.memory import default_memory_limit
from ..validation.arguments import as_number, as_plain_file
from .verdict import Verdict


def verify(
    problem_or_path: Problem | ArrayLike | str | os.PathLike[str],
    certificate: str | os.PathLike[str],
    *,
    time_limit: float | None = None,
) -> Verdict:
    """Check a certificate that `solve` or `solve_path` wrote, without trusting the solver.

    It takes a `Problem`, a file for `read`, or points in the certificate's metric. A certificate
    is refused after `time_limit` seconds, or by default once it is too much work for its size.
    A damaged one is only invalid. A bad problem raises `InputError`, and a missing file `OSError`.
    """
    seconds = None if time_limit is None else as_number("time_limit", time_limit, 0)
    given: Any = problem_or_path
    if isinstance(given, str | bytes | os.PathLike) or hasattr(given, "read"):
        given = read(given)
    problem = given if isinstance(given, Problem) else Problem(given)
    with open(as_plain_file(certificate, "certificate"), "rb") as file:  # It is read twice.
        meter = Meter(size := os.fstat(file.fileno()).st_size, default_memory_limit(), seconds)
        try:
            Reader(file, size, meter).skim()
            reader = Reader(file, size, meter)
            metric = reader.field("metric", str)
            other = problem is not given and metric not in (problem.metric, "EXPLICIT")
            problem = Problem(given, metric) if other else problem
            length, bound, conditions, tour = check(problem, reader)
        except Rejected as error:
            return Verdict(False, str(error))
        except (EOFError, gzip.BadGzipFile, zlib.error):
            return Verdict(False, "it is damaged, cut short, or no certificate of etsp")
        except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
            return Verdict(False, f"it is malformed: {error!s:.200}")
    conditions |= {"metric": metric} if other else {}
    return Verdict(True, None, length, bound, conditions, tour)
