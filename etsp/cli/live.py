"""A line on the terminal that shows how far a long solve is."""

import math
import os
import shutil
import sys
import time

from ..result import Progress
from .console import say_aside

_DELAY = 0.5
_SECONDS_BETWEEN_UPDATES = 0.1


class LiveLine:
    """A context manager that wipes the line when it is left. It is silent off a terminal."""

    def __init__(self, quiet: bool) -> None:
        self.shown = not quiet and sys.stderr is not None and sys.stderr.isatty()
        self._colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM", "dumb") != "dumb"
        self._next = time.monotonic() + _DELAY
        self._width = 0

    def __enter__(self) -> "LiveLine":
        return self

    def __exit__(self, *_: object) -> None:
        self.wipe()

    def wipe(self) -> None:
        if self._width:
            say_aside("\r" + " " * self._width, end="\r")
        self._width = 0

    def report(self, progress: Progress) -> None:
        gap = f"{progress.gap:.3%}" if math.isfinite(progress.gap) else "-"
        numbers = f"best {progress.length:.10g}  bound {progress.lower_bound:.10g}"
        self.show(f"{progress.phase:<10}", f"{numbers}  gap {gap}  {progress.seconds:.1f} s")

    def show(self, heading: str, text: str) -> None:
        if not self.shown or time.monotonic() < self._next:
            return
        self._next = time.monotonic() + _SECONDS_BETWEEN_UPDATES
        line = f"{heading} {text}"[: shutil.get_terminal_size().columns - 1].ljust(self._width)
        self._width = len(line)
        if self._colour:
            line = f"\x1b[36m{line[: len(heading)]}\x1b[0m{line[len(heading) :]}"
        say_aside("\r" + line, end="")
