"""The families of cuts, as csrc/cuts/families.h describes them, and one search by one of them."""

from dataclasses import dataclass
from typing import NamedTuple

from ..._core.cuts import Cuts, families, find_cuts, is_due
from ..._core.support import Graph
from ...support.arrays import Floats, Indices


class Family(NamedTuple):
    number: int
    name: str
    quick: bool
    regional: bool
    first_round: int
    period: int
    share: float
    share_if_suited: float

    def is_due(self, round_number: int) -> bool:
        return is_due(round_number, self.first_round, self.period)


FAMILIES = tuple(Family(*row) for row in families())


class Found(NamedTuple):
    records: Indices
    cuts: int
    suited: bool
    work: int


@dataclass(frozen=True)
class Search:
    family: Family
    values: Floats
    effort: int
    most: int
    window: int
    has_outside: bool

    def carry_out(self, graph: Graph, known: Cuts, positions: Floats) -> Found:
        work = graph.context.work
        records, cuts, suited = find_cuts(
            self.family.number,
            graph,
            self.values,
            known,
            positions,
            effort=self.effort,
            most=self.most,
            window=self.window,
            has_outside=self.has_outside,
        )
        return Found(records, cuts, suited, graph.context.work - work)
