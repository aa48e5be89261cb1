"""Find a shortest tour, and prove it."""

import argparse
import contextlib
import json
import os
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..batch import Job, failure, solve_each
from ..driver import drive
from ..errors import InputError
from ..instance import Variant, as_variant
from ..io.atomic import check_writable, write_atomically
from ..io.request import summary
from ..io.tours import read_tour
from ..io.writing import check_format, format_tour
from ..parallel.workers import available_cores
from ..plotting.panels import PANELS, check_panels, check_picture_path, plot
from ..problem import Problem
from ..result import Result
from ..run.options import METHODS, Options, check_options
from .arguments import add_reading_arguments, byte_count, edge_list, point, read_problems
from .console import INTERRUPTED, SUCCESS, complain, describe, printable
from .live import LiveLine
from .report import exit_code, itinerary_of, report

_SECONDS_TO_CONNECT = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="points, a matrix, pairs or a batch, as TSPLIB, CSV, text, .xlsx, JSON, GeoJSON, GPX, "
        ".npy, .npz or Excellon; - for standard input",
    )
    add_reading_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print each result as one line of JSON")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write the tour: .csv, .tsv, .xlsx, .json, .geojson, .gpx, .sol, or else TSPLIB",
    )
    add("--legs", action="store_true", help="give each stop's leg to the next, and the total")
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
    add = parser.add_argument_group(
        "variants (a number is a 0-based index, and anything else a label)"
    ).add_argument
    add("--depot", metavar="I", type=point, help="where the tour starts")
    add("--path", action="store_true", help="find an open path")
    add("--start", metavar="I", type=point, help="the path's first point")
    add("--end", metavar="I", type=point, help="the path's last point")
    for kind in ("fixed", "forbidden"):
        add(
            f"--{kind}-edges",
            metavar="I-J,...",
            action="append",
            help=f"pairs that are {kind}",
        )


def run(flags: argparse.Namespace) -> int:
    if check_panels(flags.show) and flags.plot is None:
        raise InputError("--show needs --plot")
    _options(flags, threads=1 if flags.threads is None else flags.threads)
    loaded = {}
    if len(flags.files) == 1:
        _check_destinations(flags)
        problems = loaded[flags.files[0]] = read_problems(flags, flags.files[0])
        if len(problems) == 1:
            return _solve_one(flags, problems[0])
    for name in ("output", "plot", "initial_tour"):
        if getattr(flags, name) is not None:
            raise InputError(
                f"--{name.replace('_', '-')} takes one input file with one instance; for several, "
                "--json prints the tours"
            )
    return _solve_several(flags, loaded)


def _options(flags: argparse.Namespace, **more: Any) -> Options:
    names = "method", "time_limit", "memory_limit", "gap", "cutoff", "seed"
    return check_options(**{name: getattr(flags, name) for name in names}, **more)


