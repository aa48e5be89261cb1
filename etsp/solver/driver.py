"""Running a method on a problem, and turning every way in which it can end into a result."""

import contextlib
import math
import os
import time
from dataclasses import replace

import numpy as np

from .._core.support import OutOfTime
from ..errors import InputError
from ..io.atomic import check_writable
from ..problem import Problem, source_of
from ..result import Result, Status, Trace
from ..sources.points import Points
from ..support.arrays import Indices
from ..support.blocks import never
from ..validation import limits
from ..validation.indices import as_tour
from ..validation.numbers import LARGEST_EXACT
from ..variant import Variant
from .bound.elementary import far_points, settle_trivial
from .checkpoint.keeper import Keeper
from .checkpoint.lock import locked
from .instance.building import Recipe, Twins, is_slow_to_prepare, prepare
from .instance.instance import Instance
from .instance.lengths import step_lengths, steps_of
from .recall.solved import Solved
from .recursive import method as recursive
from .recursive.path_cover import Settings as RecursiveSettings
from .run.clock import Clock
from .run.options import Control, Goals, Options
from .run.progress import Reporter, Stop
from .run.proof.ledger import Ledger
from .run.proof.writer import Proof, write_certificate
from .run.state import Run
from .search import method as default
from .search.settings import Settings
from .search.warm_start import WarmStart
from .tours.stopgap import is_allowed, nearest_neighbour_tour, shortest_allowed

_SECONDS_PER_POINT = 2e-7
_SECONDS_PER_COORDINATE = 4e-9
"""About what it takes to measure the last tour and list it."""
_MOST_CERTIFIED_TWINS = 30_000
"""Points under EUC_2D or EUC_3D. For each place that loses a twin, the checker reads them all."""


def drive(
    problem: Problem,
    variant: Variant,
    options: Options,
    start: WarmStart | None = None,
    *,
    started: float | None = None,
    control: Control | None = None,
) -> Result:
    """The time limit counts from `started`, on the scale of `time.perf_counter`."""
    started = time.perf_counter() if started is None else started
    if options.certificate is not None:
        _check_certificate(options.certificate, options.checkpoint, variant)
    with contextlib.nullcontext() if options.checkpoint is None else locked(options.checkpoint):
        solve = _Solve(problem, variant, options, started, control or Control())
        return solve.result(start or WarmStart())


