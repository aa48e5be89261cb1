"""What every command shares: one-line errors and warnings, and the exit codes."""

import argparse
import contextlib
import io
import os
import sys
import warnings
from collections.abc import Callable
from typing import NoReturn

from ..errors import InputError, InputWarning

SUCCESS, NO_TOUR, BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 0, 1, 2, 130, 141


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def printable(text: object) -> str:
    """On one line, and with nothing from a file that could steer the terminal."""
    return "".join(c if c.isprintable() else " " for c in str(text))


def complain(kind: str, message: object) -> None:
    print(f"etsp: {kind}: {printable(message)}", file=sys.stderr)


def describe(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) or (
        "out of memory" if isinstance(error, MemoryError) else type(error).__name__
    )


def run_command(command: Callable[[], int]) -> int:
    """Run a command so that no expected failure shows a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        try:
            code = command()
            sys.stdout.flush()
        except BrokenPipeError:
            with contextlib.suppress(OSError):  # Python would complain again when it exits.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return CLOSED_PIPE
        except (InputError, OSError, MemoryError, ImportError) as error:
            complain("error", describe(error))
            return BAD_INPUT
        except KeyboardInterrupt:
            return INTERRUPTED
    return code
