"""What a solve returns."""

import math
import numbers
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from .support.arrays import Indices, Integers


class Status(str, Enum):
    """Why a solve ended. Each member equals its own name in lower case, as a string."""

    OPTIMAL = "optimal"
    """No tour is shorter."""
    INFEASIBLE = "infeasible"
    """No tour has all of the fixed edges and none of the forbidden ones."""
    CUTOFF = "cutoff"
    """No tour is shorter than the cutoff."""
    GAP_LIMIT = "gap_limit"
    """The tour is proved to be within the gap that was asked for."""
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"
    STOPPED = "stopped"
    """The progress callback asked to stop."""
    INTERRUPTED = "interrupted"
    """A signal ended the command. The library raises `KeyboardInterrupt` instead."""
    ERROR = "error"
    """This instance of a batch could not be used."""

    def __str__(self) -> str:
        return str(self.value)

    def __repr__(self) -> str:
        return repr(self.value)


class ReadOnly(Mapping[str, Any]):
    """A mapping that cannot be changed and, unlike a mapping proxy, can be pickled. Private."""

    __slots__ = ("_items",)

    def __init__(self, items: Mapping[str, Any]) -> None:
        self._items = dict(items)

    def __reduce__(self) -> tuple[type["ReadOnly"], tuple[dict[str, Any]]]:
        return ReadOnly, (self._items,)

    def __getitem__(self, key: str) -> Any:
        value = self._items[key]
        return ReadOnly(value) if isinstance(value, dict) else value

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)

    def as_dict(self) -> dict[str, Any]:
        """In a fraction of the time of `dict`. The caller must not change it."""
        return self._items


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


def _node_for_json(node: Hashable) -> int | str:
    return int(node) if isinstance(node, numbers.Integral) else str(node)


def relative_gap(length: float, lower_bound: float) -> float:
    if length == lower_bound:
        return 0.0
    if math.isinf(length) or length == 0:
        return math.inf
    return (length - lower_bound) / abs(length)


@dataclass(frozen=True)
class Progress:
    """What a `progress` callback is told.

    Attributes:
        phase: What the solver is doing, in a word. The words may change between releases.
        length: Of the best tour so far; infinite if none is known.
        lower_bound: No tour is shorter than this.
        seconds: Since the solve began.
    """

    phase: str
    length: float
    lower_bound: float
    seconds: float

    @property
    def gap(self) -> float:
        """As `Result.gap`."""
        return relative_gap(self.length, self.lower_bound)


@dataclass
class Trace:
    """What a solve keeps of its work, on request, for pictures. Private.

    Points are numbered as in the problem. The hub of an open path is -1.
    """

    edges: Indices | None = None
    """Those that survived thinning at the root."""
    hierarchy: tuple[Indices, Indices] | None = None
    """The edges of the root's last run of the tables, and the children of its joins."""
    history: list[Progress] = field(default_factory=list)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best tour found, and what is proved about it. Immutable.

    Attributes:
        tour: Each point's 0-based index once, in the direction of travel, from the depot or else
            from 0, with no repeat at the end. A path is listed from its start. Empty if no tour is
            known.
        length: The tour's length; an `int` where all distances are integers. Infinite if no tour is
            known.
        lower_bound: No tour is shorter than this.
        status: `"optimal"` if the tour is proved shortest; otherwise why the run ended.
        stats: What the solver did, as a read-only mapping.
        error: With the status `"error"`, the cause; otherwise `None`.
    """

    tour: Integers
    length: float
    lower_bound: float
    status: Status
    stats: Mapping[str, Any]
    error: str | None = None
    _open: bool = field(default=False, kw_only=True)
    _labels: tuple[str, ...] | None = field(default=None, kw_only=True)
    _trace: Trace | None = field(default=None, kw_only=True)
    _ways: tuple[tuple[Hashable, ...], ...] | None = field(default=None, kw_only=True)
    """On a graph: for each stop, the nodes from it up to the next. A last way has only the end."""

    def __post_init__(self) -> None:
        self.tour.setflags(write=False)
        self.__dict__["stats"] = ReadOnly(self.stats)

    @classmethod
    def _optimal(
        cls,
        tour: Integers,
        length: float,
        stats: ReadOnly,
        labels: tuple[str, ...] | None,
        path: bool,
    ) -> "Result":
        """Of a read-only tour, in a fraction of the constructor's time."""
        result = cls.__new__(cls)
        result.__dict__.update(
            tour=tour,
            length=length,
            lower_bound=length,
            status=Status.OPTIMAL,
            stats=stats,
            _labels=labels,
            _open=path,
        )
        return result

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.tour.setflags(write=False)

    @property
    def gap(self) -> float:
        """`(length - lower_bound) / abs(length)`: how much shorter a tour could still be."""
        return relative_gap(self.length, self.lower_bound)

    @property
    def labels(self) -> tuple[str, ...] | None:
        """The problem's labels in the order of the tour, or `None` if it has none."""
        labels = self._labels
        return None if labels is None else tuple(labels[index] for index in self.tour.tolist())

    @property
    def walk(self) -> tuple[Any, ...] | None:
        """For `Problem.from_graph`: every node that is passed, in order. Otherwise `None`.

        A closed walk has its first node again at the end.
        """
        return None if self._ways is None else tuple(node for way in self._ways for node in way)

    def to_dict(self) -> dict[str, Any]:
        """The fields under their own names, as plain values that `json` can write.

        An infinite number becomes `None`, and so does the gap of an infeasible problem.
        """
        return {
            "status": str(self.status),
            "length": _finite(self.length),
            "lower_bound": _finite(self.lower_bound),
            "gap": None if self.status == Status.INFEASIBLE else _finite(self.gap),
            "tour": self.tour.tolist(),
            "stats": {
                key: dict(value) if isinstance(value, Mapping) else value
                for key, value in self.stats.items()
            },
            **({} if self._labels is None else {"labels": list(self.labels or ())}),
            **({} if self._ways is None else {"walk": list(map(_node_for_json, self.walk or ()))}),
            **({"path": True} if self._open else {}),
            **({"error": self.error} if self.error else {}),
        }

    def __repr__(self) -> str:
        if self.error:
            return f"Result(status={self.status!r}, error={self.error!r})"
        shown = ", ".join(map(str, self.tour[:8])) + (", ..." if len(self.tour) > 8 else "")
        return (
            f"Result(status={self.status!r}, length={self.length!r}, "
            f"lower_bound={self.lower_bound!r}, gap={self.gap:.3g}, tour=[{shown}])"
        )
