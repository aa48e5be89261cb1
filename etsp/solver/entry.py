"""The way into the solver. The general method is loaded only once it is needed."""

import time
from collections.abc import Callable
from typing import Any

from ..problem import Problem
from ..result import Progress, Result
from ..support.loading import loading
from ..variant import Variant
from .run.options import Options
from .small import direct


def solve_checked(
    problem: Problem,
    variant: Variant,
    options: Options,
    findings: direct.Findings | None = None,
    *,
    started: float | None = None,
    slow_progress: Callable[[Progress], object] | None = None,
    **control: Any,
) -> Result:
    """Directly if that can be, unless it has been tried and left `findings`.

    `slow_progress` hears only of the general method. The other arguments are those of `drive`.
    """
    started = time.perf_counter() if started is None else started
    if findings is not None:
        started -= findings.seconds
    elif given := direct.input_of(problem, variant, options):
        [found] = direct.search([given], options)
        if found is not None and found.complete:
            return direct.result_of(found, problem.labels, variant.path)
        findings = None if found is None else direct.Findings.of(found)
    paused = time.perf_counter()
    with loading():
        from .driver import drive  # That takes longer than a small solve, and is not its fault.
    started += time.perf_counter() - paused
    if slow_progress is not None:
        options = options._replace(goals=options.goals._replace(progress=slow_progress))
    return drive(problem, variant, options, findings=findings, started=started, **control)
