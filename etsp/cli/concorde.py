"""etsp-concorde: a command with the files and the behaviour of the `concorde` executable."""

import contextlib
import os
import sys
import time
from collections.abc import Sequence

import numpy as np

from ..compat import executable
from ..errors import InputError
from ..io.formats.sections import Part, finite_number, is_tsplib, whole_number
from ..io.reading import read
from ..io.source import decode, naming, read_bytes
from ..io.writing import format_sol
from ..problem import Problem
from ..result import Status
from ..solver.entry import solve_checked
from ..solver.instance.lengths import step_lengths
from ..solver.run.options import Control
from ..support.edges import tour_edges
from ..support.loading import promise_no_fork
from ..validation.limits import LARGEST_COORDINATE
from ..validation.metrics import METRICS
from ..validation.numbers import as_numbers
from ..variant import as_variant
from .console import NO_TOUR, SUCCESS, complain, run_command, say
from .destinations import check_destinations, deliver, teller_beside
from .signals import signals

_NORMS = {0: "MAX_2D", 1: "MAN_2D", 2: "EUC_2D", 3: "EUC_3D", 5: "ATT", 6: "GEO", 18: "CEIL_2D"}
_USAGE = """Usage: etsp-concorde [flags] FILE
  -o FILE   write the tour there (default: FILE's base name with .sol, in this folder)
  -f        write the tour as edges
  -s N      the seed
  -t FILE   a tour to start from
  -u BOUND  an upper bound; accepted, and not needed
  -N NORM   FILE is a count and bare coordinates: 0 max, 1 L1, 2 L2, 3 3-D, 5 ATT, 6 GEO, 18 ceiling
  -x -v -B -V -d -m -q -U -w -y -C N -J N   accepted, with no effect"""


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        promise_no_fork()
    words = list(sys.argv[1:] if arguments is None else arguments)
    return run_command(lambda: _run(words), own_process=arguments is None)


def _run(arguments: list[str]) -> int:
    started = time.perf_counter()
    if not arguments or arguments == ["--help"]:
        say(_USAGE)
        return SUCCESS if arguments else NO_TOUR
    flags, files = executable.parse_flags(arguments)
    if len(files) != 1:
        raise InputError(f"one input file is needed, not {len(files)}")
    [file] = files
    output = flags.get("-o", os.path.basename(file).partition(".")[0] + ".sol")
    check_destinations({"-o": output}, file)
    problem = _read(file, int(executable.number_of(flags, "-N", int)) if "-N" in flags else None)
    options = executable.options_of(flags, problem)
    tell = teller_beside(output)
    with contextlib.suppress(OSError):  # The tour's file is still wanted.
        tell(executable.heading(problem))
    result = solve_checked(
        problem,
        as_variant(problem),
        options,
        control=Control(keep_interrupted=True, cancelled=signals.have_come),
    )
    signals.defer()
    if len(result.tour) == len(problem):
        tour = result.tour.astype(np.int32)
        text = _as_edges(problem, tour) if "-f" in flags else format_sol(tour.tolist())
        try:
            deliver(output, text.encode())
        except OSError:
            with contextlib.suppress(OSError):
                tell(text)
            raise
    if result.status == Status.OPTIMAL:
        tell(executable.optimum_lines(result))
    else:
        complain("not solved", executable.shortfall(result))
    tell(executable.time_line(time.perf_counter() - started))
    codes = {Status.OPTIMAL: SUCCESS, Status.INTERRUPTED: signals.exit_code}
    return codes.get(result.status, NO_TOUR)


def _read(file: str, norm: int | None) -> Problem:
    if norm is None:
        return read(file)
    if norm not in _NORMS:
        raise InputError(f"-N {norm} is not supported; the norms are {', '.join(map(str, _NORMS))}")
    dimension = METRICS[_NORMS[norm]].dimension or 2
    with naming(file):
        text = decode(read_bytes(file))
        tokens = [(line, token) for line, row in Part(1, text).rows() for token in row]
        if not tokens or is_tsplib(text):
            raise InputError("with -N, the file must be a count followed by bare coordinates")
        count = whole_number(tokens[0][1], tokens[0][0])
        if count * dimension != len(tokens) - 1:
            raise InputError(
                f"line {tokens[0][0]} announces {count} points in {dimension}-D, but "
                f"{len(tokens) - 1} numbers follow"
            )
        numbers = [finite_number(token, line, LARGEST_COORDINATE) for line, token in tokens[1:]]
        return Problem(
            as_numbers(numbers, "points").reshape(count, dimension),
            _NORMS[norm],
            name=os.path.basename(file),
        )


def _as_edges(problem: Problem, tour: np.typing.NDArray[np.int32]) -> str:
    lines = [f"{len(tour)} {len(tour)}"]
    if len(tour):
        ends = tour_edges(tour)
        lines += (
            f"{p} {q} {length}"
            for (p, q), length in zip(ends.tolist(), step_lengths(problem, ends), strict=True)
        )
    return "\n".join(lines) + "\n"
