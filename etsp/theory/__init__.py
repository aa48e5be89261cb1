"""The parts of the paper, for research and teaching.

The numbers are those of de Berg, Bodlaender, Kisfaludi-Bak and Kolay, "An ETH-Tight Exact Algorithm
for Euclidean TSP". Points are n-by-d array-likes. A matching is a list of pairs of indices.
"""

from ..solver.separators.cube import Separator
from .covers import PathCover, path_cover, representative_set
from .grids import grid_instance, hamiltonian_cycle
from .matchings import fits, reduce
from .separators import (
    candidate_sets,
    has_packing_property,
    is_almost_euclidean,
    separator,
)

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
