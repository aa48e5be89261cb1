"""What a solve returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any

from ._arrays import Integers


class Status(str, Enum):
    """Why a solve ended. Each member equals its own name in lower case, as a string."""

    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"

    def __str__(self) -> str:
        return str(self.value)

    def __repr__(self) -> str:
        return repr(self.value)


class _ReadOnly(Mapping[str, Any]):
    """A mapping that cannot be changed and, unlike a mapping proxy, can be pickled."""

    def __init__(self, items: Mapping[str, Any]) -> None:
        self._items = {key: _frozen(value) for key, value in items.items()}

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


def _frozen(value: Any) -> Any:
    if isinstance(value, dict | _ReadOnly):
        return _ReadOnly(value)
    return tuple(value) if isinstance(value, list) else value


def _plain(value: Any) -> Any:
    if isinstance(value, _ReadOnly):
        return {key: _plain(item) for key, item in value.items()}
    return list(value) if isinstance(value, tuple) else value


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best tour found, and what is proved about it. Immutable.

    Attributes:
        tour: Each point's 0-based index once, starting at 0, with no repeat at the end.
        length: The tour's length; an `int` where all distances are whole numbers.
        lower_bound: No tour is shorter than this.
        status: `"optimal"` if the tour is proved shortest; otherwise why the run ended.
        stats: What the solver did, as a read-only mapping.
    """

    tour: Integers
    length: float
    lower_bound: float
    status: Status
    stats: Mapping[str, Any]

    def __post_init__(self) -> None:
        self.tour.setflags(write=False)
        self.__dict__["stats"] = _ReadOnly(self.stats)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.tour.setflags(write=False)

    @property
    def gap(self) -> float:
        """`(length - lower_bound) / length`: how much shorter a tour could still be."""
        difference = self.length - self.lower_bound
        return difference / max(abs(self.length), abs(self.lower_bound)) if difference else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The fields under their own names, as plain values that `json` can write."""
        return {
            "status": str(self.status),
            "length": self.length,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "tour": self.tour.tolist(),
            "stats": _plain(self.stats),
        }

    def __repr__(self) -> str:
        shown = ", ".join(map(str, self.tour[:8])) + (", ..." if len(self.tour) > 8 else "")
        return (
            f"Result(status={self.status!r}, length={self.length!r}, "
            f"lower_bound={self.lower_bound!r}, gap={self.gap:.3g}, tour=[{shown}])"
        )
