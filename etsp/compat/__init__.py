"""For programs that were written for other solvers."""

from .networkx import networkx_method
from .pyconcorde import ComputedTour, TSPSolver

__all__ = ["ComputedTour", "TSPSolver", "networkx_method"]
