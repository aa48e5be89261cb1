"""The files that a command writes. `-` is standard output."""

import os
from collections.abc import Callable, Mapping

from ..errors import InputError
from ..io.atomic import check_destination, is_same_file, write_atomically
from .console import put, say, say_aside
from .signals import signals

STANDARD_OUTPUT = "-"


def check_destinations(paths: Mapping[str, str | None], *sources: str | None) -> None:
    """By their flags. Raise now what writing would raise after a long solve, or would destroy."""
    flags: dict[str, str] = {}
    for flag, path in paths.items():
        if path == STANDARD_OUTPUT and flag != "-o":
            raise InputError(f"{flag} needs a file, and cannot be standard output")
        if path is None or path == STANDARD_OUTPUT:
            continue
        if not _is_standard_output(path):
            check_destination(path, *sources)
        elif flag != "-o":
            raise InputError(f"{flag} {path} is where standard output goes")
        other = flags.setdefault(os.path.normcase(os.path.realpath(path)), flag)
        if other != flag:
            raise InputError(f"{other} and {flag} are both {path}; one would replace the other")


def _is_standard_output(path: str) -> bool:
    """As `/dev/stdout` may be. Replacing that file would lose what else is written to it."""
    return is_same_file(path, 1)


def teller_beside(output: str | None) -> Callable[[str], None]:
    """For the lines of a report, which make way if the output goes to standard output."""
    return say_aside if output == STANDARD_OUTPUT else say


def deliver(path: str, data: bytes) -> None:
    if path == STANDARD_OUTPUT or _is_standard_output(path):
        signals.defer(False)
        put(data)
    else:
        write_atomically(path, data)
