"""Checking a certificate. Wiring only: proof.py decides."""

import gzip
import os
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..io.reading import read
from ..problem import Edges, Problem, as_problem
from ..support.memory import default_memory_limit
from ..validation.arguments import as_number, as_plain_file, check_kind
from ..validation.kinds import Number, Point
from ..validation.metrics import EXPLICIT
from ..variant import Variant, as_variant
from .proof import Proved, check, plain_question
from .question import Question, as_edges
from .reading import Reader
from .rejection import Rejected
from .rules import Meter
from .verdict import Verdict


def verify(
    problem_or_path: Problem | ArrayLike | str | os.PathLike[str],
    certificate: str | os.PathLike[str],
    *,
    metric: str | None = None,
    distances: ArrayLike | None = None,
    fixed_edges: Edges | None = None,
    forbidden_edges: Edges | None = None,
    path: bool = False,
    start: Point | None = None,
    end: Point | None = None,
    time_limit: Number | None = None,
) -> Verdict:
    """Check a certificate that `solve` or `solve_path` wrote, without trusting the solver.

    Ask the question as you would ask those, and read `Verdict.optimal`.

    Args:
        problem_or_path: A `Problem`, a file for `read`, or points.
        certificate: The path of its file.
        metric: As for `solve`, and so are `distances`, `fixed_edges` and `forbidden_edges`.
        path: Ask for an open path. `start` or `end` does so too, as for `solve_path`.
        time_limit: The certificate is refused after so many seconds. By default it is refused once
            it is too much work for its size.

    Returns:
        What it proves. A damaged certificate is only invalid.

    Raises:
        InputError: If the problem or another argument cannot be used.
        OSError: If a file cannot be opened.
    """
    seconds = None if time_limit is None else as_number("time_limit", time_limit, 0)
    check_kind(path, bool, "path")
    given: Any = problem_or_path
    if isinstance(given, str | bytes | os.PathLike) or hasattr(given, "read"):
        given = read(given, metric=metric)
    is_bare = not isinstance(given, Problem) and metric is None and distances is None
    problem = Problem(given) if is_bare else as_problem(given, metric, distances)
    is_path = path or start is not None or end is not None
    variant = as_variant(problem, fixed_edges, forbidden_edges, (start, end) if is_path else None)

    with open(as_plain_file(certificate, "certificate"), "rb") as file:  # It is read twice.
        size = os.fstat(file.fileno()).st_size
        meter = Meter(size, default_memory_limit(), seconds)
        try:
            Reader(file, size, meter).skim()
            reader = Reader(file, size, meter)
            checked = problem
            if is_bare and reader.field("metric", str) not in (problem.metric, EXPLICIT):
                checked = Problem(given, reader.field("metric", str))
            proved = check(checked, reader)
        except Rejected as error:
            return Verdict(False, str(error))
        except (EOFError, gzip.BadGzipFile, zlib.error):
            return Verdict(False, "it is damaged, cut short, or no certificate of etsp")
        except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
            return Verdict(False, f"it is malformed: {error!s:.200}")
    return _verdict(proved, checked.metric, problem, variant)


def _verdict(proved: Proved, metric: str, problem: Problem, variant: Variant) -> Verdict:
    """The proof is in this `metric`. The caller has asked about the `problem` and the `variant`."""
    plain = plain_question(problem)
    asked = plain._replace(
        path=variant.path,
        start=variant.start,
        end=variant.end,
        fixed=as_edges(variant.fixed.tolist(), problem.symmetric),
        forbidden=as_edges(variant.forbidden.tolist(), problem.symmetric),
    )
    conditions = _conditions(proved.question, plain)
    if metric != problem.metric:
        conditions["metric"] = metric
    as_asked = proved.question == asked and metric == problem.metric
    return Verdict(
        valid=True,
        length=proved.length,
        lower_bound=proved.lower_bound,
        conditions=conditions,
        tour=np.array(proved.tour, np.int64),
        as_asked=as_asked,
        optimal=as_asked and proved.is_shortest,
    )


def _conditions(stated: Question, plain: Question) -> dict[str, Any]:
    conditions: dict[str, Any] = {}
    if stated.path:
        conditions["path"] = stated.start, stated.end
    if stated.fixed != plain.fixed:
        conditions["fixed_edges"] = sorted(stated.fixed - plain.fixed)
    if stated.forbidden:
        conditions["forbidden_edges"] = sorted(stated.forbidden)
    return conditions
