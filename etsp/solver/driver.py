"""Running a method on a problem, and turning every way in which it can end into a result."""

import contextlib
import functools
import math
import os
import time
from collections.abc import Callable

import numpy as np

from .._core.support import Context, OutOfTime
from ..errors import InputError
from ..io.atomic import check_writable
from ..problem import Problem
from ..result import Result, Status, Trace
from ..validation import limits
from ..validation.numbers import LARGEST_EXACT
from ..variant import Variant
from .bound.elementary import far_points, settle_trivial
from .checkpoint.keeper import Keeper
from .checkpoint.lock import locked
from .instance.instance import is_slow_to_prepare, prepare
from .instance.lengths import step_lengths, steps_of
from .recursive import method as recursive
from .run.options import Options
from .run.proof.ledger import Ledger, Trail
from .run.proof.writer import Proof, write_certificate
from .run.state import Run, Stop
from .search import method as default
from .small.direct import Findings
from .tours.known import Known
from .tours.stopgap import nearest_neighbour_tour

_FINISHING_SECONDS = 2e-7, 4e-9
"""For each point and each coordinate: about what it takes to measure the last tour and list it."""
_MOST_CERTIFIED_TWINS = 30_000
"""Points under EUC_2D or EUC_3D. For each place that loses a twin, the checker reads them all."""


def drive(
    problem: Problem,
    variant: Variant,
    options: Options,
    *,
    keep_interrupted: bool = False,
    cancelled: Callable[[], bool] | None = None,
    method: Callable[..., None] | None = None,
    make_context: Callable[[int, float], Context] = Context,
    started: float | None = None,
    findings: Findings | None = None,
) -> Result:
    """With `keep_interrupted`, Ctrl-C gives a result instead of an exception.

    `cancelled` is asked now and then whether the run has been interrupted from elsewhere. The
    time limit counts from `started`, on the scale of `time.perf_counter`. `findings` are those of a
    direct search.
    """
    started = time.perf_counter() if started is None else started
    if options.certificate is not None:
        _check_certificate(options.certificate, options.checkpoint, variant)
    with contextlib.nullcontext() if options.checkpoint is None else locked(options.checkpoint):
        return _solve(
            problem,
            variant,
            options,
            keep_interrupted=keep_interrupted,
            cancelled=cancelled,
            method=method,
            make_context=make_context,
            started=started,
            findings=findings,
        )


