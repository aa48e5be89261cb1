"""Find a shortest tour, and prove it."""

import argparse
import json
import os

from .._driver import drive
from .._options import METHODS, check_options
from ..api import as_variant
from ..errors import InputError
from ..io.atomic import check_writable, write_atomically
from ..io.reading import read
from ..io.tours import as_record, format_tour, read_tour
from ..problem import Problem
from ..result import Result, Status
from .arguments import add_reading_arguments, byte_count, edge_list
from .console import INTERRUPTED, NO_TOUR, SUCCESS, printable

_MOST_POINTS_SHOWN = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="TSPLIB, CSV, text or .npy, or gzip of those; - for standard input")
    add_reading_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as one JSON object")
    add("-o", "--output", metavar="FILE", help="write the tour: .csv, .tsv, .json, .sol, or else TSPLIB")
    add = parser.add_argument_group("control").add_argument
    add("--method", metavar="M", default="auto", help=f"{' or '.join(METHODS)} (default: auto)")
    add("--time-limit", metavar="S", type=float, help="in seconds")
    add("--memory-limit", metavar="SIZE", type=byte_count, help="in bytes, or such as 500M or 2G")
    add("--gap", metavar="G", type=float, help="stop within this proved relative gap")
    add("--cutoff", metavar="LENGTH", type=float, help="only tours shorter than this matter")
    add("--initial-tour", metavar="FILE", help="a tour to start from")
    add("--seed", metavar="N", type=int, default=0, help="(default: 0)")
    add = parser.add_argument_group("variants (points are 0-based indices)").add_argument
    add("--path", action="store_true", help="find an open path")
    add("--start", metavar="I", type=int, help="the path's first point")
    add("--end", metavar="I", type=int, help="the path's last point")
    for kind in ("fixed", "forbidden"):
        add(f"--{kind}-edges", metavar="I-J,...", type=edge_list, action="extend", help=f"pairs that are {kind}")


def run(options: argparse.Namespace) -> int:
    if options.output is not None:
        _check_output(options.output, options.file)
    problem = read(options.file, metric=options.metric, columns=options.columns)
    checked = check_options(
        method=options.method,
        time_limit=options.time_limit,
        memory_limit=options.memory_limit,
        gap=options.gap,
        cutoff=options.cutoff,
        initial_tour=None if options.initial_tour is None else read_tour(options.initial_tour, problem),
        seed=options.seed,
    )
    ends = options.start, options.end
    path = options.path or ends != (None, None)
    variant = as_variant(problem, options.fixed_edges, options.forbidden_edges, ends if path else None)
    result = drive(problem, variant, checked, keep_interrupted=True)
    try:
        if options.output is not None and (len(result.tour) == len(problem) or options.output.lower().endswith(".json")):
            write_atomically(options.output, format_tour(options.output, problem, result))
    finally:
        print(json.dumps(as_record(problem, result)) if options.json else _report(problem, result))
    return exit_code(problem, result)


def exit_code(problem: Problem, result: Result) -> int:
    if result.status == Status.INTERRUPTED:
        return INTERRUPTED
    return NO_TOUR if result.status == Status.CUTOFF or len(result.tour) < len(problem) else SUCCESS


def _check_output(output: str, source: str) -> None:
    check_writable(output)
    if os.path.isfile(output) and os.path.exists(source) and os.path.samefile(output, source):
        raise InputError(f"{output} is the input; writing there would lose it")


def _report(problem: Problem, result: Result) -> str:
    tour = result.tour[:_MOST_POINTS_SHOWN].tolist()
    names = [problem.labels[index] if problem.labels else str(index) for index in tour]
    shown = (", " if any(" " in name for name in names) else " ").join(names)
    if len(result.tour) > len(tour):
        shown += " ... (-o or --json gives all)"
    lines = {
        "problem": f"{problem.name}, {len(problem)} points, {problem.metric}",
        "status": result.status,
        "length": result.length,
        "lower bound": result.lower_bound,
        "gap": f"{result.gap:.4%}",
        "time": f"{result.stats['time']['total']:.3f} s",
        "tour": shown or "none",
    }
    return "\n".join(f"{key:<12} {printable(value)}" for key, value in lines.items())
