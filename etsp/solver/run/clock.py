"""A run's time: what each phase has taken, and how much work still fits."""

import math
import time

from ..._core.support import Context

_PRIOR_WORK, _PRIOR_SECONDS = 10**7, 0.015
"""Added to what has been measured, so that the pace is sensible from the start."""
_MOST_STEP_WORK = 2e10
_MOST_STEP_SECONDS = 30
"""Of a saved run. The work keeps runs repeatable, and the seconds serve a slow machine."""
_STEP_SHARE = 0.7
"""Of such a run's lifetime, for one step. The next run begins with the step that was cut off."""


class Clock:
    def __init__(
        self, context: Context, started: float | None = None, lifetime: float | None = None
    ) -> None:
        """`started` is on the scale of `time.perf_counter`. Only a saved run has a `lifetime`."""
        self._context, self._lifetime = context, lifetime
        self._since = time.perf_counter()
        self._started = self._since if started is None else started
        self._seconds = {"setup": self._since - self._started}
        self._phases = ["other"]

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def work_left(self) -> float:
        """What can still be done before the deadline, at the pace so far."""
        return max(self._context.seconds_left, 0) * self._pace

    @property
    def _pace(self) -> float:
        seconds = self.elapsed - self._seconds["setup"]
        return (self._context.work + _PRIOR_WORK) / (seconds + _PRIOR_SECONDS)

    @property
    def is_saved(self) -> bool:
        """Whether another run can go on where this one is cut off."""
        return self._lifetime is not None

    @property
    def lifetime(self) -> float | None:
        """Where the run is saved: the seconds after which it is likely to be cut off."""
        return None if self._lifetime is None else max(self._lifetime, self.elapsed)

    @property
    def longest_step(self) -> float:
        """The work of a population, or of a run of the tables or of edge elimination, at most.

        A step is saved only once it has ended. One that outlasts each run would never end.
        """
        seconds = self.lifetime
        if seconds is None:
            return math.inf
        # The work of the workers is not counted here, so the pace can seem far too slow.
        pace = max(self._pace, _PRIOR_WORK / _PRIOR_SECONDS / 2)
        return min(_MOST_STEP_WORK, min(_STEP_SHARE * seconds, _MOST_STEP_SECONDS) * pace)

    @property
    def present_phase(self) -> str:
        return self._phases[-1]

    def phase(self, name: str) -> "Clock":
        """For `with`: charge the time inside to a phase. Phases nest; no time is charged twice."""
        self._charge()
        self._phases.append(name)
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._charge()
        self._phases.pop()

    def charge_earlier(self, phase: str, seconds: float) -> None:
        """Work that was done before the run began, and so far counts as its setup."""
        self._seconds["setup"] -= seconds
        self._seconds[phase] = seconds

    def _charge(self) -> None:
        now, name = time.perf_counter(), self._phases[-1]
        self._seconds[name] = self._seconds.get(name, 0.0) + now - self._since
        self._since = now

    def seconds(self) -> dict[str, float]:
        """Of each phase, and in all."""
        self._charge()
        return {**self._seconds, "total": self.elapsed}