class _Solve:
    def __init__(
        self, problem: Problem, variant: Variant, options: Options, started: float, control: Control
    ) -> None:
        self._problem, self._variant, self._options = problem, variant, options
        self._started, self._control = started, control
        self._certified = options.certificate is not None
        self._keeper = None
        if options.checkpoint is not None:
            self._keeper = Keeper(options.checkpoint, problem, variant, self._certified)
            self._certified = self._keeper.certified

    def result(self, known: WarmStart) -> Result:
        problem, options, keeper = self._problem, self._options, self._keeper
        if options.initial_tour is not None:
            known = replace(known, tours=[self._initial_tour(), *known.tours])
        if not len(problem):
            return self._hand_over(_of_no_points(options.goals))
        recipe, seed = Recipe(self._twins()), options.seed
        if keeper is not None:
            saved, seed = keeper.saved.recipe, keeper.seed_from(seed)
            recipe = replace(saved, twins=min(saved.twins, recipe.twins))
        deadline = self._started + options.seconds - _seconds_to_finish(problem)
        has_stopgap = is_slow_to_prepare(problem) and math.isfinite(deadline)
        if has_stopgap:
            known = known.with_tour(*nearest_neighbour_tour(problem, self._variant))
        while True:
            if keeper is not None:
                known = known.with_tour(keeper.saved.tour, keeper.saved.lower_bound)
            if self._certified:  # That bound comes without reasons.
                known = replace(known, length_bound=-math.inf)
            context = self._control.make_context(seed, deadline - time.perf_counter())
            try:
                instance = prepare(context, problem, self._variant, recipe)
            except (OutOfTime, MemoryError) as error:
                late = isinstance(error, OutOfTime)
                if has_stopgap or not late or (keeper and keeper.saved.work):
                    return self._unprepared(
                        known, Status.TIME_LIMIT if late else Status.MEMORY_LIMIT
                    )
                recipe = replace(recipe, twins=Twins.NEVER)
                instance = prepare(context, problem, self._variant, recipe)
            if keeper is not None:
                keeper.take_instance(instance, recipe)
            run, start = self._begin(instance, seed, known)
            reporter = Reporter(run.best, run.clock, run.goals, run.trace)
            with contextlib.nullcontext() if keeper is None else keeper.saving(run, start):
                stopped = self._attempt(run, start, reporter)
            if (memory := self._control.memory) is not None and run.best.tour is not None:
                memory.last = Solved.of(instance, run.best.tour, start.last_lp)
            if stopped or not run.best.relies_on_capped_cost:
                return self._hand_over(_finish(run, stopped, reporter), run)
            at_least = max(_length_for_a_coarser_unit(run), 2 * recipe.at_least)
            recipe = replace(recipe, at_least=at_least)

    def _twins(self) -> Twins:
        source = source_of(self._problem)
        metric = source.metric if isinstance(source, Points) else None
        # Leaving twins out of the caller's tour could lengthen it, or break a constraint.
        is_safe = metric is not None and not metric.whole and not len(self._variant.forbidden)
        if self._options.initial_tour is not None and not is_safe:
            return Twins.NEVER
        if not self._certified:
            return Twins.ALWAYS
        is_rounded = metric is not None and metric.whole and metric.rule == "rounded"
        if is_rounded and len(source) > _MOST_CERTIFIED_TWINS:
            return Twins.NEVER
        return Twins.IN_PLAIN_TOURS

    def _initial_tour(self) -> Indices:
        tour = as_tour(self._options.initial_tour, len(self._problem), "initial_tour")
        if len(tour) and not is_allowed(self._problem, self._variant, tour):
            raise InputError(
                "initial_tour does not have the fixed edges and ends, or has a forbidden edge"
            )
        return tour

    def _begin(self, instance: Instance, seed: int, known: WarmStart) -> tuple[Run, WarmStart]:
        keeper, start = self._keeper, replace(known)
        ledger, lifetime = Ledger() if self._certified else None, None
        if keeper is not None:
            ledger, lifetime = keeper.ledger or ledger, keeper.lifetime(instance.context)
        clock = Clock(instance.context, self._started, lifetime)
        run = Run.begin(instance, seed, self._options.goals, clock, ledger)
        for tour in start.tours:
            run.best.offer(instance.reductions.forward(tour))
        run.best.known_bound = start.length_bound
        if start.seconds:
            clock.charge_earlier("small", start.seconds)
        if instance.renumbered is not None:  # A direct search has all the points.
            start.edges = start.cuts = None
        if keeper is not None:
            start = keeper.resume(run)
        if (memory := self._control.memory) is not None:
            start.earlier, start.keeps_lp = memory.last, True
        return run, start

    def _attempt(self, run: Run, start: WarmStart, reporter: Reporter) -> Status | None:
        """Why the method stopped early, if it did."""
        context, keeper, cancelled = run.context, self._keeper, self._control.cancelled
        context.limit_bytes(self._options.memory_limit)

        def poll() -> None:
            if cancelled is not None and cancelled():
                raise Stop(Status.INTERRUPTED)
            if keeper is not None:
                keeper.save_if_due(run, start)
            reporter.report()

        context.on_poll = poll if run.goals.progress or cancelled or keeper else None
        try:
            settle_trivial(run)
            reporter.watch()
            self._search(run, start)
        except Stop as stop:
            return stop.status
        except OutOfTime:
            return Status.TIME_LIMIT
        except MemoryError as error:
            if error is reporter.callback_error:
                raise
            return Status.MEMORY_LIMIT
        except KeyboardInterrupt:
            if not self._control.keep_interrupted:
                raise
            return Status.INTERRUPTED
        finally:
            context.close()
            run.best.on_change = never  # The cycle would hold the instance's memory.
        return None

    def _search(self, run: Run, start: WarmStart) -> None:
        settings = self._control.settings
        if self._options.method == "recursive":
            recursive.search(run, settings or RecursiveSettings())
            if self._certified:  # No certificate can state the recursion.
                default.search(run, start, Settings())
        else:
            default.search(run, start, settings or Settings())

    def _unprepared(self, known: WarmStart, status: Status) -> Result:
        order, length = shortest_allowed(self._problem, self._variant, known.tours)
        stats = {"time": {"total": time.perf_counter() - self._started}}
        path, labels = self._variant.path, self._problem.labels
        return self._hand_over(
            Result(order, length, known.length_bound, status, stats, _open=path, _labels=labels)
        )

    def _hand_over(self, result: Result, run: Run | None = None) -> Result:
        if run is None and self._keeper is not None:
            result = self._keeper.save_result(result)
        if (path := self._options.certificate) is not None:
            proof = None if run is None else _proof(run)
            write_certificate(path, self._problem, self._variant, result, proof)
        return result


