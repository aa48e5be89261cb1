"""The flags that the `concorde` executable takes, and the lines that its callers parse."""

import getopt
from collections.abc import Sequence

from .._version import __version__
from ..errors import InputError
from ..io.tours import read_tour
from ..problem import Problem
from ..result import Result
from ..solver.run.options import Options, check_options
from ..support.text import tamed

Flags = dict[str, str]

_SUPPORTED = "o:s:N:t:u:f"
_HARMLESS = "xvBVC:dJ:mqUwy"
"""These tune Concorde's search or tidy its scratch files. They cannot change the optimum.
With -B, Concorde does not branch, and may stop short of it."""


def parse_flags(arguments: Sequence[str]) -> tuple[Flags, list[str]]:
    """And the files among them."""
    try:
        pairs, files = getopt.gnu_getopt(list(arguments), _SUPPORTED + _HARMLESS)
    except getopt.GetoptError as error:
        cause = f"the flag -{error.opt} is not supported, and ignoring it could change the answer"
        if error.opt and error.opt in _SUPPORTED + _HARMLESS:
            cause = error.msg
        raise InputError(f"{cause}; see etsp-concorde --help") from None
    flags = dict(pairs)
    number_of(flags, "-u", float)
    return flags, files


def number_of(flags: Flags, flag: str, kind: type[float]) -> float:
    try:
        return kind(flags.get(flag, "0"))
    except ValueError:
        raise InputError(f"{flag} needs a number, not {flags[flag]!r}") from None


def options_of(flags: Flags, problem: Problem) -> Options:
    return check_options(
        seed=int(number_of(flags, "-s", int)) % 2**64,
        initial_tour=read_tour(flags["-t"], problem) if "-t" in flags else None,
    )


def heading(problem: Problem) -> str:
    name = tamed(problem.name)
    return f"etsp-concorde {__version__}\nProblem Name: {name}\nNumber of Nodes: {len(problem)}"


def optimum_lines(result: Result, float_format: str = ".2f") -> str:
    length = result.length
    shown = f"{length}.00" if isinstance(length, int) else format(length, float_format)
    nodes = 2 * result.stats.get("branches", 0) + 1
    return f"Optimal Solution: {shown}\nNumber of bbnodes: {nodes}"


def time_line(seconds: float) -> str:
    return f"Total Running Time: {seconds:.2f} (seconds)"


def shortfall(result: Result) -> str:
    return f"{result.status}; the best length is {result.length}, the bound {result.lower_bound}"
