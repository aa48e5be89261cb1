"""Following a certificate from its claim to its last step."""

import math
from typing import Any

from ..problem import Problem
from ..support.arrays import Integers
from . import rules
from .cuts import LOOSE, TIGHT, Cuts
from .model import Model
from .question import Question
from .reading import Reader, Rejected, is_within, require


def check(problem: Problem, reader: Reader) -> tuple[float, float, dict[str, Any], Integers]:
    """The length, the lower bound, the conditions and the tour. It raises if the proof fails."""
    kind, (tour, fixed, forbidden, far, *arrays) = reader.record()
    require(kind == "Q", "it does not begin with its question")
    question = Question(problem, reader, fixed, forbidden)
    length = question.length_of(tour) if len(tour) else math.inf if len(problem) else 0
    stated, claim = reader.field("length", int, float, None), reader.field("bound", int, None)
    stated = math.inf if stated is None else stated
    agrees = stated == length or (not question.whole and math.isclose(stated, length))
    require(agrees, f"it is for other distances: its tour is {length} long, not {stated}")
    bound = -math.inf if question.matrix and len(problem) else 0
    if claim is not None:
        model = Model(question, reader, arrays)
        _refute(model, claim - 1, reader)
        bound = max(bound, model.length_bound(claim))
    for p, q in question.pairs(far):
        # No path is shorter than the way between two of its points, and a tour is twice that.
        require(question.metric == "euclidean", "its far points prove nothing in this metric")
        way = math.dist(question.points[p], question.points[q]) * (1 - 1e-12) - 5e-324
        bound = max(bound, way if question.path else 2 * way)
    return length, bound, question.conditions, tour


def _refute(model: Model, limit: int, reader: Reader) -> None:
    """Suppose that the best tour costs at most `limit`. Every branch must contradict that."""
    waiting = [rules.Subproblem(model.costs, limit)]
    while waiting:
        (kind, arrays), known = reader.record(), waiting[-1]
        reader.meter.held = known.held  # What a step or an ended branch has held is free again.
        try:
            if kind == "Z":
                require(waiting.pop().closed, "a branch ends, and may still hold a shorter tour")
            elif kind in "BS":  # An edge is unused or used. A set's surplus is 0, or at least 1.
                require(is_within(arrays[0], model.costs.size), "a branching is malformed")
                waiting.append(known.copy(len(arrays[0])))
                for side, used in ((waiting[-1], False), (known, True)):
                    if kind == "S":
                        side.decisions |= {(LOOSE if used else TIGHT, frozenset(arrays[0]))}
                    elif not side.closed:
                        side.decide(side.find(*arrays[0]), used)
            elif not known.closed:
                _take_step(model, known, kind, arrays)
        except Rejected as error:
            raise Rejected(f"record {reader.records}: {error}") from None


def _take_step(model: Model, known: Any, kind: str, arrays: list[Integers]) -> None:
    require(kind in "DK" or (kind in "ET" and known.duals), "it is unknown, or comes too early")
    if kind == "D":
        cuts = Cuts(model.costs, known.decisions, arrays[2:])
        rules.Duals(model.costs, *arrays[0], arrays[1], cuts).price(known)
    elif kind == "E":
        rules.Exchanges(known, *arrays).eliminate()
    elif kind == "T":
        rules.Tables(known, *arrays[:2]).refute(*arrays[2:])
    else:
        tree = rules.OneTree(model.costs, *arrays[0], *arrays[1:])
        known.closed = tree.bound(model.positions) > known.limit
