"""The entry point."""

import argparse
from collections.abc import Sequence

from .._version import __version__
from . import bench, check, generate, solve
from .console import Parser, run_command

_EXIT_CODES = """exit codes:
  0    there is a tour; its status says whether it is proved optimal
  1    there is none: infeasible, none below the cutoff, or none found in time; or a check failed
  2    bad input or usage
  130  interrupted by Ctrl-C, after the best tour was printed and saved"""


def main(arguments: Sequence[str] | None = None) -> int:
    parser = Parser(
        prog="etsp",
        description="An exact solver for the Euclidean travelling salesman problem.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"etsp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, module in (
        ("solve", solve),
        ("check", check),
        ("bench", bench),
        ("generate", generate),
    ):
        command = commands.add_parser(
            name,
            help=module.__doc__,
            description=module.__doc__,
            epilog=_EXIT_CODES if module is solve else None,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)

    def dispatch() -> int:
        options = parser.parse_args(arguments)
        return int(options.run(options))

    return run_command(dispatch)
