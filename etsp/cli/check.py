"""Validate a tour and print its length."""

import argparse
import json

from .._core.support import Context
from ..api import as_variant
from ..instance import prepare
from ..io.reading import read
from ..io.tours import InvalidTourError, read_tour
from ..support.edges import on_tour
from .arguments import add_reading_arguments
from .console import NO_TOUR, SUCCESS, complain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the problem")
    parser.add_argument(
        "tour", metavar="TOUR", help="a TSPLIB tour, a Concorde .sol, or etsp's CSV or JSON"
    )
    add_reading_arguments(parser)
    parser.add_argument("--path", action="store_true", help="measure it as an open path")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(options: argparse.Namespace) -> int:
    problem = read(options.file, metric=options.metric, columns=options.columns)
    try:
        order = read_tour(options.tour, problem)
        length: float = 0
        if len(problem):
            variant = as_variant(problem, None, None, (None, None) if options.path else None)
            instance = prepare(Context(), problem, variant, merge=False)
            tour = instance.from_problem(order)
            for edge in problem.fixed_edges[~on_tour(problem.fixed_edges, tour)].tolist():
                first, second = (problem.labels[end] if problem.labels else end for end in edge)
                raise InvalidTourError(
                    f"{options.tour}: the tour lacks the fixed edge {first}-{second}"
                )
            length = instance.length(tour)
    except InvalidTourError as error:
        complain("invalid tour", error)
        if options.json:
            print(json.dumps({"valid": False, "error": str(error)}))
        return NO_TOUR
    print(
        json.dumps({"valid": True, "length": length}) if options.json else f"valid, length {length}"
    )
    return SUCCESS
