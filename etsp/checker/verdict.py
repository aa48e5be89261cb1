"""Following a certificate from its claim to its last step."""

import gzip
import math
import os
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..io.reading import read
from ..problem import Problem
from ..result import relative_gap
from ..support.arrays import Integers
from ..validation.arguments import as_path
from . import rules
from .cuts import LOOSE, TIGHT, Cuts, decision
from .model import Model, length_of
from .question import Question
from .reading import Reader, Rejected, is_within, require

_DEEPEST = 10_000


@dataclass(frozen=True, eq=False)
class Verdict:
    """What a certificate proves. It is true in a condition just if `valid` is.

    Attributes:
        reason: Why it was rejected, or `None`. A rejected one proves nothing.
        length: Of its tour, measured anew. Infinite if it has none.
        lower_bound: No tour that meets the conditions is shorter. Infinite if there is none.
        conditions: What the solve asked beyond the problem: any of `path`, `start`, `end`,
            `fixed_edges` and `forbidden_edges`; and `metric`, if bare points were given.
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
    problem_or_path: Problem | str | os.PathLike[str] | ArrayLike,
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
        try:
            return _check(problem, Reader(file), problem is not given)
        except Rejected as error:
            return Verdict(False, str(error))
        except (EOFError, gzip.BadGzipFile, zlib.error):
            return Verdict(False, "it is damaged, cut short, or no certificate of etsp")
        except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
            return Verdict(False, f"it is malformed: {error!s:.200}")


def _check(problem: Problem, reader: Reader, bare: bool) -> Verdict:
    conditions = {}
    if bare and (metric := reader.field("metric", str)) not in ("euclidean", "EXPLICIT"):
        points = problem.points if problem._from_corner is None else problem._from_corner
        problem, conditions = Problem(np.asarray(points), metric), {"metric": metric}
    kind, (tour, fixed, forbidden, kept, offsets, far) = reader.record()
    require(kind == "Q", "it does not begin with its question")
    question = Question(problem, reader, fixed, forbidden)
    length = bound = 0.0
    if len(problem):
        length = length_of(problem, question.steps_of(tour)) if len(tour) else math.inf
        stated = reader.field("length", int, float, None)
        stated = math.inf if stated is None else stated
        agrees = stated == length or (type(length) is float and math.isclose(stated, length))
        require(agrees, f"it is for other distances: its tour is {length} long, not {stated}")
        bound = _proved_bound(question, reader, kept, offsets)
        if len(far):
            # By the triangle inequality, a path is no shorter than the way between any two of its
            # points, and a tour is twice that.
            proper = is_within(far, len(problem)) and problem.metric == "euclidean"
            require(proper, "its far points are malformed")
            way = length_of(problem, far.reshape(1, 2)) * (1 - 1e-12)
            bound = max(bound, way if question.path else 2 * way)
        bound = max(bound, type(bound)(0)) if problem._matrix is None else bound
    reader.finish()
    return Verdict(True, None, length, bound, conditions | question.conditions(), tour)


def _proved_bound(question: Question, reader: Reader, kept: Integers, offsets: Integers) -> float:
    claim = reader.field("bound", int, str, None)
    if claim is None:
        return -math.inf
    require(claim == "infinite" or type(claim) is int, "its bound is malformed")
    model, infinite = Model(question, reader, kept, offsets), claim == "infinite"
    dearest = model.costs.highest * model.costs.edges
    _refute(model, dearest if infinite else claim - 1 - model.constant, reader)
    return math.inf if infinite else model.length_bound(claim)


def _refute(model: Model, limit: int, reader: Reader) -> None:
    """Suppose that the best tour costs at most `limit`. Every branch must contradict that."""
    waiting = [rules.Subproblem(model.costs, limit)]
    while waiting:
        kind, arrays = reader.record()
        try:
            if kind == "Z":
                require(waiting.pop().closed, "a branch ends, and may still hold a shorter tour")
            elif kind in "BS":
                require(len(waiting) < _DEEPEST, "it branches too deeply")
                waiting += _sides(waiting.pop(), kind, *arrays)[::-1]
            elif not waiting[-1].closed:
                _take_step(model, waiting[-1], kind, arrays)
        except Rejected as error:
            raise Rejected(f"record {reader.records}: {error}") from None


def _sides(first: rules.Subproblem, kind: str, points: Integers) -> list[rules.Subproblem]:
    """An edge is in the tour or not. A set's surplus is 0, or at least 1."""
    require(is_within(points, first.costs.size), "a branching is malformed")
    sides = [first, first.copy()]
    for side, subproblem in enumerate(sides):
        if kind == "S":
            subproblem.decisions |= {decision((TIGHT, LOOSE)[side], points)}
        elif not subproblem.closed:
            subproblem.assume(*points.tolist(), used=bool(side))
    return sides


def _take_step(
    model: Model, subproblem: rules.Subproblem, kind: str, arrays: list[Integers]
) -> None:
    if kind == "D":
        (shift, ceiling), potentials, *parts = arrays
        cuts = Cuts(model.costs.size, subproblem.decisions, parts)
        rules.Duals(model.costs, shift, ceiling, potentials, cuts).price(subproblem)
    elif kind == "E":
        rules.Exchanges(subproblem, *arrays).eliminate()
    elif kind == "T":
        rules.Tables(subproblem, *arrays[:2]).refute(*arrays[2:])
    else:
        require(kind == "K", "it is of an unknown kind")
        (shift,), *tree = arrays
        subproblem.closed = rules.OneTree(model.costs, shift, *tree).bound(model.positions) > (
            subproblem.limit
        )