def _variant(flags: argparse.Namespace, problem: Problem) -> Variant:
    ends = flags.start, flags.end
    return as_variant(
        problem,
        edge_list(flags.fixed_edges, problem, "--fixed-edges"),
        edge_list(flags.forbidden_edges, problem, "--forbidden-edges"),
        ends if flags.path or ends != (None, None) else None,
        flags.depot,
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


def _check_destinations(flags: argparse.Namespace) -> None:
    file = flags.files[0]
    for path in (flags.output, flags.plot):
        if path is not None:
            check_writable(path)
            if os.path.isfile(path) and os.path.exists(file) and os.path.samefile(path, file):
                raise InputError(f"{path} is the input; writing there would lose it")
    if flags.plot is not None:
        check_picture_path(flags.plot)


def _solve_one(flags: argparse.Namespace, problem: Problem) -> int:
    output, variant = flags.output, _variant(flags, problem)
    if output is not None:
        check_format(output, problem)
    initial = None if flags.initial_tour is None else read_tour(flags.initial_tour, problem)
    with _cluster(flags.scheduler) as executor, LiveLine(flags.quiet) as live:
        options = _options(
            flags,
            initial_tour=initial,
            progress=live.report if live.shown else None,
            threads=flags.threads or 1,
            executor=executor,
            trace=bool(flags.show),
        )
        result = drive(problem, variant, options, keep_interrupted=True)
    itinerary = itinerary_of(problem, result, flags.legs)
    try:
        if output is not None and (
            len(result.tour) == len(problem) or output.lower().endswith(".json")
        ):
            write_atomically(output, format_tour(output, itinerary))
    finally:
        print(json.dumps(itinerary.record()) if flags.json else report(itinerary), flush=True)
    if flags.plot is not None:
        plot(problem, result, flags.plot, show=flags.show)
    return exit_code(problem, result)


@dataclass(frozen=True)
class _Entry:
    """One instance of several."""

    file: str
    problem: Problem | None = None
    """`None` if the file could not be read."""
    instance: int | None = None
    """Its place in a batch."""

    @property
    def title(self) -> str:
        return self.file if self.instance is None else f"{self.file}[{self.instance}]"


def _load_several(
    flags: argparse.Namespace, loaded: dict[str, list[Problem]]
) -> tuple[list[_Entry], list[Job], dict[int, Result]]:
    """The entries, a job for each that can be solved, and the results of the others."""
    entries: list[_Entry] = []
    jobs, failures = [], {}
    for file in flags.files:
        try:
            problems = loaded.get(file) or read_problems(flags, file)
        except (InputError, OSError, ImportError) as error:
            failures[len(entries)] = failure(describe(error))
            entries.append(_Entry(file))
            continue
        for number, problem in enumerate(problems):
            try:
                jobs.append((len(entries), problem, _variant(flags, problem)))
            except InputError as error:
                failures[len(entries)] = failure(str(error))
            entries.append(_Entry(file, problem, number if len(problems) > 1 else None))
    return entries, jobs, failures


def _print_entry(flags: argparse.Namespace, entry: _Entry, result: Result) -> int:
    """Returns its exit code."""
    problem = Problem([]) if entry.problem is None else entry.problem
    if result.error:
        complain(
            "error", result.error if entry.problem is None else f"{entry.title}: {result.error}"
        )
    if flags.json:
        place = {} if entry.instance is None else {"instance": entry.instance}
        record = itinerary_of(problem, result, flags.legs).record()
        print(json.dumps({"file": entry.file, **place, **record}), flush=True)
    else:
        seconds = result.stats["time"]["total"]
        read = "" if entry.problem is None else f"  ({printable(summary(problem))})"
        print(
            f"{printable(entry.title)}  {result.status}  {result.length}  {seconds:.3f} s{read}",
            flush=True,
        )
    return exit_code(problem, result)


def _solve_several(flags: argparse.Namespace, loaded: dict[str, list[Problem]]) -> int:
    """Prints the results in the order of the input, each as soon as those before it are done."""
    started = time.perf_counter()
    entries, jobs, results = _load_several(flags, loaded)
    printed, codes = 0, [SUCCESS]
    with _cluster(flags.scheduler) as executor, LiveLine(flags.quiet) as live:
        count = flags.threads or available_cores()
        try:
            for index, result in solve_each(
                jobs, _options(flags), count, executor, keep_interrupted=True
            ):
                results[index] = result
                live.wipe()
                while printed in results:
                    codes.append(_print_entry(flags, entries[printed], results[printed]))
                    printed += 1
                live.show("solved", f"{len(results)} of {len(entries)}")
        except KeyboardInterrupt:
            codes.append(INTERRUPTED)
    codes += (_print_entry(flags, entries[k], results[k]) for k in sorted(results)[printed:])
    counts = Counter(str(result.status) for result in results.values())
    statuses = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    noun = "files" if len(entries) == len(flags.files) else "instances"
    print(
        f"{len(entries)} {noun} in {time.perf_counter() - started:.2f} s: {statuses}",
        file=sys.stderr if flags.json else sys.stdout,
    )
    return max(codes)
