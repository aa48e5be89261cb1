"""Euclidean Path Cover, by the recursion of Algorithm 1.

A subproblem (P, B) is the bytes of each point's demand: 1 in B, 2 in the rest of P, 0 elsewhere.

Why pruning loses nothing: call a solution of the whole problem *best* if it is within the limit,
and lightest among those that fit some completing matching. Its edges are admissible, since an
exchange on the completed cycle would give a lighter fit. So its crossing edges are a candidate set,
and no lower bound rules its parts out. Reduce may swap a part for one as light that fits the same
rest, and that gives a best solution again.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..._core.instance import Costs
from ..._core.recursive import UNLIMITED, Cover
from ..._core.support import Context
from ..._core.tables import REDUCE_FILL, reduce
from ...support.arrays import Floats, Indices, Integers
from .splitting import SplitSettings, Splitter

Entry: TypeAlias = tuple[int, bytes, tuple[int, ...], Any, Any]
"""A weight, a packed matching, the crossing segments, and the entries inside and outside."""
Table: TypeAlias = list[Entry]
"""A representative set, lightest first."""
_Request: TypeAlias = tuple[bytes, int, Integers, bool]

COUNTS = (
    "depth",
    "subproblems",
    "candidate_sets",
    "largest_candidate_set",
    "table_states",
    "largest_table",
    "removed_by_reduce",
    "balanced_on_boundary",
    "smallest_cubes",
)
_NOTHING: Table = [(0, b"", (), None, None)]
_BYTES_PER_ENTRY = 300
_BYTES_PER_CANDIDATE = 400
_BYTES_PER_END = 40
_BYTES_PER_CALL = 2000
"""About what they take as Python objects, which the core does not count."""


@dataclass(frozen=True)
class Settings(SplitSettings):
    bounds: bool = True
    """Without them this is the bare recursion, with only the packing property and Reduce."""
    first_steps: int = 600
    """Of the subgradient method, on the whole problem. Every subproblem starts from the result."""
    steps: int = 25
    """The same for each subproblem. Few, since it starts from its caller's potentials."""
    most_calls: int = 12
    """For which a subproblem is solved only as far as its caller needs. Each starts afresh."""
    breadth: int = 8
    """The edges at a point that the search for a first tour may add. 0 turns it off."""


