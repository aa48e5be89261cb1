"""What `verify` returns."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..result import relative_gap
from ..support.arrays import Integers


@dataclass(frozen=True, eq=False)
class Verdict:
    """What a certificate proves. As a condition, it is true just if `valid` is.

    Attributes:
        optimal: Whether it has a tour and proves it shortest, for exactly the question asked. The
            tolerance is that of the status `optimal`.
        as_asked: Whether it is valid, and its own question is exactly the one asked. Otherwise its
            bound and gap say nothing about that.
        valid: Whether it proves what it claims, about its own question. That may be very little.
        reason: Why it was rejected, or `None`. A rejected one proves nothing.
        length: Of its `tour`, measured anew. Infinite if it has none.
        lower_bound: No tour that meets the conditions is shorter. Infinite if there is none.
        conditions: What the certificate's own question adds to the problem: a `path` as its start
            and end, `fixed_edges` and `forbidden_edges`; and for bare points, another `metric`.
    """

    valid: bool
    reason: str | None = None
    length: float = math.inf
    lower_bound: float = -math.inf
    conditions: dict[str, Any] = field(default_factory=dict)
    tour: Integers = field(default_factory=lambda: np.empty(0, np.int64), repr=False)
    as_asked: bool = False
    optimal: bool = False

    @property
    def gap(self) -> float:
        """As `Result.gap`. For an optimum in true lengths, the tolerance that has been proved."""
        return relative_gap(self.length, self.lower_bound)

    def __bool__(self) -> bool:
        return self.valid
