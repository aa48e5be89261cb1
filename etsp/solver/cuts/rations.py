"""The families that are too slow for every round. Each earns a share of the others' work."""

from dataclasses import dataclass

from .families import Family, Found


@dataclass
class Ration:
    credit: float = 0.0
    """The family has its turn while this is above 0."""
    suited: bool = False
    """Whether the last support was of the kind that it does best on."""

    def earn(self, family: Family, work: int, effort: int) -> None:
        """`work` is that of the unrationed families. Its own grows as `effort` squared."""
        self.credit += work * (family.share_if_suited if self.suited else family.share) * effort**2

    def spend(self, found: Found) -> None:
        self.credit -= found.work
        self.suited = found.suited
