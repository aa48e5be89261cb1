"""What every command shares: its output, one-line errors and warnings, and the exit codes."""

import argparse
import contextlib
import errno
import os
import sys
import time
import warnings
from collections.abc import Callable
from typing import NoReturn

from ..errors import InputError, InputWarning
from ..support.text import tamed
from .signals import signals

SUCCESS, NO_TOUR, BAD_INPUT, CLOSED_PIPE = 0, 1, 2, 141
_LONGEST_LINE = 1000
"""In characters. Only a file's own text makes a longer one."""
_SECONDS_PER_TRY = 0.005
_READER_IS_GONE = errno.EBADF, errno.EINVAL if os.name == "nt" else errno.EIO
"""Besides EPIPE. EINVAL is a closed pipe on Windows, and EIO a terminal that hung up."""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def printable(text: object) -> str:
    """On one line, and with nothing from a file that could steer or flood the terminal."""
    return tamed(str(text), _LONGEST_LINE)


def put(data: str | bytes) -> None:
    """Write all of it to standard output, or raise `OSError`.

    `print` does neither if the stream is unbuffered and takes only a part, as a pipe may.
    """
    stream = sys.stdout
    if stream is None or stream.closed:
        raise BrokenPipeError
    if not hasattr(stream, "buffer"):
        stream.write(data if isinstance(data, str) else data.decode(errors="replace"))
        return
    if isinstance(data, str):
        data = data.replace("\n", os.linesep).encode(stream.encoding, "backslashreplace")
    raw, left = getattr(stream.buffer, "raw", stream.buffer), memoryview(data)
    try:
        stream.flush()
        while left:
            if (written := raw.write(left)) is None:  # It is full, and does not block.
                time.sleep(_SECONDS_PER_TRY)
            left = left[written or 0 :]
    except OSError as error:
        number = errno.EPIPE if error.errno in _READER_IS_GONE else error.errno
        raise OSError(number, error.strerror, "standard output") from None


def say(line: str) -> None:
    put(line + "\n")


def say_aside(line: str, end: str = "\n") -> None:
    """On standard error. If that is gone, the work matters more than the message."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError, ValueError):
            print(line, end=end, file=sys.stderr, flush=True)


def complain(kind: str, message: object) -> None:
    say_aside(f"etsp: {kind}: {printable(message)}")


def describe(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) or (
        "out of memory" if isinstance(error, MemoryError) else type(error).__name__
    )


def run_command(command: Callable[[], int], own_process: bool) -> int:
    """Run a command so that no expected failure shows a traceback."""
    with warnings.catch_warnings(), signals.caught(own_process):
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        try:
            return command()
        except BrokenPipeError:
            return signals.exit_code if signals.have_come() else CLOSED_PIPE
        except (InputError, OSError, MemoryError, ImportError) as error:
            complain("error", describe(error))
            return BAD_INPUT
        except KeyboardInterrupt:
            return signals.exit_code
        finally:
            _drop_what_cannot_be_written()


def _drop_what_cannot_be_written() -> None:
    """Python would try again when it exits, complain, and change the exit code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except (OSError, ValueError):
            with contextlib.suppress(OSError, ValueError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
