"""From a problem and a certificate to what is proved. Start reading here."""

import math
from dataclasses import dataclass

from ..problem import Problem, source_of
from ..sources.tables import Table
from .branches import Refutation
from .matrix import Matrix
from .model import Length, Measured, Recipe, stated_scale
from .points import Points
from .question import Question, as_edges, stated_question
from .reading import Numbers, Reader
from .rejection import require

_AGREEMENT = 1e-9
"""Between the stated length and the checker's own, as a share of it, unless they are whole."""
_NO_TOUR = Measured(stops=[], length=math.inf, longest=math.inf)


@dataclass(frozen=True)
class Proved:
    """No answer to the certificate's own `question` is shorter than `lower_bound`."""

    question: Question
    tour: Numbers
    length: float
    lower_bound: float
    is_shortest: bool
    """Whether there is a tour, and it is within the tolerance of `optimal`."""


def plain_question(problem: Problem) -> Question:
    """A closed tour with the problem's own fixed edges."""
    return Question(
        size=len(problem),
        symmetric=problem.symmetric,
        path=False,
        start=None,
        end=None,
        fixed=as_edges(problem.fixed_edges.tolist(), problem.symmetric),
        forbidden=frozenset(),
    )


def check(problem: Problem, reader: Reader) -> Proved:
    """It raises `Rejected` if the proof fails. The reader has not been used before."""
    _require_the_same_problem(problem, reader)
    source = source_of(problem)
    distances = Matrix(source, reader.meter) if isinstance(source, Table) else Points(problem)
    kind, arrays = reader.record()
    require(kind == "Q", "it does not begin with its question")
    order, fixed, forbidden, far, kept, offsets, leaps = arrays
    question = stated_question(reader, fixed, forbidden, plain=plain_question(problem))

    tour = _NO_TOUR
    if len(order) > 0 or question.size == 0:
        tour = distances.measure(question.stops_of(order))
    length = _as_length(tour.length, distances.whole)
    _require_the_same_length(length, reader)

    bound = distances.least_length(question, far)
    claim = reader.field("bound", int, None)
    if claim is not None:
        require(question.size > 0, "it has a claim about no points")
        recipe = Recipe(stated_scale(reader, distances.whole), kept, offsets, leaps)
        model = distances.model(question, recipe, reader.meter)
        bound = max(bound, model.length_bound(claim))
        # No sound proof could show that. This spares the steps, and stands guard behind them.
        require(bound <= tour.longest, "it claims a bound above its own tour")
        Refutation(model, claim - 1, reader).follow()

    lower_bound = _as_bound(min(bound, tour.length), distances.whole)
    is_shortest = tour is not _NO_TOUR and distances.counts_as_shortest(question, tour, bound)
    return Proved(question, order, length, lower_bound, is_shortest)


def _require_the_same_problem(problem: Problem, reader: Reader) -> None:
    size = reader.field("points", int)
    require(size == len(problem), f"it is for {size} points, not {len(problem)}")
    metric = reader.field("metric", str)
    reason = f"it is for the metric {metric!r:.40}, not {problem.metric!r}"
    require(metric == problem.metric, reason)


def _require_the_same_length(length: float, reader: Reader) -> None:
    stated = reader.field("length", int, float, None)
    require(stated != math.inf, "its length is malformed")
    if stated is None:
        stated = math.inf
    agrees = stated == length
    if isinstance(length, float):
        agrees = math.isclose(stated, length, rel_tol=_AGREEMENT)
    require(agrees, f"it is for other distances: its tour is {length} long, not {stated}")


def _as_length(length: Length, whole: bool) -> float:
    """An integer where distances are whole, and otherwise the nearest float."""
    if whole and not isinstance(length, float):
        return int(length)
    return float(length)


def _as_bound(bound: Length, whole: bool) -> float:
    """The same, but never rounded up."""
    nearest = _as_length(bound, whole)
    return nearest if nearest <= bound else math.nextafter(nearest, -math.inf)
