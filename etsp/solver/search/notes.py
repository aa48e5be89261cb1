"""What the techniques have learned about their own pace, so that a resumed run need not learn it
again. No proof depends on a note."""

from dataclasses import dataclass, field

from ..bound.cutting import CuttingNotes
from ..bound.elimination import EliminationNotes
from ..bound.held_karp import AscentNotes
from ..bound.passes import Pass
from ..cuts.separation import SeparationNotes
from ..regions.settings import RegionNotes
from ..tables.schedule import TableNotes
from ..tours.guided import TourNotes


@dataclass
class StepNotes:
    step: int = 0
    tries: int = 0
    """How many runs have begun with that step of the loop, and been cut off in it."""


@dataclass
class LoopNotes:
    position: StepNotes = field(default_factory=StepNotes)
    last_pass: Pass = field(default_factory=Pass)
    cutting: CuttingNotes = field(default_factory=CuttingNotes)
    separation: SeparationNotes = field(default_factory=SeparationNotes)
    tours: TourNotes = field(default_factory=TourNotes)
    elimination: EliminationNotes = field(default_factory=EliminationNotes)
    tables: TableNotes = field(default_factory=TableNotes)


@dataclass
class BreedingNotes:
    members: float = 0.0
    """Of the next population."""
    each: float = 0.0
    """The work of a member."""
    spent: int = 0
    ended: bool = False


@dataclass
class AscentPlanNotes:
    steps: int = -1
    """Of the longest ascent so far."""
    share: float = 0.0
    """Of the work on tours."""
    credit: float = 0.0


@dataclass
class OpeningNotes:
    breeding: BreedingNotes = field(default_factory=BreedingNotes)
    ascents: AscentPlanNotes = field(default_factory=AscentPlanNotes)
    held_karp: AscentNotes = field(default_factory=AscentNotes)
    regions: RegionNotes = field(default_factory=RegionNotes)
