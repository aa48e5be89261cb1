"""Running a method on a problem, and turning every way in which it can end into a result."""

import contextlib
import dataclasses
import functools
import math
import time
from collections.abc import Callable

import numpy as np

from ._core.support import Context, OutOfTime
from .bound.elementary import settle_trivial
from .errors import InputError
from .instance.instance import is_slow_to_prepare, prepare
from .instance.lengths import step_lengths, steps_of
from .instance.variant import Numbering, Variant
from .problem import Problem
from .recursive import method as recursive
from .result import Result, Status, Trace
from .run.options import Options
from .run.state import Run, Stop
from .search import method as default
from .small.direct import Findings
from .support.arrays import Indices
from .tours.stopgap import length_if_allowed, nearest_neighbour_tour
from .validation.indices import as_tour
from .validation.numbers import LARGEST_EXACT

_METHODS: dict[str, Callable[[Run], None]] = {"auto": default.search, "recursive": recursive.search}
_UNFIT_TOUR = "initial_tour does not have the fixed edges and ends, or has a forbidden edge"
_FINISHING_SECONDS = 2e-7, 4e-9
"""For each point and each coordinate: about what it takes to measure the last tour and list it."""


def drive(
    problem: Problem,
    variant: Variant,
    options: Options,
    *,
    keep_interrupted: bool = False,
    cancelled: Callable[[], bool] | None = None,
    method: Callable[[Run], None] | None = None,
    make_context: Callable[[int, float], Context] = Context,
    started: float | None = None,
    findings: Findings | None = None,
) -> Result:
    """With `keep_interrupted`, Ctrl-C gives a result instead of an exception.

    `cancelled` is asked now and then whether the run has been interrupted from elsewhere. The
    time limit counts from `started`, on the scale of `time.perf_counter`. `findings` are those of a
    direct search.
    """
    if findings is not None:
        method = functools.partial(default.search, findings=findings)
    started = time.perf_counter() if started is None else started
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
    deadline, stopgap = started + options.seconds - _seconds_to_finish(problem), None
    if is_slow_to_prepare(problem) and math.isfinite(deadline):
        stopgap = nearest_neighbour_tour(problem, variant)
    while True:
        context = make_context(options.seed, deadline - time.perf_counter())
        try:
            instance = prepare(context, problem, variant, at_least, merge)
        except OutOfTime:
            if stopgap is not None:
                return _unprepared(problem, variant, *stopgap, initial, started)
            instance = prepare(context, problem, variant, at_least, merge=False)
        except MemoryError:
            return _without_costs(started)
        run = Run(context, instance, options.seed, options.goals, started)
        if initial is not None:
            tour = instance.numbering.from_problem(initial)
            if not instance.allows(tour):
                raise InputError(_UNFIT_TOUR)
            run.offer(tour)
        if stopgap is not None:
            run.offer(instance.numbering.from_problem(stopgap[0]))
        stopped = _attempt(
            run, method or _METHODS[options.method], options, keep_interrupted, cancelled
        )
        if stopped or not run.relies_on_capped_cost:
            result = _finish(run, stopped)
            if stopgap is not None and stopgap[1] > result.lower_bound:
                return dataclasses.replace(result, lower_bound=stopgap[1])
            return result
        # The optimum is at least this large, so floats can do with a coarser unit. Integers cannot.
        if _needs_exactness(run):
            raise InputError(
                "the best tour needs a distance so much larger than the others that sums cannot "
                f"stay exact in 64 bits; keep the entries below {instance.geometry.highest:.3g}"
            )
        at_least = max(run.lower_bound, 2 * at_least, math.ulp(0))


def _seconds_to_finish(problem: Problem) -> float:
    coordinates = 0 if problem.points is None else problem.points.size
    return _FINISHING_SECONDS[0] * len(problem) + _FINISHING_SECONDS[1] * coordinates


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


def _unprepared(
    problem: Problem,
    variant: Variant,
    tour: Indices,
    bound: float,
    initial: Indices | None,
    started: float,
) -> Result:
    numbering = Numbering(len(problem), variant, doubled=not problem.symmetric)
    tours = [tour] if initial is None else [tour, initial]
    orders = [numbering.to_problem(numbering.from_problem(tour)) for tour in tours]
    lengths = [length_if_allowed(problem, variant, order) for order in orders]
    if initial is not None and lengths[1] == math.inf:
        raise InputError(_UNFIT_TOUR)
    length = min(lengths)
    order = orders[lengths.index(length)] if length < math.inf else np.empty(0, np.int64)
    stats = {"time": {"total": time.perf_counter() - started}}
    return Result(
        order, length, bound, Status.TIME_LIMIT, stats, _open=variant.path, _labels=problem.labels
    )
