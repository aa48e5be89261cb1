"""Find a shortest tour, and prove it."""

import argparse
import contextlib
import json
import os
import sys
import time
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..api import as_variant
from ..batch import failure, solve_each
from ..driver import drive
from ..errors import InputError
from ..instance import Variant
from ..io.atomic import check_writable, write_atomically
from ..io.reading import read
from ..io.tours import as_record, format_tour, read_tour
from ..parallel.workers import available_cores
from ..plotting.panels import PANELS, check_panels, check_picture_path, plot
from ..problem import Problem
from ..result import Result, Status
from ..run.options import METHODS, Options, check_options
from .arguments import add_reading_arguments, byte_count, edge_list
from .console import BAD_INPUT, INTERRUPTED, NO_TOUR, SUCCESS, complain, describe, printable
from .live import LiveLine

_MOST_POINTS_SHOWN = 100
_SECONDS_TO_CONNECT = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="TSPLIB, CSV, text or .npy, or gzip of those; - for standard input",
    )
    add_reading_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print each result as one line of JSON")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write the tour: .csv, .tsv, .json, .sol, or else TSPLIB",
    )
    add("--plot", metavar="FILE", help="draw the tour: .png, .svg or .pdf")
    add("--show", metavar="A,B", default="", help=f"more for --plot: {', '.join(PANELS)}, or all")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add = parser.add_argument_group("control").add_argument
    add("--method", metavar="M", default="auto", help=f"{' or '.join(METHODS)} (default: auto)")
    add("--time-limit", metavar="S", type=float, help="in seconds, for each file")
    add("--memory-limit", metavar="SIZE", type=byte_count, help="in bytes, or such as 500M or 2G")
    add("--gap", metavar="G", type=float, help="stop within this proved relative gap")
    add("--cutoff", metavar="LENGTH", type=float, help="only tours shorter than this matter")
    add("--initial-tour", metavar="FILE", help="a tour to start from")
    add("--seed", metavar="N", type=int, default=0, help="(default: 0)")
    add("--threads", metavar="N", type=int, help="(default: 1 for one file, all cores for several)")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster that does the work")
    add = parser.add_argument_group("variants (points are 0-based indices)").add_argument
    add("--path", action="store_true", help="find an open path")
    add("--start", metavar="I", type=int, help="the path's first point")
    add("--end", metavar="I", type=int, help="the path's last point")
    for kind in ("fixed", "forbidden"):
        add(
            f"--{kind}-edges",
            metavar="I-J,...",
            type=edge_list,
            action="extend",
            help=f"pairs that are {kind}",
        )


def run(flags: argparse.Namespace) -> int:
    if check_panels(flags.show) and flags.plot is None:
        raise InputError("--show needs --plot")
    _options(flags, threads=1 if flags.threads is None else flags.threads)
    if len(flags.files) == 1:
        return _solve_one(flags)
    for name in ("output", "plot", "initial_tour"):
        if getattr(flags, name) is not None:
            raise InputError(
                f"--{name.replace('_', '-')} takes one input file; for several, --json prints the "
                "tours"
            )
    return _solve_several(flags)


def _options(flags: argparse.Namespace, **more: Any) -> Options:
    names = "method", "time_limit", "memory_limit", "gap", "cutoff", "seed"
    return check_options(**{name: getattr(flags, name) for name in names}, **more)


def _load(flags: argparse.Namespace, file: str) -> tuple[Problem, Variant]:
    problem = read(file, metric=flags.metric, columns=flags.columns)
    ends = flags.start, flags.end
    path = flags.path or ends != (None, None)
    return problem, as_variant(
        problem, flags.fixed_edges, flags.forbidden_edges, ends if path else None
    )


@contextlib.contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "--scheduler needs Dask; install it with: pip install 'dask[distributed]'"
        ) from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    with client:
        yield client


def _solve_one(flags: argparse.Namespace) -> int:
    file, output = flags.files[0], flags.output
    for path in (output, flags.plot):
        if path is not None:
            check_writable(path)
            if os.path.isfile(path) and os.path.exists(file) and os.path.samefile(path, file):
                raise InputError(f"{path} is the input; writing there would lose it")
    if flags.plot is not None:
        check_picture_path(flags.plot)
    problem, variant = _load(flags, file)
    with _cluster(flags.scheduler) as executor, LiveLine(flags.quiet) as live:
        options = _options(
            flags,
            initial_tour=None
            if flags.initial_tour is None
            else read_tour(flags.initial_tour, problem),
            progress=live.report if live.shown else None,
            threads=flags.threads or 1,
            executor=executor,
            trace=bool(flags.show),
        )
        result = drive(problem, variant, options, keep_interrupted=True)
    try:
        if output is not None and (
            len(result.tour) == len(problem) or output.lower().endswith(".json")
        ):
            write_atomically(output, format_tour(output, problem, result))
    finally:
        print(
            json.dumps(as_record(problem, result)) if flags.json else _report(problem, result),
            flush=True,
        )
    if flags.plot is not None:
        plot(problem, result, flags.plot, show=flags.show)
    return _exit_code(problem, result)


def _solve_several(flags: argparse.Namespace) -> int:
    """Prints the results in the order of the files, each as soon as those before it are done."""
    started, nothing = time.perf_counter(), Problem([])
    jobs, problems, results = [], {}, {}
    for index, file in enumerate(flags.files):
        try:
            jobs.append((index, *_load(flags, file)))
            problems[index] = jobs[-1][1]
        except (InputError, OSError) as error:
            results[index] = failure(describe(error))
    printed, codes = 0, [SUCCESS]

    def print_result(index: int) -> None:
        file, problem, result = flags.files[index], problems.get(index, nothing), results[index]
        codes.append(_exit_code(problem, result))
        if result.error:
            complain("error", result.error if index not in problems else f"{file}: {result.error}")
        if flags.json:
            print(json.dumps({"file": file, **as_record(problem, result)}), flush=True)
        else:
            print(
                f"{printable(file)}  {result.status}  {result.length}  "
                f"{result.stats['time']['total']:.3f} s",
                flush=True,
            )

    with _cluster(flags.scheduler) as executor, LiveLine(flags.quiet) as live:
        count = flags.threads or available_cores()
        try:
            for index, result in solve_each(
                jobs, _options(flags), count, executor, keep_interrupted=True
            ):
                results[index] = result
                live.wipe()
                while printed in results:
                    print_result(printed)
                    printed += 1
                live.show("solved", f"{len(results)} of {len(flags.files)}")
        except KeyboardInterrupt:
            codes.append(INTERRUPTED)
    for index in sorted(results)[printed:]:
        print_result(index)
    counts = Counter(str(result.status) for result in results.values())
    summary = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    print(
        f"{len(flags.files)} files in {time.perf_counter() - started:.2f} s: {summary}",
        file=sys.stderr if flags.json else sys.stdout,
    )
    return max(codes)


def _exit_code(problem: Problem, result: Result) -> int:
    special = {Status.INTERRUPTED: INTERRUPTED, Status.ERROR: BAD_INPUT, Status.CUTOFF: NO_TOUR}
    return special.get(result.status, NO_TOUR if len(result.tour) < len(problem) else SUCCESS)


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
