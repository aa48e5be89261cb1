"""Predicting what a run of the tables will cost."""

import math
from dataclasses import dataclass, replace

from .settings import TableSettings

_GROWTH = 4.2
"""The largest table grows about as this power of the slack searched."""
_WORK_PER_POINT = 40_000
"""Of planning and running tables that stay small."""
_WORK_PER_STATE = 500
"""Of a large table: making it, and joining it."""
_PRIOR_STATES = 3000
_PRIOR_POINTS = 500
"""The tables and the input at which the settings give the reach."""
_TELLING_WORK = 4
"""Times the work of small tables. From here on most of a run's work is on large ones."""
_HIGHEST_PRICE = 8
"""Only ties make states dearer, and a smaller gap mostly ends that."""
_REACH_DECAY = 0.4
"""The reach falls as this power of the size, since more points make longer separators."""


@dataclass(frozen=True)
class Forecast:
    """On `size` points, tables of `states` states search a slack of `reach` typical edges."""

    size: int
    states: float
    reach: float
    measured: bool = True
    price: float = 1.0
    """Of a state, as a multiple of the usual work."""

    @classmethod
    def prior(cls, size: int, dimension: int, settings: TableSettings) -> "Forecast":
        reach = settings.planar_reach if dimension <= 2 else settings.spatial_reach
        return cls(size, _PRIOR_STATES, reach * (_PRIOR_POINTS / size) ** _REACH_DECAY, False)

    def states_for(self, slack: float) -> float:
        return float(self.states * (max(slack, 0) / max(self.reach, 1e-12)) ** _GROWTH)

    def reach_of(self, states: float) -> float:
        return float(self.reach * (states / self.states) ** (1 / _GROWTH))

    def state_work(self, states: float) -> float:
        """The work beyond that of small tables. A few tables in each hundred points are large."""
        return self.price * _WORK_PER_STATE * states * (4 + self.size / 50)

    def priced_by(self, states: int, work: float) -> "Forecast":
        """Half-way to what a run with so large a table took, if that was not a small one."""
        if states < _PRIOR_STATES / 2 or work < _TELLING_WORK * self.base_work:
            return self
        surprise = (work - self.base_work) / self.state_work(states)
        return replace(self, price=min(self.price * math.sqrt(surprise), _HIGHEST_PRICE))

    def work_for(self, slack: float) -> float:
        return self.state_work(self.states_for(slack))

    def states_within(self, work: float) -> float:
        return work / self.state_work(1)

    @property
    def base_work(self) -> float:
        return _WORK_PER_POINT * self.size
