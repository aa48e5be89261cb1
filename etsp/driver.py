"""Running a method on a problem, and turning every way in which it can end into a result."""

import contextlib
import math
import time
from collections.abc import Callable

import numpy as np

from ._core.support import Context, OutOfTime
from .bound.elementary import settle_trivial
from .errors import InputError
from .instance import Variant, prepare
from .instance.lengths import step_lengths, steps_of
from .problem import Problem
from .recursive import method as recursive
from .result import Result, Status, Trace
from .run.options import Options
from .run.state import Run, Stop
from .search import method as default
from .validation.indices import as_tour
from .validation.numbers import LARGEST_EXACT

_METHODS: dict[str, Callable[[Run], None]] = {"auto": default.search, "recursive": recursive.search}


def drive(
    problem: Problem,
    variant: Variant,
    options: Options,
    *,
    keep_interrupted: bool = False,
    cancelled: Callable[[], bool] | None = None,
    method: Callable[[Run], None] | None = None,
    make_context: Callable[[int, float], Context] = Context,
) -> Result:
    """With `keep_interrupted`, Ctrl-C gives a result instead of an exception.

    `cancelled` is asked now and then whether the run has been interrupted from elsewhere.
    """
    started = time.perf_counter()
    initial = None
    if options.initial_tour is not None:
        initial = as_tour(options.initial_tour, len(problem), "initial_tour")
    if not len(problem):
        status = Status.OPTIMAL if options.goals.cutoff > 0 else Status.CUTOFF
        trace = Trace() if options.goals.trace else None
        return Result(np.empty(0, np.int64), 0, 0, status, {"time": {"total": 0.0}}, _trace=trace)
    # Leaving twins out of the caller's tour could lengthen it, where distances are rounded.
    merge = initial is None or not problem.metric.isupper()
    at_least = 0.0
    while True:
        context = make_context(options.seed, options.seconds - (time.perf_counter() - started))
        try:
            instance = prepare(context, problem, variant, at_least, merge)
        except OutOfTime:
            instance = prepare(context, problem, variant, at_least, merge=False)
        except MemoryError:
            return _without_costs(started)
        run = Run(context, instance, options.seed, options.goals, started)
        if initial is not None:
            tour = instance.numbering.from_problem(initial)
            if not instance.allows(tour):
                raise InputError(
                    "initial_tour does not have the fixed edges and ends, or has a forbidden edge"
                )
            run.offer(tour)
        stopped = _attempt(
            run, method or _METHODS[options.method], options, keep_interrupted, cancelled
        )
        if stopped or not run.relies_on_capped_cost:
            return _finish(run, stopped)
        # The optimum is at least this large, so floats can do with a coarser unit. Integers cannot.
        if _needs_exactness(run):
            raise InputError(
                "the best tour needs a distance so much larger than the others that sums cannot "
                f"stay exact in 64 bits; keep the entries below {instance.geometry.highest:.3g}"
            )
        at_least = max(run.lower_bound, 2 * at_least, math.ulp(0))


def _needs_exactness(run: Run) -> bool:
    """Whether the best tour is in integers, or in whole floats that a double holds one by one."""
    instance = run.instance
    assert run.tour is not None
    numbering = instance.numbering
    steps = steps_of(numbering.to_problem(run.tour), numbering.variant.path)
    longest = max(step_lengths(instance.problem, steps))
    return instance.geometry.scale.exact and (isinstance(longest, int) or longest <= LARGEST_EXACT)


def _attempt(
    run: Run,
    method: Callable[[Run], None],
    options: Options,
    keep_interrupted: bool,
    cancelled: Callable[[], bool] | None,
) -> Status | None:
    """Why the method stopped early, if it did."""
    context = run.context
    context.limit_bytes(options.memory_limit)

    def poll() -> None:
        if cancelled is not None and cancelled():
            raise Stop(Status.INTERRUPTED)
        run.report()

    context.on_poll = poll if options.goals.progress or cancelled else None
    try:
        settle_trivial(run)
        run.watch()
        method(run)
    except Stop as stop:
        return stop.status
    except OutOfTime:
        return Status.TIME_LIMIT
    except MemoryError as error:
        if error is run.callback_error:
            raise
        return Status.MEMORY_LIMIT
    except KeyboardInterrupt:
        if not keep_interrupted:
            raise
        return Status.INTERRUPTED
    finally:
        context.close()
    return None


def _finish(run: Run, stopped: Status | None) -> Result:
    result = run.result(stopped)
    if stopped is None:
        with contextlib.suppress(Stop):
            run.report(result)
    return result


def _without_costs(started: float) -> Result:
    stats = {"time": {"total": time.perf_counter() - started}}
    return Result(np.empty(0, np.int64), math.inf, -math.inf, Status.MEMORY_LIMIT, stats)
