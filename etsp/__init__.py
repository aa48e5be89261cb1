"""An exact solver for the Euclidean travelling salesman problem, in any dimension."""

import importlib
from typing import TYPE_CHECKING

from ._version import __version__ as __version__
from .errors import InputError, InputWarning
from .support.loading import loading as _loading

if TYPE_CHECKING:
    from . import compat, theory
    from .api import Solver, solve, solve_path
    from .checker.verdict import Verdict
    from .checker.wiring import verify
    from .io.reading import read, read_many
    from .plotting.panels import plot
    from .problem import Problem
    from .result import Progress, Result, Status
    from .solver.batch.many import solve_many
else:
    # Loading everything takes longer than a small solve, so each name is loaded at its first use.
    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        with _loading():
            module = importlib.import_module(f".{_HOMES[name]}", __name__)
        value = globals()[name] = module if name == _HOMES[name] else getattr(module, name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


_HOMES = {
    "Problem": "problem",
    "Progress": "result",
    "Result": "result",
    "Solver": "api",
    "Status": "result",
    "Verdict": "checker.verdict",
    "compat": "compat",
    "plot": "plotting.panels",
    "read": "io.reading",
    "read_many": "io.reading",
    "solve": "api",
    "solve_many": "solver.batch.many",
    "solve_path": "api",
    "theory": "theory",
    "verify": "checker.wiring",
}

__all__ = [
    "InputError",
    "InputWarning",
    "Problem",
    "Progress",
    "Result",
    "Solver",
    "Status",
    "Verdict",
    "compat",
    "plot",
    "read",
    "read_many",
    "solve",
    "solve_many",
    "solve_path",
    "theory",
    "verify",
]
