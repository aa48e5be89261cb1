"""Telling the caller how far a run is, and stopping it when the caller has had enough."""

from ...result import Progress, Result, Status, Trace, relative_gap
from .best import Best
from .clock import Clock
from .options import Goals


class Stop(Exception):
    def __init__(self, status: Status) -> None:
        self.status = status


class Reporter:
    def __init__(self, best: Best, clock: Clock, goals: Goals, trace: Trace | None) -> None:
        self._best, self._clock, self._goals, self._trace = best, clock, goals, trace
        self.callback_error: MemoryError | None = None
        """The caller's own, which must not be taken for the memory limit."""

    def watch(self) -> None:
        """From now on, report each change, and stop at the gap that was asked for."""
        if self._goals.gap or self._goals.progress or self._trace:
            self._best.on_change = self._review
            self._review()

    def _review(self) -> None:
        best, gap = self._best, self._goals.gap
        if best.finished:
            return
        if gap and relative_gap(best.length, best.lower_bound) <= gap:
            raise Stop(Status.GAP_LIMIT)
        self.report()

    def report(self, final: Result | None = None) -> None:
        best, listener = self._best, self._goals.progress
        if listener is None and self._trace is None:
            return
        phase = "done" if final else self._clock.present_phase
        bound = final.lower_bound if final else best.lower_bound
        progress = Progress(phase, best.length, bound, self._clock.elapsed)
        if self._trace is not None:
            self._trace.history.append(progress)
        try:
            if listener is not None and listener(progress):
                raise Stop(Status.STOPPED)
        except MemoryError as error:
            self.callback_error = error
            raise
