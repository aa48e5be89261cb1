"""The parts of the paper, for research and teaching.

The numbers are those of de Berg, Bodlaender, Kisfaludi-Bak and Kolay, "An ETH-Tight Exact Algorithm
for Euclidean TSP". Points are n-by-d array-likes. A matching is a list of pairs of indices.
"""

from ._theory.grids import grid_instance, hamiltonian_cycle
from ._theory.matchings import fits, reduce
from ._theory.path_cover import PathCover, path_cover, representative_set
from ._theory.separators import (
    candidate_sets,
    has_packing_property,
    is_almost_euclidean,
    separator,
)
from .separators.cube import Separator

__all__ = [
    "PathCover",
    "Separator",
    "candidate_sets",
    "fits",
    "grid_instance",
    "hamiltonian_cycle",
    "has_packing_property",
    "is_almost_euclidean",
    "path_cover",
    "reduce",
    "representative_set",
    "separator",
]
