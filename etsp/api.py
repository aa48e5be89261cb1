"""The functions and the class that solve a problem. Wiring only."""

import os
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from .problem import Edges, Problem, as_problem
from .result import Progress, Result
from .solver.entry import solve_checked
from .solver.run.options import Control, Memory, Options, check_options
from .validation.kinds import Flag, Method, Number, Point, Whole
from .variant import as_variant


def solve(
    points_or_problem: ArrayLike | Problem,
    *,
    metric: str | None = None,
    distances: ArrayLike | None = None,
    fixed_edges: Edges | None = None,
    forbidden_edges: Edges | None = None,
    method: Method = "auto",
    time_limit: Number | None = None,
    memory_limit: Number | None = None,
    gap: Number | None = None,
    cutoff: Number | None = None,
    initial_tour: ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    seed: Whole = 0,
    threads: Whole = 1,
    executor: Any = None,
    trace: Flag = False,
    depot: Point | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Result:
    """Find a shortest tour through the points, and prove that it is one.

    Args:
        points_or_problem: An n-by-d array-like, a DataFrame, or a `Problem`.
        metric: `"euclidean"`, `"great_circle"` or a TSPLIB metric. By default a `Problem`'s own,
            and `"euclidean"` for points.
        distances: A matrix in place of a metric, as for `Problem.from_matrix`.
        fixed_edges: Pairs of indices or labels that the tour must join, besides a `Problem`'s own.
            With asymmetric distances, a pair is the step from its first point to its second.
        forbidden_edges: Pairs that it must not join.
        method: `"auto"` is the fast one. `"recursive"` is the paper's Algorithm 1.
        time_limit: In seconds.
        memory_limit: In bytes. By default half of what the machine or its container has.
        gap: Stop once `Result.gap` is proved to be at most this.
        cutoff: Only tours shorter than this matter.
        initial_tour: The indices of a tour to start from.
        progress: Called with a `Progress` as the run goes on. A true result stops the run.
        seed: The same input and seed give the same tour, unless a limit ends the run. With more
            than one worker they give the same length.
        threads: How many the default method may use.
        executor: A `concurrent.futures` executor or a Dask client, to take the branches.
        trace: Keep what `plot` needs in order to show the work.
        depot: The index or label of the point at which the tour starts.
        checkpoint: A file in which the search is saved, as it goes and however it ends. If the
            file is there, the search resumes from it.
        certificate: A file for the proof of the result's tour and bound, which `verify` checks.

    Returns:
        The best tour and a valid lower bound, however the run ended.

    Raises:
        InputError: If an argument cannot be used, or the checkpoint cannot be resumed from or
            is in use.
        OSError: If a file cannot be written. Once there is a result, the error has it as `result`.
    """
    options = check_options(
        method=method,
        time_limit=time_limit,
        memory_limit=memory_limit,
        gap=gap,
        cutoff=cutoff,
        initial_tour=initial_tour,
        progress=progress,
        seed=seed,
        threads=threads,
        executor=executor,
        trace=trace,
        checkpoint=checkpoint,
        certificate=certificate,
    )
    started = time.perf_counter()
    problem = as_problem(points_or_problem, metric, distances)
    variant = as_variant(problem, fixed_edges, forbidden_edges, depot=depot)
    return solve_checked(problem, variant, options, started=started)


def solve_path(
    points_or_problem: ArrayLike | Problem,
    start: Point | None = None,
    end: Point | None = None,
    *,
    metric: str | None = None,
    distances: ArrayLike | None = None,
    fixed_edges: Edges | None = None,
    forbidden_edges: Edges | None = None,
    method: Method = "auto",
    time_limit: Number | None = None,
    memory_limit: Number | None = None,
    gap: Number | None = None,
    cutoff: Number | None = None,
    initial_tour: ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    seed: Whole = 0,
    threads: Whole = 1,
    executor: Any = None,
    trace: Flag = False,
    checkpoint: str | os.PathLike[str] | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Result:
    """Find a shortest open path through the points, and prove that it is one.

    `start` and `end` are the indices or labels of the first and last point; `None` leaves that end
    free. The result's `tour` lists the path from its start. The other arguments are as in `solve`.
    """
    options = check_options(
        method=method,
        time_limit=time_limit,
        memory_limit=memory_limit,
        gap=gap,
        cutoff=cutoff,
        initial_tour=initial_tour,
        progress=progress,
        seed=seed,
        threads=threads,
        executor=executor,
        trace=trace,
        checkpoint=checkpoint,
        certificate=certificate,
    )
    started = time.perf_counter()
    problem = as_problem(points_or_problem, metric, distances)
    variant = as_variant(problem, fixed_edges, forbidden_edges, (start, end))
    return solve_checked(problem, variant, options, started=started)


class Solver:
    """Solves problems one after another, and is quicker where one is much like the last.

    It remembers the last problem's tour, cuts, duals and edges. Points are matched by their labels,
    or else by their coordinates, or else by their position in the list. All that is only a hint, so
    any problem may follow any other, and `optimal` means what it does for `solve`.

    Args:
        options: Keyword arguments of `solve`, for every call. A call's own take their place.

    Raises:
        InputError: If an option cannot be used.
    """

    def __init__(self, **options: Any) -> None:
        _split(options)
        self._options, self._control = options, Control(memory=Memory())

    def solve(self, points_or_problem: ArrayLike | Problem, **options: Any) -> Result:
        """As `etsp.solve`."""
        question, checked = _split(self._options | options)
        started = time.perf_counter()
        problem = as_problem(points_or_problem, question.metric, question.distances)
        return self._solve(problem, None, question, checked, started)

    def solve_path(
        self,
        points_or_problem: ArrayLike | Problem,
        start: Point | None = None,
        end: Point | None = None,
        **options: Any,
    ) -> Result:
        """As `etsp.solve_path`."""
        question, checked = _split(self._options | options)
        started = time.perf_counter()
        problem = as_problem(points_or_problem, question.metric, question.distances)
        return self._solve(problem, (start, end), question, checked, started)

    def _solve(
        self,
        problem: Problem,
        ends: tuple[Point | None, Point | None] | None,
        question: "_Question",
        options: Options,
        started: float,
    ) -> Result:
        edges = question.fixed_edges, question.forbidden_edges
        variant = as_variant(problem, *edges, ends, question.depot)
        return solve_checked(problem, variant, options, started=started, control=self._control)


class _Question(NamedTuple):
    """The keyword arguments of `solve` that say what is asked, and not how."""

    metric: str | None = None
    distances: ArrayLike | None = None
    fixed_edges: Edges | None = None
    forbidden_edges: Edges | None = None
    depot: Point | None = None


def _split(options: dict[str, Any]) -> tuple[_Question, Options]:
    for name in options.keys() - (solve.__kwdefaults__ or {}).keys():
        raise TypeError(f"Solver got an unexpected keyword argument {name!r}")
    asked = {name: value for name, value in options.items() if name in _Question._fields}
    others = {name: value for name, value in options.items() if name not in asked}
    return _Question(**asked), check_options(**others)
