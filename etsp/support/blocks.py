"""Going through a large matrix some rows at a time.

Temporary arrays then stay in the cache, and a deadline is noticed between two blocks.
"""

from collections.abc import Callable, Iterator

Check = Callable[[], object]
"""Raises if it is time to stop."""
Pause = Callable[[], object]
"""A technique calls it between its steps, where a run can be saved."""

_ENTRIES = 250_000
"""In a block: a few milliseconds of work."""


def never() -> None:
    pass


def blocks(size: int, check: Check = never) -> Iterator[slice]:
    rows = _ENTRIES // max(size, 1) + 1
    for begin in range(0, size, rows):
        check()
        yield slice(begin, min(begin + rows, size))
