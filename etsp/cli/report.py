"""What `etsp solve` tells a person about one result."""

from ..io.itinerary import Itinerary
from ..io.request import summary
from ..problem import Problem, source_of
from ..result import Result, Status
from ..sources.tables import Table
from ..support.text import tamed
from .console import BAD_INPUT, NO_TOUR, SUCCESS, printable
from .signals import signals

_MOST_POINTS_SHOWN = 100
"""About a screenful."""
_LONGEST_LABEL = 80


def itinerary_of(problem: Problem, result: Result, with_legs: bool) -> Itinerary:
    if not with_legs:
        return Itinerary(problem, result)
    from ..solver.instance.lengths import step_lengths, steps_of  # Slow to load.

    legs = step_lengths(problem, steps_of(result.tour, result._open))
    return Itinerary(problem, result, legs + [0] * (len(result.tour) - len(legs)))


def as_json(record: object) -> str:
    import json  # Slow to load.

    return json.dumps(record)


def exit_code(problem: Problem, result: Result) -> int:
    special = {
        Status.INTERRUPTED: signals.exit_code,
        Status.ERROR: BAD_INPUT,
        Status.CUTOFF: NO_TOUR,
    }
    return special.get(result.status, NO_TOUR if len(result.tour) < len(problem) else SUCCESS)


def seconds_of(result: Result) -> str:
    seconds = result.stats["time"]["total"]
    return f"{seconds:.{5 if 0 < seconds < 0.001 else 3}f} s"


def report(itinerary: Itinerary, whole: bool = False) -> str:
    """With `whole`, nothing else has the tour, so every stop is listed."""
    problem, result = itinerary.problem, itinerary.result
    labels, stops = problem.labels, result.tour.tolist()
    names = [tamed(labels[k], _LONGEST_LABEL) if labels else str(k) for k in stops]
    if whole and len(set(names)) < len(names):
        names = [f"{name} [{k}]" for name, k in zip(names, stops, strict=True)]
    lines = [
        ("problem", f"{tamed(problem.name)}, {len(problem)} points, {problem.metric}"),
        ("read", printable(summary(problem))),
        ("status", result.status),
        ("length", result.length),
        ("lower bound", result.lower_bound),
        ("gap", f"{result.gap:.4%}"),
        ("time", seconds_of(result)),
        ("tour", _listed(names, whole)),
    ]
    if result.walk:
        nodes = [tamed(str(node), _LONGEST_LABEL) for node in result.walk]
        lines.append(("walk", _listed(nodes, whole)))
    if result.status == Status.INFEASIBLE:
        lines = [line for line in lines if line[0] != "gap"]
        if itinerary.kind == "tour" and (cause := _lack_of_roads(problem)):
            lines.insert(3, ("cause", cause))
            lines.insert(4, ("hint", "with --revisit, a round may pass a place again"))
    if result.stats.get("resumes"):
        lines.insert(2, ("resumed", f"run {result.stats['resumes'] + 1} of this checkpoint"))
    if itinerary.legs:
        unit = f" {tamed(itinerary.unit)}" if itinerary.unit else ""
        following = names[1:] if itinerary.kind == "path" else names[1:] + names[:1]
        legs = zip(names, following, itinerary.legs, itinerary.totals, strict=False)
        for k, (start, end, leg, total) in enumerate(legs, 1):
            lines.append(
                (
                    f"leg {k}",
                    f"{start} to {end}: {_rounded(leg)}{unit}, total {_rounded(total)}{unit}",
                )
            )
    return "\n".join(f"{key:<12} {value}" for key, value in lines)


def _listed(names: list[str], whole: bool) -> str:
    first = names if whole else names[:_MOST_POINTS_SHOWN]
    shown = (", " if any(" " in name for name in first) else " ").join(first)
    if len(names) > len(first):
        shown += " ... (-o or --json gives all)"
    return shown or "none"


def _lack_of_roads(problem: Problem) -> str | None:
    """A place that no tour can both reach and leave, if there is one."""
    table = source_of(problem)
    if not isinstance(table, Table) or not table.missing_steps or len(problem) < 3:
        return None
    neighbours, ways_out, ways_in = table.degrees()
    for lacking, lack in (
        (neighbours == 0, "no road, and a tour needs two"),
        (neighbours == 1, "only one road, and a tour needs two"),
        (ways_out == 0, "no road out"),
        (ways_in == 0, "no road in"),
    ):
        if lacking.any():
            place = int(lacking.argmax())
            name = tamed(problem.labels[place], _LONGEST_LABEL) if problem.labels else place
            return f"place {name} has {lack}"
    return None


def _rounded(length: float) -> str:
    return str(length) if isinstance(length, int) else f"{length:.10g}"
