"""For programs that were written for other solvers."""

from .concorde import Concorde, ConcordeError, Problem, Solution
from .networkx import networkx_method
from .tsp_solver import ComputedTour, TSPSolver

__all__ = [
    "ComputedTour",
    "Concorde",
    "ConcordeError",
    "Problem",
    "Solution",
    "TSPSolver",
    "networkx_method",
]
