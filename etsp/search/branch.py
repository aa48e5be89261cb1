"""A subproblem that waits to be solved, as plain data that any thread or process can take."""

from dataclasses import dataclass

from ..support.arrays import Indices, Mask, States
from ..tables.forecast import Forecast


@dataclass(frozen=True)
class Snapshot:
    """A relaxation's edges, LP columns, cuts and basis."""

    ends: Indices
    states: States
    columns: Indices
    records: Indices
    basis: tuple[Mask, Mask]
    edge: float

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in (self.ends, self.states, self.columns, self.records))


@dataclass(frozen=True)
class Branch:
    """The tours on a snapshot's edges that use one more edge, or that do not."""

    snapshot: Snapshot
    edge: int
    state: int
    bound: int
    estimate: float
    """Of the LP's value once that is decided."""
    depth: int
    forecast: Forecast
