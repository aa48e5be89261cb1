"""Importing a module at its first use, in a process that may fork.

A forked child has only the thread that forked. If another was importing a module just then, the
child would wait for ever to import it too. So each late import of the library stands under
`with loading():`, and a fork waits until that is left.
"""

import _thread
import importlib
import os
import sys
from contextlib import AbstractContextManager, suppress
from functools import cache

_LOADED_FOR_US = "numpy.ma", "zipfile", "encodings.cp437"
"""By `np.unique` and `np.median`, by `np.savez`, and by zipfile, each in the midst of its work."""
_MOST_SECONDS = 30
"""That a fork waits. An import that waits for the forking thread must not hang the host."""

_lock = _thread.RLock()
_may_fork = hasattr(os, "register_at_fork")


def loading() -> AbstractContextManager[object]:
    if _may_have_threads_and_fork():
        with _lock:
            _go_before_other_hooks()
            _load_ahead()
    return _lock


def promise_no_fork() -> None:
    """For a command. Some builds of Python and NumPy load `threading` in every process."""
    global _may_fork
    _may_fork = False


def _may_have_threads_and_fork() -> bool:
    """Any other process is spared the time for the precautions."""
    return _may_fork and "threading" in sys.modules


@cache
def _go_before_other_hooks() -> None:
    # Its hook takes a lock that imports need. The hook that is registered last runs first.
    importlib.import_module("logging")
    _hook_into_fork()
    # If it were loaded while a fork waits, only the second half of its hook would run.
    importlib.import_module("concurrent.futures.thread")


@cache
def _load_ahead() -> None:
    for name in _LOADED_FOR_US:
        importlib.import_module(name)


def _hook_into_fork() -> None:
    os.register_at_fork(before=_wait, after_in_parent=_go_on, after_in_child=_start_afresh)


def _wait() -> None:
    _lock.acquire(timeout=_MOST_SECONDS)


def _go_on() -> None:
    with suppress(RuntimeError):  # The wait ran out, or began before this hook was there.
        _lock.release()


def _start_afresh() -> None:
    global _lock
    _lock = _thread.RLock()


if _may_have_threads_and_fork():
    _go_before_other_hooks()
elif _may_fork:
    _hook_into_fork()
