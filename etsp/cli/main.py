"""The entry point."""

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from types import ModuleType

from .._version import __version__
from ..support.loading import promise_no_fork
from .console import Parser, run_command

_COMMANDS = {
    "solve": "Find a shortest tour, and prove it.",
    "check": "Validate a tour and print its length.",
    "verify": "Check a certificate, without trusting the solver.",
    "bench": "Time etsp on instances, beside other solvers.",
    "generate": "Write a seeded instance.",
}
"""Each is a module of this folder, and only the one that is asked for is loaded."""
_EXIT_CODES = """exit codes:
  0    there is a tour; its status says whether it is proved optimal
  1    there is none: infeasible, none below the cutoff, or none found in time; or a check failed
  2    bad input or usage
  130  interrupted by Ctrl-C, after the best tour and any other files were saved;
       143 for SIGTERM, 129 for SIGHUP, and 149 for Ctrl-Break on Windows
  141  standard output was closed"""


def _load(command: str, own_process: bool) -> ModuleType:
    """Loading is most of a small solve, so a process of our own is spared what it can be."""
    if not own_process or "numpy" in sys.modules:
        return importlib.import_module(f".{command}", __package__)
    # NumPy would start a thread for each core, and etsp has no use for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules stay to the end, so the collector need not search them, now or at the exit.
    gc.disable()
    try:
        return importlib.import_module(f".{command}", __package__)
    finally:
        gc.freeze()
        gc.enable()


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        promise_no_fork()
    parser = Parser(
        prog="etsp",
        description="An exact solver for the Euclidean travelling salesman problem.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"etsp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    words = sys.argv[1:] if arguments is None else arguments
    chosen = next((word for word in words if not word.startswith("-")), None)

    def dispatch() -> int:
        for name, summary in _COMMANDS.items():
            command = commands.add_parser(
                name,
                help=summary,
                description=summary,
                epilog=_EXIT_CODES if name == "solve" else None,
                formatter_class=argparse.RawDescriptionHelpFormatter,
            )
            if name == chosen:
                module = _load(name, own_process=arguments is None)
                module.add_arguments(command)
                command.set_defaults(run=module.run)
        options = parser.parse_args(arguments)
        return int(options.run(options))

    return run_command(dispatch, own_process=arguments is None)
