"""The settings of the work by regions, and what it has learned about its own pace."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RegionSettings:
    fewest_by_regions: int = 20_000
    """Points. With fewer, the ordinary loop may well find a proof, if it has the time."""
    cut_points: int = 5000
    """Of a region with an LP. It stays in the cache, and most cuts lie within it."""
    regional_rounds: int = 12
    """In a pass. With fewer, joining takes too much of the time."""
    bred_points: int = 20_000
    """Of a region with a population. Smaller ones are quicker, but lose more at their borders."""
    most_bred_whole: int = 10**7
    """Members times points. A population of the whole finds more than those of regions do in the
    same time, but it is one long step for one worker."""
    widest_handed_gap: float = 20
    """In typical edges. With a wider gap, the ordinary loop would list too many pairs."""


@dataclass
class RegionNotes:
    rounds: int = 0
    """Of cuts, in each region so far."""
    effort: int = 1
    round_work: float = 0.0
    """Of one round in all the regions."""
    bound_work: float = 0.0
    members: float = 0.0
    """Of the next populations."""
    member_work: float = 0.0
    """For each point."""
    tour_work: float = 0.0
    share: float = 0.0
    """Of the work on tours, for the bound."""
