"""What a set of duals proves. csrc/bound/bound.h has the arithmetic."""

from dataclasses import dataclass

import numpy as np

from ..._core.bound import Duals
from ...support.arrays import Integers
from ..cuts.records import KIND_CODES, NESTED
from ..run.proof import records
from ..run.proof.log import Steps
from ..run.state import Run


@dataclass
class DualBound:
    """Integer duals, and what they prove for the tours on a relaxation's edges.

    Its numbers are in fine units, of which a cost has 2^shift.
    """

    run: Run
    duals: Duals
    shift: int
    edge: float
    """The size of a typical edge."""
    reduced: Integers
    bound: int
    steps: Steps = ()
    """These duals in the proof, once `write` has been called."""

    def write(self, pair_work: int | None = None) -> None:
        """While the cuts are those of the duals. Duals that end a proof at once may pay only for
        the work that pricing all pairs has taken."""
        self.steps = self.run.proof.step(lambda: self._record(pair_work))

    def _record(self, pair_work: int | None) -> records.Record:
        numbers, potentials, order, kinds, prices, *parts, children = self.duals.in_spans()
        # The certificate's rows are half the LP's, but for those of nested cuts.
        prices = np.where(kinds % KIND_CODES == NESTED, prices, 2 * prices)
        arrays = numbers, potentials, order, kinds, prices, *parts
        if len(children):
            return records.nested_duals((*arrays, children), len(self.reduced))
        return records.duals(arrays, pair_work)

    @property
    def budget(self) -> int:
        """The slack that a tour within the target can have. The core takes 2^62 as unlimited."""
        return max(-1, min((self.run.best.target << self.shift) - self.bound, 2**62))

    @property
    def gap(self) -> float:
        """The budget in typical edges."""
        return self.budget / self.edge

    @property
    def in_costs(self) -> int:
        return self.whole(self.bound)

    def whole(self, fine: int) -> int:
        """A lower bound in fine units, as one in costs."""
        return -(-fine >> self.shift)