class Recursion:
    """Solves subproblems of one problem, and remembers them.

    Args:
        weights: Of all pairs; `UNLIMITED` for a pair that may not be used.
        whole: The demands of the whole problem.
        stats: Has the `COUNTS`, which are added to.
    """

    def __init__(
        self,
        context: Context,
        costs: Costs,
        weights: Integers,
        positions: Floats,
        whole: bytes,
        settings: Settings,
        stats: dict[str, Any],
    ) -> None:
        self._context, self._settings, self._stats = context, settings, stats
        self._weights, self._whole = weights, whole
        heaviest = int(np.abs(weights[weights < UNLIMITED]).max(initial=0))
        self._cover = Cover(costs, weights, heaviest)
        self._potentials = np.zeros(len(whole), dtype=np.int64)
        self._limit = UNLIMITED
        self._tables: dict[bytes, tuple[int, Table]] = {}
        self._calls: dict[bytes, int] = {}
        self._splitter = Splitter(context, positions, settings, stats)
        self._bytes = 3 * weights.nbytes  # With the costs and the slacks.

    def lower_bound(self, limit: int) -> int:
        """A bound on the whole problem. `limit` is a guess at its optimum, to guide the steps."""
        steps = self._settings.first_steps
        return self._cover.bound(self._whole, self._potentials, steps, limit, False)

    def solve(self, limit: int = UNLIMITED) -> Table:
        """A set that represents the solutions of the whole problem that weigh at most `limit`."""
        self._limit = limit if self._settings.bounds else UNLIMITED
        self._tables.clear()
        self._calls.clear()
        # The recursion is as deep as there are points in high dimensions, so it has its own stack.
        stack = [self._represent(self._whole, self._limit, self._potentials, False)]
        answer: Any = None
        while True:
            try:
                stack.append(self._represent(*stack[-1].send(answer)))
                answer = None
                self._stats["depth"] = max(self._stats["depth"], len(stack) - 1)
            except StopIteration as finished:
                stack.pop()
                answer = finished.value
                if not stack:
                    return [entry for entry in answer if entry[0] <= limit]

    def _represent(
        self, demand: bytes, limit: int, potentials: Integers, parent_balanced_boundary: bool
    ) -> Generator[_Request, Table, Table]:
        """Algorithm 1. It yields its recursive calls."""
        count = len(demand) - demand.count(0)
        if count <= 1 or 1 not in demand:
            return [] if count else _NOTHING
        known = self._tables.get(demand)
        if known is not None and known[0] >= limit:
            return known[1]
        self._stats["subproblems"] += 1
        budget, valid_to = UNLIMITED, limit
        if self._limit < UNLIMITED:
            potentials = potentials.copy()
            # After a few calls it takes the highest limit that any caller can need, so that it is
            # never solved again.
            self._calls[demand] = calls = self._calls.get(demand, 0) + 1
            if calls > self._settings.most_calls:
                limit, valid_to = self._highest_limit(demand), UNLIMITED
            bound = self._cover.bound(demand, potentials, self._settings.steps, limit, True)
            budget = limit - bound
            if budget < 0:
                return self._remember(demand, max(valid_to, bound - 1), [])
        best: dict[bytes, Entry] = {}
        inside, balances_boundary = self._splitter.split(demand, parent_balanced_boundary)
        room = max(self._bytes_left, 0)
        most, most_ends = min(room // _BYTES_PER_CANDIDATE, 2**30), room // _BYTES_PER_END
        candidates = self._cover.candidates(
            demand, inside, potentials, limit, budget, True, most, most_ends
        )
        held = _BYTES_PER_CALL + potentials.nbytes + 8 * len(demand)
        held += sum(_BYTES_PER_CANDIDATE + _BYTES_PER_END * len(found[3]) for found in candidates)
        self._hold(held)
        self._stats["candidate_sets"] += len(candidates)
        candidates.sort(key=lambda candidate: sum(candidate[:3]))
        demands = np.frombuffer(demand, dtype=np.uint8)
        sides = (demands * inside).tobytes(), (demands * ~inside).tobytes()
        for weight, _, bound_out, segments in candidates:
            demand_in, demand_out = _less(sides[0], segments[::2]), _less(sides[1], segments[1::2])
            limit_in = _rest(limit, weight + bound_out)
            table_in = yield demand_in, limit_in, potentials, balances_boundary
            if not table_in or weight + table_in[0][0] + bound_out > limit:
                continue
            limit_out = _rest(limit, weight + table_in[0][0])
            table_out = yield demand_out, limit_out, potentials, balances_boundary
            before, room = len(best), self._bytes_left // _BYTES_PER_ENTRY
            given = demand, demand_in, table_in, demand_out, table_out, segments, weight, limit
            self._cover.join(*given, best, before + room)
            self._hold(_BYTES_PER_ENTRY * (len(best) - before))
            self._stats["largest_candidate_set"] = max(
                self._stats["largest_candidate_set"], len(segments) // 2
            )
        self._bytes -= held + _BYTES_PER_ENTRY * len(best)
        return self._remember(
            demand, valid_to, self._reduce(sorted(best.values(), key=lambda entry: entry[:2]))
        )

    def _highest_limit(self, demand: bytes) -> int:
        """The edges outside a subproblem meet the rest of the demands, so they have a bound too."""
        rest = (np.frombuffer(self._whole, np.uint8) - np.frombuffer(demand, np.uint8)).tobytes()
        potentials, steps = self._potentials.copy(), self._settings.steps
        room = self._limit - self._cover.bound(demand, potentials, 0, UNLIMITED, False)
        return self._limit - self._cover.bound(rest, potentials, steps, room, False)

    @property
    def _bytes_left(self) -> int:
        return self._context.bytes_left - self._bytes - self._splitter.bytes

    def _hold(self, more: int) -> None:
        self._bytes += more
        if self._bytes_left < 0:
            raise MemoryError("the solver reached its memory limit")

    def _reduce(self, table: Table) -> Table:
        if len(table) < 3:
            return table
        packed = np.frombuffer(b"".join(entry[1] for entry in table), dtype=np.uint8)
        keep = reduce(self._context, packed.reshape(len(table), -1), REDUCE_FILL)
        self._stats["removed_by_reduce"] += len(table) - int(keep.sum())
        return [entry for entry, kept in zip(table, keep.tolist(), strict=True) if kept]

    def _remember(self, demand: bytes, valid_to: int, table: Table) -> Table:
        self._tables[demand] = valid_to, table
        self._stats["table_states"] += len(table)
        self._stats["largest_table"] = max(self._stats["largest_table"], len(table))
        self._hold(len(demand) + _BYTES_PER_ENTRY * (1 + len(table)))
        self._context.check()
        return table


def _less(demand: bytes, points: tuple[int, ...]) -> bytes:
    """Equation (1): each crossing segment takes one from the demand of its end."""
    left = bytearray(demand)
    for point in points:
        left[point] -= 1
    return bytes(left)


def _rest(limit: int, spent: int) -> int:
    return limit if limit == UNLIMITED else limit - spent


def edges_of(entry: Entry) -> Indices:
    """The edges of the solution that an entry stands for."""
    ends: list[int] = []
    pending = [entry]
    while pending:
        _, _, segments, inside, outside = pending.pop()
        ends.extend(segments)
        if inside is not None:
            pending += inside, outside
    return np.array(ends, dtype=np.int32).reshape(-1, 2)