def _of_no_points(goals: Goals) -> Result:
    status = Status.OPTIMAL if goals.cutoff > 0 else Status.CUTOFF
    trace = Trace() if goals.trace else None
    return Result(np.empty(0, np.int64), 0, 0, status, {"time": {"total": 0.0}}, _trace=trace)


def _check_certificate(path: str, checkpoint: str | None, variant: Variant) -> None:
    if len(variant.fixed) + len(variant.forbidden) > (most := limits.MOST_CERTIFIED_EDGES):
        raise InputError(f"a certificate holds up to {most:,} fixed and forbidden edges")
    if checkpoint is not None and os.path.realpath(path) == os.path.realpath(checkpoint):
        raise InputError(f"checkpoint and certificate are both {path}; one would replace the other")
    check_writable(path)


def _proof(run: Run) -> Proof:
    assert isinstance(run.proof, Ledger)
    instance = run.instance
    if run.best.proved_in_lengths:
        least = instance.geometry.lowest * instance.edges
        first, last = far_points(instance.geometry.positions)
        return Proof(instance, run.proof, least, (first, last) if first != last else ())
    return Proof(instance, run.proof, min(run.best.lower, run.best.target + 1))


def _seconds_to_finish(problem: Problem) -> float:
    coordinates = 0 if problem.points is None else problem.points.size
    return _SECONDS_PER_POINT * len(problem) + _SECONDS_PER_COORDINATE * coordinates


def _length_for_a_coarser_unit(run: Run) -> float:
    """The optimum is at least so large, so floats can do with a coarser unit. Integers cannot, nor
    whole floats that a double holds one by one."""
    instance = run.instance
    assert run.best.tour is not None
    steps = steps_of(instance.reductions.back(run.best.tour), instance.blueprint.variant.path)
    longest = max(step_lengths(instance.problem, steps))
    if instance.geometry.scale.exact and (isinstance(longest, int) or longest <= LARGEST_EXACT):
        raise InputError(
            "the best tour needs a distance so much larger than the others that sums cannot "
            f"stay exact in 64 bits; keep the entries below {instance.geometry.highest:.3g}"
        )
    return max(run.best.lower_bound, math.ulp(0))


def _finish(run: Run, stopped: Status | None, reporter: Reporter) -> Result:
    """`stopped` says why the method ended early, if it did."""
    best, instance = run.best, run.instance
    status, bound = best.conclusion() or (stopped, best.lower_bound)
    assert status is not None
    result = Result(
        np.array(() if best.tour is None else instance.reductions.back(best.tour), np.int64),
        best.length,
        bound,
        status,
        {"time": run.clock.seconds(), **run.stats},
        _open=instance.blueprint.variant.path,
        _labels=instance.problem.labels,
        _trace=run.trace,
    )
    if stopped is None:
        with contextlib.suppress(Stop):
            reporter.report(result)
    return result
