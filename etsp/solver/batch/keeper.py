"""A batch's checkpoint: which of its results still serve, and when to write new ones."""

import contextlib
import hashlib
import os
import threading
import warnings
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...errors import InputError
from ...io.atomic import check_writable
from ...problem import is_on_roads, source_of
from ...result import Result, Status
from ...sources.points import Points
from ...support.arrays import Matrix
from ...validation.metrics import Metric
from ..checkpoint.lock import locked
from ..instance.fingerprints import problem_fingerprint
from ..run.options import Options
from ..run.walking import with_walk
from .certificates import Certificates
from .jobs import Job
from .journal import Journal


class Row(NamedTuple):
    """An instance of an array that has no `Problem`."""

    points: Matrix
    metric: Metric


Finder: TypeAlias = Callable[[int], Job | Row | None]
"""The instance with a number. `None` if it cannot be used, and `IndexError` past the last."""

_SECONDS_BETWEEN_WRITES = 1.0
_DIGITS = 24
"""Of an instance's fingerprint, in hexadecimal."""
_PROVED = Status.OPTIMAL, Status.INFEASIBLE
_LIMITED = Status.CUTOFF, Status.GAP_LIMIT, Status.TIME_LIMIT
"""Other limits would give another result, so then the instance is solved again."""


class BatchKeeper:
    """Raises `InputError` if the file is there and cannot be resumed from.

    Attributes:
        results: Those of earlier runs, by their numbers.
    """

    def __init__(
        self, path: str, find: Finder, options: Options, certificates: Certificates | None
    ) -> None:
        self._name, self._find, self._certificates = path, find, certificates
        self._limits = [options.seconds, options.goals.gap, options.goals.cutoff]
        self._journal = Journal(path)
        self._unwritten: deque[tuple[int, Result]] = deque()
        self._failure: OSError | None = None
        self._has_warned = False
        try:
            self.results = dict(self._load())
        except (InputError, LookupError, TypeError, ValueError, zlib.error) as error:
            cause = error if isinstance(error, InputError) else "it is malformed"
            raise InputError(
                f"cannot resume from the checkpoint {path}: {cause}. It is left as it is; name "
                "another, or remove it"
            ) from None

    def _load(self) -> Iterator[tuple[int, Result]]:
        for block in self._journal.blocks():
            for number, fingerprint, status, *fields in block["results"]:
                try:
                    instance = self._find(number)
                except IndexError:
                    raise InputError("it is of a longer batch") from None
                if instance is None:
                    continue
                if fingerprint != _fingerprint(instance):
                    raise InputError(f"it is of another batch, since instance {number} differs")
                if self._serves(block, number, Status(status)):
                    yield number, _result_of(instance, Status(status), *fields)

    def _serves(self, block: dict[str, Any], number: int, status: Status) -> bool:
        certificates = self._certificates
        if certificates and not (block["certified"] and os.path.isfile(certificates.path(number))):
            return False
        *_, cutoff = block["limits"]
        return block["limits"] == self._limits or (status in _PROVED and cutoff == self._limits[-1])

    def add(self, number: int, result: Result) -> None:
        if result.status in _PROVED or result.status in _LIMITED:
            self._unwritten.append((number, result))
        self.warn_of_failure()

    def write(self) -> None:
        """One thread at a time may call it. After a failure, the next call tries again."""
        taken = [self._unwritten.popleft() for _ in range(len(self._unwritten))]
        if not taken:
            return
        records = [self._record(number, result) for number, result in taken]
        certified = self._certificates is not None
        try:
            self._journal.append(
                {"limits": self._limits, "certified": certified, "results": records}
            )
        except OSError as error:
            self._failure = error
            self._unwritten.extend(taken)

    def _record(self, number: int, result: Result) -> list[Any]:
        instance = self._find(number)
        assert instance is not None
        fields = result.length, result.lower_bound, result.tour.tolist(), result.stats
        return [number, _fingerprint(instance), result.status.value, *fields]

    def warn_of_failure(self) -> None:
        if self._failure is not None and not self._has_warned:
            self._has_warned = True
            cause = self._failure.strerror
            message = f"cannot write the checkpoint {self._name}: {cause}; the batch goes on"
            warnings.warn(message, RuntimeWarning, stacklevel=2)


@contextlib.contextmanager
def keeping(
    path: str, find: Finder, options: Options, certificates: Certificates | None
) -> Iterator[BatchKeeper]:
    """A thread does the writing, since the next result may be hours away."""
    with locked(path):
        check_writable(path)
        keeper, ended = BatchKeeper(path, find, options, certificates), threading.Event()

        def write_now_and_then() -> None:
            while not ended.wait(_SECONDS_BETWEEN_WRITES):
                keeper.write()

        writer = threading.Thread(target=write_now_and_then, name="etsp", daemon=True)
        writer.start()
        try:
            yield keeper
        finally:
            ended.set()
            writer.join()
            keeper.write()
        keeper.warn_of_failure()


def _fingerprint(instance: Job | Row) -> str:
    """Plain points have the same one in an array, a list and a file."""
    if isinstance(instance, Job):
        source, variant = source_of(instance.problem), instance.variant
        is_plain = variant.is_plain and not variant.depot
        if not (is_plain and isinstance(source, Points) and source.from_corner is None):
            return _digest(f"{problem_fingerprint(instance.problem, variant)} {variant.depot}")
        instance = Row(source.points, source.metric)
    points = instance.points.astype("<f8", copy=False)
    return _digest(f"{instance.metric.name} {points.shape[1]} ", points.tobytes())


def _digest(text: str, data: bytes = b"") -> str:
    return hashlib.sha256(text.encode() + data).hexdigest()[:_DIGITS]


def _result_of(
    instance: Job | Row,
    status: Status,
    length: float,
    lower_bound: float,
    tour: list[int],
    stats: dict[str, Any],
) -> Result:
    fields = np.array(tour, np.int64), length, lower_bound, status, stats
    if isinstance(instance, Row):
        return Result(*fields)
    problem = instance.problem
    result = Result(*fields, _open=instance.variant.path, _labels=problem.labels)
    return with_walk(problem, result) if is_on_roads(problem) else result