def _solve(
    problem: Problem,
    variant: Variant,
    options: Options,
    *,
    keep_interrupted: bool,
    cancelled: Callable[[], bool] | None,
    method: Callable[..., None] | None,
    make_context: Callable[[int, float], Context],
    started: float,
    findings: Findings | None,
) -> Result:
    certified, keeper = options.certificate is not None, None
    if options.checkpoint is not None:
        keeper = Keeper(options.checkpoint, problem, variant, certified)
        certified = keeper.certified
    known = Known(problem, variant, options.initial_tour, with_bounds=not certified)

    def hand_over(result: Result, run: Run | None = None) -> Result:
        if run is None and keeper is not None:
            result = keeper.save_result(result)
        if options.certificate is not None:
            proof = None if run is None else _proof(run)
            write_certificate(options.certificate, problem, variant, result, proof)
        return result

    if not len(problem):
        status = Status.OPTIMAL if options.goals.cutoff > 0 else Status.CUTOFF
        trace = Trace() if options.goals.trace else None
        result = Result(np.empty(0, np.int64), 0, 0, status, {"time": {"total": 0.0}}, _trace=trace)
        return hand_over(result)
    # Leaving twins out of the caller's tour could lengthen it, where distances are rounded.
    merge = options.initial_tour is None or not problem.metric.isupper()
    merge &= not (
        certified and problem.metric[:3] == "EUC" and len(problem) > _MOST_CERTIFIED_TWINS
    )
    at_least, seed = 0.0, options.seed
    if keeper is not None:
        merge, at_least = merge and keeper.saved.merge, keeper.saved.at_least
        seed = keeper.seed_from(seed)
    deadline = started + options.seconds - _seconds_to_finish(problem)
    has_stopgap = is_slow_to_prepare(problem) and math.isfinite(deadline)
    if has_stopgap:
        known.add(*nearest_neighbour_tour(problem, variant))
    while True:
        if keeper is not None:
            known.add(keeper.saved.tour, keeper.saved.lower_bound)
        context = make_context(seed, deadline - time.perf_counter())
        try:
            instance = prepare(context, problem, variant, at_least, merge)
        except (OutOfTime, MemoryError) as error:
            late = isinstance(error, OutOfTime)
            if has_stopgap or not late:
                result = known.result(Status.TIME_LIMIT if late else Status.MEMORY_LIMIT, started)
                return hand_over(result)
            instance = prepare(context, problem, variant, at_least, merge=False)
        run = Run(context, instance, seed, options.goals, started)
        if certified:
            run.ledger = Ledger()
            run.enter(Trail(), run.lower)
        known.offer_to(run)
        if keeper is not None:
            keeper.resume(run, merge, at_least)
        search = _method(options, method, findings, keeper, certified)
        with contextlib.nullcontext() if keeper is None else keeper.saving(run):
            stopped = _attempt(run, search, options, keep_interrupted, cancelled, keeper)
        if stopped or not run.relies_on_capped_cost:
            return hand_over(_finish(run, stopped), run)
        # The optimum is at least this large, so floats can do with a coarser unit. Integers cannot.
        if _needs_exactness(run):
            raise InputError(
                "the best tour needs a distance so much larger than the others that sums cannot "
                f"stay exact in 64 bits; keep the entries below {instance.geometry.highest:.3g}"
            )
        at_least = max(run.lower_bound, 2 * at_least, math.ulp(0))


def _method(
    options: Options,
    given: Callable[..., None] | None,
    findings: Findings | None,
    keeper: Keeper | None,
    certified: bool,
) -> Callable[[Run], None]:
    if options.method == "recursive":
        first = given or recursive.search
        if not certified:
            return first
        prove = _method(options._replace(method="auto"), None, None, keeper, certified)

        def both(run: Run) -> None:
            """No certificate can state the recursion, so the default method proves its tour."""
            first(run)
            prove(run)

        return both
    method = given or default.search
    if findings is not None:
        method = functools.partial(method, findings=findings)
    return method if keeper is None else functools.partial(method, bookmark=keeper.bookmark)


def _check_certificate(path: str, checkpoint: str | None, variant: Variant) -> None:
    if len(variant.fixed) + len(variant.forbidden) > (most := limits.MOST_CERTIFIED_EDGES):
        raise InputError(f"a certificate holds up to {most:,} fixed and forbidden edges")
    if checkpoint is not None and os.path.realpath(path) == os.path.realpath(checkpoint):
        raise InputError(f"checkpoint and certificate are both {path}; one would replace the other")
    check_writable(path)


def _proof(run: Run) -> Proof:
    assert run.ledger is not None
    instance = run.instance
    if run.proved_in_lengths:
        least = instance.geometry.lowest * instance.edges
        first, last = far_points(instance.geometry.positions)
        return Proof(instance, run.ledger, least, (first, last) if first != last else ())
    return Proof(instance, run.ledger, min(run.lower, run.target + 1))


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
    keeper: Keeper | None,
) -> Status | None:
    """Why the method stopped early, if it did."""
    context = run.context
    context.limit_bytes(options.memory_limit)

    def poll() -> None:
        if cancelled is not None and cancelled():
            raise Stop(Status.INTERRUPTED)
        if keeper is not None:
            keeper.save_if_due(run)
        run.report()

    context.on_poll = poll if options.goals.progress or cancelled or keeper else None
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
