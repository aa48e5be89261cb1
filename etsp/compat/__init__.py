"""For programs that were written for other solvers."""

from ._networkx import networkx_method
from ._pyconcorde import ComputedTour, TSPSolver

__all__ = ["ComputedTour", "TSPSolver", "networkx_method"]
