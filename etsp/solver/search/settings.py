"""The settings of the default method. None of them affects whether a proof is valid.

A tuning value lives beside its technique. It is a constant there, or, if a test or an ablation
changes it, a field of that technique's settings. This class only holds those side by side.
"""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..bound.cutting import CuttingSettings
from ..bound.elimination import EliminationSettings
from ..bound.program import LpSettings
from ..cuts.separation import SeparationSettings
from ..narrow.settings import NarrowSettings
from ..regions.settings import RegionSettings
from ..tables.settings import TableSettings
from ..tours.first import FirstTourSettings
from ..tours.guided import GuidedTourSettings
from .choosing import ChoosingSettings
from .opening import OpeningSettings
from .small import SmallSettings

_DIRECTED_REACH = 1.6
"""As `planar_reach`, for doubled points."""


@dataclass(frozen=True)
class Settings:
    small: SmallSettings = field(default_factory=SmallSettings)
    narrow: NarrowSettings = field(default_factory=NarrowSettings)
    first_tour: FirstTourSettings = field(default_factory=FirstTourSettings)
    opening: OpeningSettings = field(default_factory=OpeningSettings)
    regions: RegionSettings = field(default_factory=RegionSettings)
    lp: LpSettings = field(default_factory=LpSettings)
    cutting: CuttingSettings = field(default_factory=CuttingSettings)
    separation: SeparationSettings = field(default_factory=SeparationSettings)
    tours: GuidedTourSettings = field(default_factory=GuidedTourSettings)
    elimination: EliminationSettings = field(default_factory=EliminationSettings)
    tables: TableSettings = field(default_factory=TableSettings)
    choosing: ChoosingSettings = field(default_factory=ChoosingSettings)

    def changed(self, **values: Any) -> "Settings":
        """Each value goes to the one technique that has a setting of its name."""
        parts = {}
        for technique, part in vars(self).items():
            own = {one.name: values.pop(one.name) for one in fields(part) if one.name in values}
            parts[technique] = replace(part, **own) if own else part
        if values:
            raise TypeError(f"there is no setting {', '.join(values)}")
        return Settings(**parts)

    def for_a_certificate(self) -> "Settings":
        """Without the rules that it cannot state. The checker's states take more memory."""
        most_states = min(self.tables.most_states, 300_000)
        return self.changed(
            exchange_pruning=False, reduce_ends=0, lookahead_from=0, most_states=most_states
        )

    def for_doubled_points(self, eliminates: bool) -> "Settings":
        """An exchange that reverses a path is not allowed there. Edge elimination finds next to
        nothing unless it knows the stops."""
        return self.changed(
            # A tour has few ways to pass a region, so the tables search far more slack.
            planar_reach=max(self.tables.planar_reach, _DIRECTED_REACH),
            spatial_reach=max(self.tables.spatial_reach, _DIRECTED_REACH),
            least_decay=10,
            most_pilots=6,  # Widths say little of the work there.
            elimination_depth=self.elimination.elimination_depth if eliminates else 0,
            most_edges=32,  # Only ties leave more, and few of those go.
            edge_gain=0.1,  # Those that go have too much slack to be in many states.
            tour_share=3 * self.tours.tour_share,  # The gap is wider, so more depends on the tour.
            last_share=0.05,
            blended_members=4,  # Few local moves keep the direction, so blending gains little.
            saved_share=0.6,
            most_effort=2,  # More finds few cuts.
            work_per_state=150,  # Ties would make joins run on.
        )
