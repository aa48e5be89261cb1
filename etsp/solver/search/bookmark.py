"""Where the default method stands, as plain data from which another run can go on."""

from collections.abc import Collection
from dataclasses import dataclass, field

from ...support.arrays import Floats
from ..run.notes import Notes
from .branching import Branch


@dataclass(frozen=True)
class InOpening:
    potentials: Floats
    notes: Notes


@dataclass(frozen=True)
class InProof:
    branches: Collection[Branch]
    """Between them they hold a shortest tour, if one is within the run's target. Before the
    first branching, the only one is the root."""
    pruning: str
    """The fingerprint of the rules that have thinned them."""


@dataclass
class Bookmark:
    """The place is valid at every moment, since an exception can come at any."""

    place: InOpening | InProof | None = None
    counts: dict[str, int] = field(default_factory=dict)
    """The statistics of the earlier runs."""
    taken_up: bool = False
    """Whether this run has worked on from the place, and so applied its own target to it."""
