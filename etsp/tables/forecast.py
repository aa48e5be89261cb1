"""Predicting what a run of the tables will cost."""

from dataclasses import dataclass

from ..search.settings import Settings

_GROWTH = 5.0
"""The largest table grows about as this power of the slack searched."""
_WORK_PER_POINT = 40_000
"""Of planning and running tables that stay small."""
_WORK_PER_STATE = 500


@dataclass(frozen=True)
class Forecast:
    """Tables of `states` states search a slack of `reach` mean edges."""

    size: int
    states: float
    reach: float

    @classmethod
    def prior(cls, size: int, dimension: int, settings: Settings) -> "Forecast":
        reach = settings.planar_reach if dimension <= 2 else settings.spatial_reach
        return cls(size, 3000, reach * (500 / size) ** settings.reach_decay)

    def states_for(self, slack: float) -> float:
        return float(self.states * (max(slack, 0) / max(self.reach, 1e-12)) ** _GROWTH)

    def reach_of(self, states: float) -> float:
        return float(self.reach * (states / self.states) ** (1 / _GROWTH))

    def state_work(self, states: float) -> float:
        """The work beyond that of small tables. A few tables in each hundred points are large."""
        return _WORK_PER_STATE * states * (4 + self.size / 50)

    def states_within(self, work: float) -> float:
        return work / self.state_work(1)

    @property
    def base_work(self) -> float:
        return _WORK_PER_POINT * self.size
