"""Distances that are the shortest ways between some nodes of a network of roads."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._core.sources import NO_WAY, measure_ways, trace_ways
from .._core.support import Context
from ..errors import InputError
from ..support.arrays import Indices, Integers, Matrix
from ..support.caching import cached_property
from ..validation import limits
from ..validation.numbers import as_numbers, is_whole, spelled
from .checking import check_directed_size
from .tables import Square

Mapper: TypeAlias = Callable[[Callable[[slice], None], list[slice]], Iterable[None]]
"""As `map`, perhaps on several threads."""

_LARGEST_WHOLE_SUM = 2**62
_ROADS_PER_BLOCK = 2_000_000
"""Summed over the searches of one call of the core: about 50 ms."""


class Network(NamedTuple):
    """One-way roads, as in csrc/sources/ways.h. Of parallel ones, it has only the shortest."""

    start: Indices
    heads: Indices
    lengths: Matrix

    @classmethod
    def of(cls, nodes: int, steps: Indices, lengths: Matrix) -> "Network":
        keys = steps[:, 0].astype(np.int64) * nodes + steps[:, 1]
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        tails, heads = steps[order[firsts]].T
        start = np.append(0, np.bincount(tails, minlength=nodes).cumsum())
        shortest = np.minimum.reduceat(lengths[order], firsts)
        return cls(start.astype(np.int32), heads.astype(np.int32), shortest)

    @property
    def steps(self) -> Indices:
        nodes = np.arange(len(self.start) - 1, dtype=np.int32)
        return np.column_stack([nodes.repeat(np.diff(self.start)), self.heads])

    def reversed(self) -> "Network":
        return Network.of(len(self.start) - 1, self.steps[:, ::-1], self.lengths)


class Roads(Square):
    """The places are the stops. Their matrix is measured once, when it is first needed.

    Attributes:
        nodes: The caller's own name of each node.
        stops: The node of each.
    """

    missing, missing_steps = None, 0

    def __init__(
        self, nodes: Sequence[Hashable], steps: Indices, lengths: Any, stops: Indices
    ) -> None:
        """Raises `InputError` for a length that is not usable, or a stop that is cut off."""
        self.nodes, self.stops = nodes, stops
        self.network = Network.of(len(nodes), *_open_roads(nodes, steps, lengths))
        backwards = self.network.reversed()
        self.symmetric = all(map(np.array_equal, self.network, backwards))
        self.whole = self.network.lengths.dtype.kind == "i"
        if len(stops) > limits.MOST_MATRIX_POINTS:
            raise InputError(
                f"{len(stops):,} stops are more than the limit of {limits.MOST_MATRIX_POINTS:,}; "
                "name the stops that matter with --stops (stops= in Python)"
            )
        check_directed_size(len(stops), self.symmetric)
        self._require_ways(self.network, "cannot be reached from")
        if not self.symmetric:
            self._require_ways(backwards, "has no way back to")

    def _require_ways(self, network: Network, fault: str) -> None:
        lengths = measure_ways(Context(), *network, self.stops[:1], self.stops).ravel()
        if len(cut_off := self.stops[lengths == NO_WAY]):
            first, other = (f"{self.nodes[node]!r:.60}" for node in (self.stops[0], cut_off[0]))
            more = f", and {len(cut_off) - 1:,} more are cut off too" if len(cut_off) > 1 else ""
            ways = "" if self.symmetric else "; some of the roads are one-way"
            raise InputError(f"the stop {other} {fault} the stop {first}{more}{ways}")

    def __len__(self) -> int:
        return len(self.stops)

    @cached_property
    def entries(self) -> Matrix:  # type: ignore[override]
        return self._measured(map)

    def measure(self, mapper: Mapper) -> None:
        if "entries" not in vars(self):
            self.entries = self._measured(mapper)

    def _measured(self, mapper: Mapper) -> Matrix:
        size, network = len(self), self.network
        bits: Integers = np.empty((size, size), np.int64)

        def fill(rows: slice) -> None:
            bits[rows] = measure_ways(Context(), *network, self.stops[rows], self.stops)

        step = max(_ROADS_PER_BLOCK // (len(network.start) + len(network.heads)), 1)
        for _ in mapper(fill, [slice(first, first + step) for first in range(0, size, step)]):
            pass
        entries = bits.view(network.lengths.dtype)
        if self.symmetric and not self.whole:  # The sums from the two ends may be rounded apart.
            entries = np.minimum(entries, entries.T)
        entries.setflags(write=False)
        return entries

    def ways_along(self, order: Integers, closed: bool) -> tuple[tuple[Hashable, ...], ...]:
        """For each stop, the nodes from it up to the next one. A last way has only the end."""
        stops = self.stops[np.append(order, order[:1]) if closed else order]
        passed, sizes = trace_ways(Context(), *self.network, stops)
        ways = np.split(np.append(passed, stops[-1:]), sizes.cumsum())
        return tuple(tuple(self.nodes[node] for node in way.tolist()) for way in ways)


def _open_roads(nodes: Sequence[Hashable], steps: Indices, given: Any) -> tuple[Indices, Matrix]:
    """Without the loops, and those of infinite length."""
    lengths = as_numbers(given, "the lengths") if len(steps) else np.empty(0, np.int64)
    if lengths.ndim != 1:
        raise InputError("the length of a road must be one number")
    with np.errstate(invalid="ignore"):
        faulty = np.flatnonzero(~(lengths >= 0))
    for road in faulty[:1]:
        tail, head = (f"{nodes[node]!r:.60}" for node in steps[road])
        raise InputError(
            f"the road from {tail} to {head} has the length {spelled(float(lengths[road]))}; a "
            "length must be a number that is not negative, or infinite if the road is closed"
        )
    is_open = (steps[:, 0] != steps[:, 1]) & (lengths != np.inf)
    return steps[is_open], _summable(lengths[is_open])


def _summable(lengths: NDArray[Any]) -> Matrix:
    whole = all(map(is_whole, lengths)) if lengths.dtype == object else lengths.dtype.kind in "iu"
    most = _LARGEST_WHOLE_SUM if whole else limits.LARGEST_DISTANCE
    with np.errstate(over="ignore"):
        floats = lengths.astype(np.float64) + 0.0  # That makes 0 of minus 0.
        if not floats.sum() < most:
            raise InputError(f"the lengths of the roads must add up to less than {most:.3g}")
    return lengths.astype(np.int64) if whole else floats


def serves_both_ways(listed: int, with_a_way_back: int) -> bool | None:
    """For a list of so many distinct steps, which does not say itself. `None` if that is unclear.

    A list of one-way steps gives most roads twice, since most serve both ways. Any other list has
    no reason to give a way back.
    """
    if 2 * with_a_way_back >= listed:
        return False
    return None if with_a_way_back else True
