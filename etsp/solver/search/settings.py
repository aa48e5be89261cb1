"""The settings of the default method. None of them affects whether a proof is valid.

A tuning value lives beside its technique. It is a constant there, or, if a test or an ablation
changes it, a field of that technique's settings. This class only gathers those fields.
"""

from dataclasses import dataclass, replace

from ..bound.cutting import CuttingSettings
from ..bound.elimination import EliminationSettings
from ..bound.relaxation import LpSettings
from ..tables.schedule import ScheduleSettings
from ..tours.guided import GuidedTourSettings
from .choosing import ChoosingSettings
from .opening import OpeningSettings
from .small import SmallSettings


@dataclass(frozen=True)
class Settings(
    OpeningSettings,
    LpSettings,
    CuttingSettings,
    GuidedTourSettings,
    SmallSettings,
    ScheduleSettings,
    EliminationSettings,
    ChoosingSettings,
):
    def for_a_certificate(self) -> "Settings":
        """Without the rules that it cannot state. The checker's states take more memory."""
        return replace(
            self,
            exchange_pruning=False,
            reduce_ends=0,
            most_states=min(self.most_states, self.most_certified_states),
        )

    def for_doubled_points(self) -> "Settings":
        """An exchange that reverses a path is not allowed there, so elimination finds little."""
        return replace(
            self,
            elimination_depth=0,
            most_effort=self.most_effort_if_doubled,
            work_per_state=self.work_per_state_if_doubled,
            tour_share=self.tour_share * self.tour_factor_if_doubled,
            kick_members=self.kick_members_if_doubled,
        )
