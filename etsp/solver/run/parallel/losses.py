"""Telling the caller why an executor does not do its tasks."""

import sys
import warnings
from concurrent.futures import BrokenExecutor

from ...._version import __version__
from ....support.text import tamed

_MAIN_GUARD = 'put the script\'s own work under `if __name__ == "__main__":`'
_LONGEST_CAUSE = 300


def refuse_in_a_starting_worker() -> None:
    """A pool's new process imports the script. Without the guard, that would run it all again."""
    process = sys.modules.get("multiprocessing.process")
    if process is not None and getattr(process.current_process(), "_inheriting", False):
        raise RuntimeError(
            f"etsp got an executor while a new process was importing the script; {_MAIN_GUARD}"
        )


def warn_of_loss(error: BaseException) -> None:
    chain = [error, *filter(None, [error.__cause__ or error.__context__])]
    text = " ".join(f"{type(link).__name__}: {link}" for link in chain)
    if "No module named 'etsp" in text or "deserialization" in text:
        advice = f"Install etsp {__version__} on every worker, and on a Dask scheduler too. "
    elif isinstance(error, BrokenExecutor):
        advice = f"If its processes cannot start, {_MAIN_GUARD}. "
    else:
        advice = ""
    warn(f"a worker lost a task. {advice}The cause: {tamed(text, _LONGEST_CAUSE)}")


def warn(what: str) -> None:
    warnings.warn(f"etsp does the work in this process, since {what}", RuntimeWarning, stacklevel=2)
