"""pyconcorde's classes around the executable. Here they start no process."""

import io
import os
import re
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from .. import problem as own
from ..errors import InputError
from ..io.atomic import write_atomically
from ..io.formats.sections import is_tsplib, parse
from ..io.formats.tsplib_writing import format_problem
from ..io.reading import read
from ..io.source import decode, read_bytes
from ..io.tours import read_sol
from ..io.writing import whole_ids
from ..result import Status
from ..solver.entry import solve_checked
from ..validation.arguments import as_list, as_path
from ..variant import as_variant
from . import executable
from .tsp_solver import problem_of_columns

_FLAGS_FOR_FILES = "-o", "-f", "-N"
_SECTIONS_WITH_IDS = {"NODE_COORD", "DISPLAY_DATA"}


class ConcordeError(Exception):
    """Takes the place of `concorde.concorde.ConcordeError`: there is no proved tour."""


class Problem:
    """Takes the place of `concorde.problem.Problem`. Make one with a class method."""

    def __init__(self, problem: own.Problem, nodes: Iterable[int]) -> None:
        self._problem, self._nodes = problem, tuple(nodes)

    @classmethod
    def from_tsp_file(cls, fname: str | os.PathLike[str]) -> "Problem":
        problem = read(as_path(fname, "fname"))
        ids = whole_ids(problem)
        if problem.distances is not None:
            text = decode(read_bytes(fname))
            if not is_tsplib(text) or _SECTIONS_WITH_IDS.isdisjoint(parse(text).sections):
                ids = None  # pyconcorde counts the rows of a bare matrix from 0.
        return cls(problem, ids or range(len(problem)))

    @classmethod
    def from_tsp_problem(cls, problem: Any) -> "Problem":
        """From a problem of the package tsplib95."""
        if not hasattr(problem, "render") or not hasattr(problem, "get_nodes"):
            raise InputError(f"problem must be a problem of tsplib95, not {problem!r:.60}")
        return cls(read(io.StringIO(problem.render())), problem.get_nodes())

    @classmethod
    def from_coordinates(cls, xs: ArrayLike, ys: ArrayLike, norm: str = "EUC_2D") -> "Problem":
        """`norm` is a TSPLIB metric, which rounds as Concorde does, or `"euclidean"`."""
        problem = problem_of_columns(xs, ys, norm)
        return cls(problem, range(len(problem)))

    @classmethod
    def from_matrix(cls, matrix: ArrayLike) -> "Problem":
        """Unlike Concorde's, it may be asymmetric, and have fractions."""
        problem = own.Problem.from_matrix(matrix)
        return cls(problem, range(len(problem)))

    @property
    def nodes(self) -> list[int]:
        """The points' ids. A tour lists positions in this list."""
        return list(self._nodes)

    def to_tsp(self, fname: str | os.PathLike[str]) -> None:
        """Write it as a TSPLIB file."""
        text = format_problem(self._problem, self._nodes)
        write_atomically(as_path(fname, "fname"), text.encode(errors="replace"))


@dataclass
class Solution:
    """Takes the place of `concorde.solution.Solution`.

    Attributes:
        tour: Each point's 0-based index once.
        output: The lines that `etsp-concorde` would print.
    """

    tour: list[int]
    output: str

    @classmethod
    def from_file(cls, fname: str | os.PathLike[str], output: str = "") -> "Solution":
        """From a `.sol` file, and what was printed when it was made."""
        return cls(read_sol(as_path(fname, "fname")), output)

    @property
    def optimal_value(self) -> float:
        return self._number_after("Optimal Solution:")

    @property
    def running_time(self) -> float:
        """In seconds."""
        return self._number_after("Total Running Time:")

    def _number_after(self, label: str) -> float:
        found = re.search(label + r" *(\S+)", self.output)
        if found is None:
            raise RuntimeError(f"the solution's output has no line {label!r}")
        return float(found[1])

    def __str__(self) -> str:
        return f"Tour on {len(self.tour)} nodes"


class Concorde:
    """Takes the place of `concorde.concorde.Concorde`."""

    def solve(
        self,
        problem: Problem,
        concorde_exe: str | os.PathLike[str] | None = None,
        extra_args: Sequence[str | os.PathLike[str]] | None = None,
    ) -> Solution:
        """A shortest tour. `concorde_exe` is not used, and `extra_args` are Concorde's flags.

        Raises:
            ConcordeError: If a flag is refused, or no tour is proved shortest.
        """
        if not isinstance(problem, Problem):
            raise InputError(f"problem must be an etsp.compat.Problem, not {problem!r:.60}")
        started, given = time.perf_counter(), problem._problem
        try:
            options = executable.options_of(_flags(extra_args), given)
            result = solve_checked(given, as_variant(given), options)
        except (InputError, OSError) as error:
            raise ConcordeError(str(error)) from error
        if result.status != Status.OPTIMAL:
            raise ConcordeError(f"not solved: {executable.shortfall(result)}")
        lines = (
            executable.heading(given),
            executable.optimum_lines(result, float_format=""),  # `optimal_value` reads it back.
            executable.time_line(time.perf_counter() - started),
        )
        return Solution(result.tour.tolist(), "\n".join(lines) + "\n")


def _flags(extra_args: Sequence[object] | None) -> executable.Flags:
    words = [] if extra_args is None else as_list(extra_args, "extra_args")
    flags, files = executable.parse_flags([str(word) for word in words])
    if misplaced := [*files, *(flag for flag in _FLAGS_FOR_FILES if flag in flags)]:
        raise InputError(f"{misplaced[0]!r:.60} cannot be in extra_args, since no files are passed")
    return flags
