"""What a solve keeps of its work, on request, for pictures."""

from dataclasses import dataclass, field

from ..result import Progress
from ..support.arrays import Indices


@dataclass
class Trace:
    """Points are numbered as in the problem. The hub of an open path is -1."""

    edges: Indices | None = None
    """Those that survived thinning at the root."""
    hierarchy: tuple[Indices, Indices] | None = None
    """The edges of the root's last run of the tables, and the children of its joins."""
    history: list[Progress] = field(default_factory=list)
