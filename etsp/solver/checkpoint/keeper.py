"""One solve's checkpoint: taking it up, and when to write it."""

import contextlib
import dataclasses
import math
import os
import time
import warnings
import zlib
from collections.abc import Iterator

import numpy as np

from ..._core.support import Context
from ...errors import InputError
from ...io.atomic import check_writable, remove_drafts, write_atomically
from ...problem import Problem
from ...result import Result
from ...support.arrays import Indices, Integers
from ...support.log import log
from ...variant import Variant
from ..instance.building import Recipe
from ..instance.fingerprints import costs_fingerprint, problem_fingerprint
from ..instance.instance import Instance
from ..run.proof.ledger import Ledger
from ..run.state import Run
from ..search.warm_start import WarmStart
from .container import Container
from .contents import Saved, Work, from_tree, to_tree

_FIRST_SECONDS = 1.0
"""Until the first save, so that a destination that does not work is soon known."""
_SHORTEST_INTERVAL = 2.0
_LONGEST_INTERVAL = 15.0
"""In seconds. With a step of the search, that is under a minute."""
_SAVING_SHARE = 0.01
"""Of the time, as far as the longest interval allows."""
_SEED_STEP = 0x9E3779B97F4A7C15


class Keeper:
    """Raises `InputError` if the file is there and cannot be resumed from. It must be `locked`.

    Attributes:
        saved: What the file held, or what was last to be written to it.
        certified: Whether this run or an earlier one is. Then all later ones keep the ledger too.
    """

    def __init__(self, path: str, problem: Problem, variant: Variant, certified: bool) -> None:
        self._name, self._path = path, os.path.abspath(path)
        self._container = Container()
        self.saved = Saved(problem_fingerprint(problem, variant))
        if os.path.exists(path):
            self.saved = self._load(len(problem))
        work = self.saved.work
        self.certified = certified or (work is not None and work.ledger is not None)
        if certified and work is not None and work.ledger is None:
            if work.search.branches is not None:
                raise InputError(
                    f"cannot resume from the checkpoint {path} with a certificate: its search "
                    "began without one, and has not kept its reasons. It is left as it is; name "
                    "another"
                )
            self.saved = dataclasses.replace(self.saved, work=None)
        check_writable(path)
        remove_drafts(path)
        self.resumes = self.saved.runs
        self._started = time.monotonic()
        self._due = self._started + _FIRST_SECONDS
        self._costs = ""
        self._failing, self._reserve = False, 0.0

    def _load(self, size: int) -> Saved:
        try:
            if not os.path.isfile(self._path):
                raise InputError("it is not a file")
            with open(self._path, "rb") as file:
                saved = from_tree(self._container.decode(file))
            if saved.problem != self.saved.problem:
                raise InputError("it is of another problem, or of another metric or constraints")
            if saved.tour is not None and not np.array_equal(np.sort(saved.tour), np.arange(size)):
                raise ValueError("its tour does not visit each point once")
        except InputError as error:
            cause = str(error)
        except (
            ArithmeticError,
            AttributeError,
            LookupError,
            RecursionError,
            TypeError,
            ValueError,
            zlib.error,
        ):
            cause = "it is damaged: its fields are not those of a checkpoint"
        else:
            return saved
        raise InputError(
            f"cannot resume from the checkpoint {self._name}: {cause}. It is left as it is; to "
            "start afresh, remove it or name another"
        )

    def seed_from(self, seed: int) -> int:
        """With the same one, each run would breed the same tours again."""
        return (seed + self.resumes * _SEED_STEP) % 2**64

    def take_instance(self, instance: Instance, recipe: Recipe) -> None:
        """Forget the work that is in other costs."""
        work, self._costs = self.saved.work, costs_fingerprint(instance)
        if work is not None and work.costs != self._costs:
            _warn_if_lost(work.search)
            work = None
        self.saved = dataclasses.replace(self.saved, recipe=recipe, work=work)

    @property
    def ledger(self) -> Ledger | None:
        return None if self.saved.work is None else self.saved.work.ledger

    def lifetime(self, context: Context) -> float:
        """Without a time limit, a run is likely to be cut off when the last one was."""
        return context.seconds_left if math.isfinite(context.seconds_left) else self.saved.seconds

    def resume(self, run: Run) -> WarmStart:
        """The run must have been offered the saved tour."""
        run.stats["resumes"] = self.resumes
        work, counts = self.saved.work, self.saved.counts
        if work is None:
            return WarmStart(counts=counts)
        if work.guide is not None:
            run.best.offer(work.guide)
        run.best.raise_bound(work.lower)
        if work.proved_in_lengths:
            run.best.declare_optimal()
        search = work.search
        assert search.target is not None
        if search.branches is not None and run.best.target > search.target:
            _warn_if_lost(search)
            return WarmStart(counts=counts)
        return dataclasses.replace(search, counts=counts)

    @contextlib.contextmanager
    def saving(self, run: Run, start: WarmStart) -> Iterator[None]:
        """However the run ends, unless its input is refused."""
        refused = False
        try:
            yield
        except InputError:
            refused = True
            raise
        finally:
            if not refused:
                self.save(run, start)

    def save_if_due(self, run: Run, start: WarmStart) -> None:
        """The deadline leaves as much time for the last save as the longest one has taken."""
        if (began := time.monotonic()) >= self._due:
            self.save(run, start)
            more = max(0.0, time.monotonic() - began - self._reserve)
            run.context.move_deadline(-more)
            self._reserve += more

    def save(self, run: Run, start: WarmStart) -> None:
        """It makes no guarded call of the core, so a poll may call it."""
        best, earlier = run.best, self.saved.work
        target = best.target if start.target is None else start.target
        work = Work(
            self._costs,
            max(best.lower, earlier.lower) if earlier else best.lower,
            best.proved_in_lengths,
            best.guide if best.tour is None else None,
            dataclasses.replace(WarmStart() if best.is_settled else start, target=target),
            run.proof if isinstance(run.proof, Ledger) else None,
        )
        counts = {**self.saved.counts, **run.stats}
        del counts["resumes"]
        tour = None if run.best.tour is None else run.instance.reductions.back(run.best.tour)
        self._write(
            dataclasses.replace(self.saved, counts=counts, work=work), tour, run.best.lower_bound
        )

    def save_result(self, result: Result) -> Result:
        """Of a solve that ended before it had an instance. It must be as good as what is saved."""
        self._write(self.saved, result.tour if len(result.tour) else None, result.lower_bound)
        return dataclasses.replace(result, stats={**result.stats, "resumes": self.resumes})

    def _write(self, saved: Saved, tour: Indices | Integers | None, lower_bound: float) -> None:
        began = time.monotonic()
        self.saved = dataclasses.replace(
            saved,
            tour=None if tour is None else tour.astype(np.int32),
            lower_bound=max(lower_bound, saved.lower_bound),
            runs=self.resumes + 1,
            seconds=began - self._started,
        )
        try:
            write_atomically(self._path, self._container.encode(to_tree(self.saved)))
            self._failing = False
        except (OSError, MemoryError) as error:
            if not self._failing:
                cause = getattr(error, "strerror", None) or "out of memory"
                message = (
                    f"the checkpoint {self._name} was not saved: {cause}. An earlier one is left "
                    "as it is, and the solve goes on"
                )
                warnings.warn(message, RuntimeWarning, stacklevel=1)
            self._failing = True
        seconds = time.monotonic() - began
        interval = min(max(seconds / _SAVING_SHARE, _SHORTEST_INTERVAL), _LONGEST_INTERVAL)
        self._due = began + max(interval, 2 * seconds)


def _warn_if_lost(search: WarmStart) -> None:
    if search.branches is not None or search.opening is not None:
        log.warning("the checkpoint's search does not fit; only its tour and bound are used")
