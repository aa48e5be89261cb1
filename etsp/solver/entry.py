"""The way into the solver. The general method is loaded only once it is needed."""

import functools
import time

from ..problem import Problem, is_on_roads
from ..result import Result
from ..support.loading import loading
from ..variant import Variant
from .run.options import Control, Options
from .search.warm_start import WarmStart
from .small import direct


def solve_checked(
    problem: Problem,
    variant: Variant,
    options: Options,
    start: WarmStart | None = None,
    *,
    started: float | None = None,
    control: Control | None = None,
) -> Result:
    """Directly if that can be, unless it has been tried and left a `start`. See `drive`."""
    started = time.perf_counter() if started is None else started
    if not is_on_roads(problem):
        return _solve(problem, variant, options, start, started, control)
    with loading():
        from .run.walking import solve_on_roads
    solve = functools.partial(_solve, problem, variant, options, start, started, control)
    return solve_on_roads(problem, options.goals.threads, solve)


def _solve(
    problem: Problem,
    variant: Variant,
    options: Options,
    start: WarmStart | None,
    started: float,
    control: Control | None,
) -> Result:
    if start is not None:
        started -= start.seconds
    elif (control is None or control.settings is None) and (
        given := direct.input_of(problem, variant, options)
    ):
        [found] = direct.search([given], options)
        if found is not None and found.complete:
            return direct.result_of(found, options, problem.labels, variant.path)
        start = None if found is None else WarmStart.after(found)
    paused = time.perf_counter()
    with loading():
        from .driver import drive  # That takes longer than a small solve, and is not its fault.
    started += time.perf_counter() - paused
    if control is not None and control.slow_progress is not None:
        options = options._replace(goals=options.goals._replace(progress=control.slow_progress))
    return drive(problem, variant, options, start, started=started, control=control)
