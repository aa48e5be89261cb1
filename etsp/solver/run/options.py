"""The checked options of a solve."""

import math
import numbers
from collections.abc import Callable
from typing import Any, NamedTuple, get_args

from ..._core.support import Context
from ...errors import InputError
from ...result import Progress
from ...support.memory import default_memory_limit
from ...validation.arguments import as_number, as_path
from ...validation.kinds import Flag, Method, Number, Whole

METHODS: tuple[str, ...] = get_args(Method)
COUNTS = (
    "edges_left",
    "edges_removed_by_bound",
    "edges_removed_by_packing",
    "cuts",
    "lp_solves",
    "lp_pivots",
    "table_runs",
    "table_states",
    "largest_table",
    "largest_separator",
    "removed_by_reduce",
    "removed_by_packing",
    "closed_by_tables",
    "tables_out_of_memory",
    "branches",
    "branches_on_sets",
    "branches_lost",
    "one_tree_branches",
    "ascent_steps",
    "populations",
    "largest_population",
    "regions_cut",
)
"""In the statistics of the default method. `one_tree_branches` is always 0."""
_MOST_WORKERS = 4096
_WHOLE = int, numbers.Integral


class Goals(NamedTuple):
    """When a run may end short of a proof, whom it tells how far it is, and who may help."""

    gap: float = 0.0
    cutoff: float = math.inf
    progress: Callable[[Progress], object] | None = None
    trace: bool = False
    threads: int = 1
    executor: Any = None


class Options(NamedTuple):
    method: str
    seconds: float
    memory_limit: int
    seed: int
    goals: Goals
    initial_tour: object = None
    checkpoint: str | None = None
    certificate: str | None = None


class Memory:
    """Of a `Solver`. A solve reads it once and replaces it whole, so threads may share it."""

    last: Any = None
    """The `Solved` of the last solve that needed the general method."""


class Control(NamedTuple):
    """What the commands, the batches and the tests ask of a solve beyond its options."""

    keep_interrupted: bool = False
    """Whether Ctrl-C gives a result instead of an exception."""
    cancelled: Callable[[], bool] | None = None
    """It is asked now and then whether the run has been interrupted from elsewhere."""
    slow_progress: Callable[[Progress], object] | None = None
    """Unlike the option, it hears nothing of a direct search, and so allows one."""
    settings: Any = None
    """Of the method, in place of its own."""
    make_context: Callable[[int, float], Context] = Context
    memory: Memory | None = None


def check_options(
    *,
    method: str = "auto",
    time_limit: Number | None = None,
    memory_limit: Number | None = None,
    gap: Number | None = None,
    cutoff: Number | None = None,
    initial_tour: object = None,
    progress: Callable[[Progress], object] | None = None,
    seed: Whole = 0,
    threads: Whole = 1,
    executor: Any = None,
    trace: Flag = False,
    checkpoint: object = None,
    certificate: object = None,
) -> Options:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"unknown method {method!r:.60}; choose from {', '.join(METHODS)}")
    if isinstance(seed, bool) or not isinstance(seed, _WHOLE) or not 0 <= int(seed) < 2**64:
        raise InputError(f"seed must be an integer from 0 to 2**64 - 1, not {seed!r:.60}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one argument, not {progress!r:.60}")
    if getattr(trace, "ndim", 0):
        raise InputError(f"trace must be True or False, not {trace!r:.60}")
    check_executor(executor)
    memory = as_number("memory_limit", memory_limit, 0, least=1) or default_memory_limit()
    goals = Goals(
        as_number("gap", gap, 0.0),
        as_number("cutoff", cutoff, math.inf, -1e308),
        progress,
        bool(trace),
        check_count("threads", threads),
        executor,
    )
    seconds = as_number("time_limit", time_limit, math.inf)
    return Options(
        method,
        seconds,
        int(min(memory, 2**62)),
        int(seed),
        goals,
        initial_tour,
        None if checkpoint is None else as_path(checkpoint, "checkpoint"),
        None if certificate is None else as_path(certificate, "certificate"),
    )


def check_executor(executor: object) -> None:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor must be a concurrent.futures executor or a Dask client, not {executor!r:.60}"
        )


def check_count(name: str, value: Any) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, _WHOLE)
        or not 1 <= int(value) <= _MOST_WORKERS
    ):
        raise InputError(
            f"{name} must be a whole number from 1 to {_MOST_WORKERS}, not {value!r:.60}"
        )
    return int(value)
