"""An exact solver for the Euclidean travelling salesman problem, in any dimension."""

from . import compat, theory
from ._version import __version__ as __version__
from .api import solve, solve_path
from .batch import solve_many
from .errors import InputError, InputWarning
from .io.reading import read, read_many
from .plotting.panels import plot
from .problem import Problem
from .result import Progress, Result, Status

__all__ = [
    "InputError",
    "InputWarning",
    "Problem",
    "Progress",
    "Result",
    "Status",
    "compat",
    "plot",
    "read",
    "read_many",
    "solve",
    "solve_many",
    "solve_path",
    "theory",
]
