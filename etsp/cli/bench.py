"""`etsp bench`."""

import argparse
import dataclasses
import importlib.util
import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..bench import report
from ..bench.child import ABLATIONS
from ..bench.executables import measure_concorde, measure_lkh
from ..bench.measure import Measurement, measure_in_python
from ..bench.records import Known, Row, make_row, read_known
from ..errors import InputError
from ..io.reading import read
from ..plotting.panels import check_picture_path
from ..solver.run.options import METHODS, check_count, check_options
from .console import NO_TOUR, SUCCESS, describe, printable
from .destinations import STANDARD_OUTPUT, check_destinations, deliver, teller_beside
from .signals import signals

_PEERS = {"cp-sat": ("ortools", "ortools"), "python-tsp": ("python_tsp", "python-tsp")}
"""Each one's module and package."""
_ENDINGS = (".tsp", ".atsp", ".csv", ".npy")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        metavar="FILE_OR_FOLDER",
        nargs="+",
        help="a folder gives its .tsp, .atsp, .csv and .npy files, at any depth",
    )
    add(
        "--baseline",
        metavar="FILE",
        help="recorded times and optima: columns name, suite, optimum, seconds",
    )
    add(
        "--baseline-scale",
        metavar="F",
        type=float,
        default=1.0,
        help="multiplies the recorded times, for another machine",
    )
    add(
        "--optima",
        metavar="FILE",
        help="known optima, in the same form or as lines of name : length",
    )
    add(
        "--suite",
        metavar="NAME",
        action="append",
        help="only the instances that those files put in this suite",
    )
    add("--concorde", metavar="PATH", help="an executable to run side by side")
    add("--lkh", metavar="PATH", help="an LKH executable to run side by side")
    add(
        "--anytime",
        metavar="FILE",
        help="only its instances, each for its seconds; it may have lkh_length and lkh_bound",
    )
    add("--peer", choices=_PEERS, action="append", default=[], help="another solver to run")
    add("--time-limit", metavar="S", type=float, default=200.0, help="for each run (default: 200)")
    add("--repeat", metavar="N", type=int, default=1, help="take the median of this many seeds")
    add("--seed", metavar="N", type=int, default=0, help="the first seed (default: 0)")
    add("--method", choices=METHODS, default="auto")
    add("--threads", metavar="N", type=int, default=1)
    add(
        "--without",
        choices=ABLATIONS,
        action="append",
        default=[],
        help="switch a part of the default method off",
    )
    add("--json", action="store_true", help="print one JSON object instead of the table")
    add("-o", "--output", metavar="FILE", help="write the rows as .json, or else CSV")
    add("--plot", metavar="FILE", help="draw time against size")
    add("--gap-plot", metavar="FILE", help="draw the gap against time")


def run(flags: argparse.Namespace) -> int:
    _check(flags)
    baseline = read_known(flags.baseline) if flags.baseline else {}
    known = dict(baseline)
    timed = read_known(flags.anytime) if flags.anytime else {}
    for name, entry in [
        *timed.items(),
        *(read_known(flags.optima) if flags.optima else {}).items(),
    ]:
        known[name] = dataclasses.replace(entry, suite=entry.suite or known.get(name, entry).suite)
    files = [
        file
        for file in _files(flags.paths)
        if (not flags.suite or known.get(_name(file), Known()).suite in flags.suite)
        and (not flags.anytime or _name(file) in timed)
    ]
    if not files:
        raise InputError("there is no instance to run")
    rows: list[Row] = []
    histories: dict[str, Sequence[Sequence[float]]] = {}
    code, tell = SUCCESS, teller_beside(flags.output)
    if not flags.json:
        tell(report.HEADING)
    try:
        for file in files:
            name = _name(file)
            for solver, points, found in _measure(flags, file, baseline.get(name), timed.get(name)):
                row = make_row(name, points, solver, found, known.get(name, Known()))
                rows.append(row)
                if found.history:
                    histories[name] = found.history
                if not flags.json:
                    tell(printable(report.format_row(row)))
    except KeyboardInterrupt:
        code = signals.exit_code
    summary = "\n".join(["", *map(report.format_summary, report.summarise(rows))])
    try:
        if flags.output:
            as_json = flags.output.lower().endswith(".json")
            text = report.as_json(rows) if as_json else report.as_csv(rows)
            deliver(flags.output, text.encode(errors="replace"))
    finally:
        tell(report.as_json(rows) if flags.json else summary)
    if flags.plot:
        report.draw(rows, flags.plot)
    if flags.gap_plot:
        report.draw_gaps(rows, histories, flags.gap_plot)
    failed = any(
        row.solver == "etsp" and row.status in ("wrong", "crashed", "error") for row in rows
    )
    return code or (NO_TOUR if failed else SUCCESS)


