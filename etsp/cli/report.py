"""What `etsp solve` tells a person about one result."""

from ..io.itinerary import Itinerary
from ..io.request import summary
from ..problem import Problem
from ..result import Result, Status
from .console import BAD_INPUT, INTERRUPTED, NO_TOUR, SUCCESS, printable

_MOST_POINTS_SHOWN = 100
"""About a screenful."""


def itinerary_of(problem: Problem, result: Result, with_legs: bool) -> Itinerary:
    if not with_legs:
        return Itinerary(problem, result)
    from ..instance.lengths import step_lengths, steps_of  # Slow to load.

    legs = step_lengths(problem, steps_of(result.tour, result._open))
    return Itinerary(problem, result, legs + [0] * (len(result.tour) - len(legs)))


def as_json(record: object) -> str:
    import json  # Slow to load.

    return json.dumps(record)


def exit_code(problem: Problem, result: Result) -> int:
    special = {Status.INTERRUPTED: INTERRUPTED, Status.ERROR: BAD_INPUT, Status.CUTOFF: NO_TOUR}
    return special.get(result.status, NO_TOUR if len(result.tour) < len(problem) else SUCCESS)


def seconds_of(result: Result) -> str:
    seconds = result.stats["time"]["total"]
    return f"{seconds:.{5 if 0 < seconds < 0.001 else 3}f} s"


def report(itinerary: Itinerary) -> str:
    problem, result = itinerary.problem, itinerary.result
    names = [problem.labels[k] if problem.labels else str(k) for k in result.tour.tolist()]
    first = names[:_MOST_POINTS_SHOWN]
    shown = (", " if any(" " in name for name in first) else " ").join(first)
    if len(names) > len(first):
        shown += " ... (-o or --json gives all)"
    lines = [
        ("problem", f"{problem.name}, {len(problem)} points, {problem.metric}"),
        ("read", summary(problem)),
        ("status", result.status),
        ("length", result.length),
        ("lower bound", result.lower_bound),
        ("gap", f"{result.gap:.4%}"),
        ("time", seconds_of(result)),
        ("tour", shown or "none"),
    ]
    if itinerary.legs:
        unit = f" {itinerary.unit}" if itinerary.unit else ""
        following = names[1:] if itinerary.kind == "path" else names[1:] + names[:1]
        legs = zip(names, following, itinerary.legs, itinerary.totals, strict=False)
        for k, (start, end, leg, total) in enumerate(legs, 1):
            lines.append(
                (
                    f"leg {k}",
                    f"{start} to {end}: {_rounded(leg)}{unit}, total {_rounded(total)}{unit}",
                )
            )
    return "\n".join(f"{key:<12} {printable(value)}" for key, value in lines)


def _rounded(length: float) -> str:
    return str(length) if isinstance(length, int) else f"{length:.10g}"
