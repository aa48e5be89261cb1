"""`etsp check`."""

import argparse
import json
import math

from ..io.source import naming
from ..io.tours import InvalidTourError, Listed, list_tours
from ..problem import Problem, source_of
from ..solver.instance.lengths import step_lengths, steps_of
from .arguments import add_reading_arguments, read_problems
from .console import NO_TOUR, SUCCESS, complain, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the problem")
    parser.add_argument(
        "tour", metavar="TOUR", help="TSPLIB tours, a Concorde .sol, or any file that etsp wrote"
    )
    add_reading_arguments(parser)
    parser.add_argument(
        "--path", action="store_true", help="check it as an open path, if the file does not say so"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(flags: argparse.Namespace) -> int:
    problems = read_problems(flags, flags.file)
    try:
        with naming(flags.tour):
            tours = list_tours(flags.tour, problems[0])
            if len(problems) not in (1, len(tours)):
                raise InvalidTourError(f"it has {len(tours)} tours for {len(problems)} instances")
            lengths = [
                _length(
                    problems[k % len(problems)],
                    tour,
                    flags.path,
                    f"tour {k + 1}" if len(tours) > 1 else "the tour",
                )
                for k, tour in enumerate(tours)
            ]
    except InvalidTourError as error:
        complain("invalid tour", error)
        if flags.json:
            say(json.dumps({"valid": False, "error": str(error)}))
        return NO_TOUR
    if flags.json:
        say(
            json.dumps(
                {
                    "valid": True,
                    "length": lengths[0],
                    **({"lengths": lengths} if len(tours) > 1 else {}),
                }
            )
        )
    else:
        for tour, length in zip(tours, lengths, strict=True):
            say(f"valid, length {length}{' as an open path' if tour.path else ''}")
    return SUCCESS


def _length(problem: Problem, tour: Listed, path: bool, what: str) -> float:
    steps = steps_of(tour.checked(problem, what, path), path or tour.path)
    lengths, taken = step_lengths(problem, steps), set(map(tuple, steps.tolist()))

    def named(step: list[int]) -> str:
        return "-".join(problem.labels[end] if problem.labels else str(end) for end in step)

    if math.inf in lengths:
        step = steps[lengths.index(math.inf)].tolist()
        raise InvalidTourError(f"{what} takes the step {named(step)}, which has no distance")
    for first, second in problem.fixed_edges.tolist():
        if (first, second) not in taken and not (problem.symmetric and (second, first) in taken):
            raise InvalidTourError(f"{what} lacks the fixed edge {named([first, second])}")
    return source_of(problem).total(lengths)