def _check(flags: argparse.Namespace) -> None:
    check_options(time_limit=flags.time_limit, threads=flags.threads, seed=flags.seed)
    check_count("--repeat", flags.repeat)
    if not flags.baseline_scale > 0:
        raise InputError("--baseline-scale must be above 0")
    if flags.without and flags.method != "auto":
        raise InputError("--without applies to the method auto")
    for module, package in (_PEERS[peer] for peer in flags.peer):
        if importlib.util.find_spec(module) is None:
            raise ImportError(f"that peer is not installed; install it with: pip install {package}")
    flags.concorde, flags.lkh = _executable(flags.concorde), _executable(flags.lkh)
    paths = {"-o": flags.output, "--plot": flags.plot, "--gap-plot": flags.gap_plot}
    check_destinations(paths, *flags.paths)
    if flags.output == STANDARD_OUTPUT and flags.json:
        flags.output = None
    for path in filter(None, (flags.plot, flags.gap_plot)):
        check_picture_path(path)


def _executable(path: str | None) -> str | None:
    if path is None:
        return None
    found = shutil.which(path) or shutil.which(os.path.abspath(path))
    if found is None:
        raise InputError(f"{path} is not an executable")
    return os.path.abspath(found)


def _files(paths: list[str]) -> Iterator[Path]:
    for path in map(Path, paths):
        if path.is_dir():
            yield from sorted(
                file for file in path.rglob("*") if file.name.removesuffix(".gz").endswith(_ENDINGS)
            )
        elif path.exists():
            yield path
        else:
            raise InputError(f"{path}: no such file or folder")


def _name(file: Path) -> str:
    return Path(file.name.removesuffix(".gz")).stem


def _measure(
    flags: argparse.Namespace, file: Path, recorded: Known | None, timed: Known | None
) -> Iterator[tuple[str, int | None, Measurement]]:
    """Each solver's name, the number of points, and what it did."""
    try:
        problem = read(file)
    except (InputError, OSError) as error:
        yield "etsp", None, Measurement("error", note=describe(error))
        return
    points = len(problem)
    request = {key: getattr(flags, key) for key in ("time_limit", "method", "threads", "without")}
    request["seeds"] = list(range(flags.seed, flags.seed + flags.repeat))
    request["history"] = bool(flags.gap_plot)
    if timed is not None and timed.seconds is not None:
        request["time_limit"] = timed.seconds * flags.baseline_scale
    for solver in ("etsp", *flags.peer):
        yield solver, points, measure_in_python(solver, str(file), request)
    if flags.concorde:
        yield "concorde", points, measure_concorde(flags.concorde, problem, request)
    if flags.lkh:
        yield "lkh", points, measure_lkh(flags.lkh, problem, request)
    if timed is not None and timed.lkh_length is not None:
        seconds, length, bound = request["time_limit"], timed.lkh_length, timed.lkh_bound
        yield "lkh-table", points, Measurement("heuristic", seconds, length, lower_bound=bound)
    if recorded is not None:
        found = Measurement("no_time")
        if recorded.seconds is not None:
            found = Measurement(
                "optimal", recorded.seconds * flags.baseline_scale, recorded.optimum
            )
        yield "baseline", points, found
