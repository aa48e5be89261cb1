"""`etsp solve`. What only some flags need is loaded only for those, so that it starts quickly."""

import argparse
import contextlib

from ..errors import InputError
from ..io.itinerary import Itinerary
from ..io.source import ending_of
from ..plotting.choices import PANELS, check_panels
from ..problem import Problem, origin_of
from ..solver.entry import solve_checked
from ..solver.run.options import METHODS, Control
from .arguments import (
    add_question_arguments,
    add_reading_arguments,
    byte_count,
    point,
    read_problems,
)
from .destinations import STANDARD_OUTPUT, check_destinations, deliver, teller_beside
from .live import LiveLine
from .report import as_json, exit_code, itinerary_of, report
from .signals import signals
from .wishes import cluster, options_of, variant_of

_TABLES = "csv", "tsv", "xlsx"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="points, a matrix, pairs or a batch, as TSPLIB, CSV, text, .xlsx, JSON, GeoJSON, GPX, "
        "KML, GraphML, DIMACS, .npy, .npz or Excellon; - for standard input",
    )
    add_reading_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print each result as one line of JSON")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write the tour: .csv, .tsv, .xlsx, .json, .geojson, .gpx, .sol, or else TSPLIB; "
        "a batch with its tours: .txt, .npz, .json or .jsonl; - for standard output",
    )
    add("--certificate", metavar="FILE", help="write the proof, for etsp verify")
    add("--certificates", metavar="FOLDER", help="the same for each of several instances")
    add(
        "--keep-columns",
        action="store_true",
        help="carry a table's other columns into the .csv, .tsv or .xlsx, as text",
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
    add(
        "--checkpoint",
        metavar="FILE",
        help="save the search or the batch there, and resume from it",
    )
    add("--seed", metavar="N", type=int, default=0, help="(default: 0)")
    add("--threads", metavar="N", type=int, help="(default: 1 for one file, all cores for several)")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster that does the work")
    add = add_question_arguments(parser).add_argument
    add("--depot", metavar="I", type=point, help="where the tour starts")


def run(flags: argparse.Namespace) -> int:
    if check_panels(flags.show) and flags.plot is None:
        raise InputError("--show needs --plot")
    if flags.keep_columns and ending_of(flags.output or "") not in _TABLES:
        raise InputError("--keep-columns needs -o with a .csv, .tsv or .xlsx")
    options_of(flags, threads=1 if flags.threads is None else flags.threads)
    if flags.json and flags.output == STANDARD_OUTPUT:
        flags.output = None  # The line of JSON has the tour.
    loaded = {}
    if len(flags.files) == 1:
        _check_destinations(flags)
        problems = loaded[flags.files[0]] = read_problems(flags, flags.files[0])
        if len(problems) == 1 and flags.certificates is None:
            return _solve_one(flags, problems[0])
    if flags.certificate is not None:
        raise InputError(
            "--certificate takes one input file with one instance; for several, name a folder "
            "with --certificates"
        )
    for name in ("plot", "initial_tour", *(() if loaded else ("output",))):
        if getattr(flags, name) is not None:
            what = "" if name == "output" else " with one instance"
            raise InputError(
                f"--{name.replace('_', '-')} takes one input file{what}; for several, "
                "--json prints the tours"
            )
    from .several import solve_several

    return solve_several(flags, loaded)


def _check_destinations(flags: argparse.Namespace) -> None:
    paths = {"-o": flags.output, "--plot": flags.plot, "--checkpoint": flags.checkpoint}
    check_destinations({**paths, "--certificate": flags.certificate}, flags.files[0])
    check_destinations({"--certificate": flags.certificate}, flags.initial_tour)
    if flags.plot is not None:
        from ..plotting.panels import check_picture_path

        check_destinations({"--plot": flags.plot}, flags.initial_tour)
        check_picture_path(flags.plot)


def _solve_one(flags: argparse.Namespace, problem: Problem) -> int:
    variant, initial, unwritten = variant_of(flags, problem), None, None
    if flags.output is not None:
        from ..io.writing import check_format

        check_format(flags.output, problem)
    if flags.keep_columns and origin_of(problem).other_columns is None:
        raise InputError(f"--keep-columns needs a table of points, and {flags.files[0]} is none")
    if flags.initial_tour is not None:
        from ..io.tours import read_tour

        initial = read_tour(flags.initial_tour, problem)
    with cluster(flags.scheduler) as executor, LiveLine(flags.quiet) as live:
        options = options_of(
            flags,
            initial_tour=initial,
            threads=flags.threads or 1,
            executor=executor,
            trace=bool(flags.show),
        )
        control = Control(
            keep_interrupted=True,
            cancelled=signals.have_come,
            slow_progress=live.report if live.shown else None,
        )
        try:
            result = solve_checked(problem, variant, options, control=control)
        except OSError as error:
            if not hasattr(error, "result"):
                raise
            result, unwritten = error.result, error
        signals.defer()
    try:
        _hand_over(flags, itinerary_of(problem, result, flags.legs))
    finally:
        if flags.plot is not None:
            from ..plotting.panels import plot

            plot(problem, result, flags.plot, show=flags.show)
    if unwritten is not None:  # The certificate. The result is out first.
        raise unwritten
    return exit_code(problem, result)


def _hand_over(flags: argparse.Namespace, itinerary: Itinerary) -> None:
    """The file comes first, since whoever reads standard output may have gone."""
    output, tell = flags.output, teller_beside(flags.output)

    def text(whole: bool) -> str:
        signals.defer(False)
        return as_json(itinerary.record()) if flags.json else report(itinerary, whole)

    has_tour = len(itinerary.result.tour) == len(itinerary.problem)
    if output is not None and (has_tour or output.lower().endswith(".json")):
        from ..io.writing import format_tour

        try:
            deliver(output, format_tour(output, itinerary))
        except Exception:
            with contextlib.suppress(OSError):
                tell(text(whole=output != STANDARD_OUTPUT))
            raise
    tell(text(whole=False))
