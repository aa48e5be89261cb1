"""The tuning values of the narrow methods that tests and ablations change."""

from dataclasses import dataclass


@dataclass(frozen=True)
class NarrowSettings:
    narrow_share: float = 1
    """Of the other work so far, and of what an ordinary input takes. 0 turns the methods off."""
    most_needed: int = 12
    """Pairs for each point, in a closed walk. With more, no graph is narrow."""
    strip_zigzag: float = 1.1
    """Times the length of a line: that of a path along its points. The LP is quick beyond that."""
    strip_room: int = 64
    """In states, of the first sweep along a strip."""
    pilot_room: int = 256
    """In states, for trying an order of the points."""
