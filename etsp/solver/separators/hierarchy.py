"""A hierarchy of cubes and half-spaces over the edges of a thinned graph."""

from typing import NamedTuple

import numpy as np

from ..._core.separators import Planner
from ..._core.support import Graph
from ...support.arrays import Floats, Indices, Mask
from .cube import approximate_smallest_cube, share_inside

_EDGES_FOR_THEOREM_CUBE = 400
"""Smaller regions do as well with cubes around random points, which cost nothing to find."""
POLISHING_PASSES = 12
"""Of rotations over the whole tree. A pass moves a subtree by one level."""


class Plan(NamedTuple):
    children: Indices
    """Node e is edge e; node `edges + j` joins the nodes at 2j and 2j + 1."""
    estimate: float
    """Of the states that its joins make and meet, from the widths of their boundaries."""


def plan_hierarchy(
    graph: Graph,
    positions: Floats,
    uncertainty: Floats,
    random: np.random.Generator,
    *,
    leaf_size: int,
    candidates: int,
    passes: int = POLISHING_PASSES,
    annealing: int = 0,
) -> Plan:
    """Each edge's `uncertainty` is from 0, if decided, to 1. `annealing` is in work."""
    centred = positions - positions.mean(axis=0)
    centred /= max(centred.max(), -centred.min()) or 1.0
    builder = _Builder(graph, centred, uncertainty, random, leaf_size, candidates)
    return builder.build(passes, annealing)


class _Builder:
    def __init__(
        self,
        graph: Graph,
        positions: Floats,
        uncertainty: Floats,
        random: np.random.Generator,
        leaf_size: int,
        candidates: int,
    ) -> None:
        self._graph = graph
        self._positions = positions
        self._random = random
        self._leaf_size = leaf_size
        self._planner = Planner(graph, positions, uncertainty)
        self._cubes: Mask = np.arange(candidates) % 4 == 3

    def build(self, passes: int, annealing: int) -> Plan:
        self._node(0, len(self._graph.ends))
        return Plan(*self._planner.finish(passes, annealing))

    def _node(self, begin: int, end: int) -> int:
        planner = self._planner
        if end - begin <= self._leaf_size:
            return planner.leaf(begin, end)
        vectors = self._families(begin, end)
        best = planner.score(begin, end, vectors, self._cubes).argmin()
        middle = planner.separate(begin, end, vectors[best], self._cubes[best])
        return planner.join(self._node(begin, middle), self._node(middle, end))

    def _families(self, begin: int, end: int) -> Floats:
        """A normal for each family of half-spaces, and a centre for each family of cubes."""
        dimension = self._positions.shape[1]
        vectors = self._random.standard_normal((len(self._cubes), dimension))
        cubes = len(self._cubes) // 4
        if cubes:
            points = self._graph.ends[self._planner.edges(begin, end), 0]
            picked = (self._random.random(cubes) * len(points)).astype(np.intp)
            vectors[3::4] = self._positions[points[picked]]
            if end - begin >= _EDGES_FOR_THEOREM_CUBE:
                # Sweeping the radius covers every scaling that Theorem 1 chooses among.
                inside = share_inside(len(points), dimension)
                vectors[3] = approximate_smallest_cube(
                    self._positions, points, inside, self._random
                )
        return vectors
