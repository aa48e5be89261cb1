"""What the flags of `etsp solve` ask of the solver."""

import argparse
import contextlib
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..problem import Problem
from ..solver.run.options import Options, check_options
from ..variant import Variant, as_variant
from .arguments import edge_list

_SECONDS_TO_CONNECT = 10


def options_of(flags: argparse.Namespace, **more: Any) -> Options:
    names = "method", "time_limit", "memory_limit", "gap", "cutoff", "seed"
    given = {name: getattr(flags, name) for name in (*names, "checkpoint", "certificate")}
    return check_options(**given, **more)


def variant_of(flags: argparse.Namespace, problem: Problem) -> Variant:
    ends = flags.start, flags.end
    return as_variant(
        problem,
        edge_list(flags.fixed_edges, problem, "--fixed-edges"),
        edge_list(flags.forbidden_edges, problem, "--forbidden-edges"),
        ends if flags.path or ends != (None, None) else None,
        flags.depot,
    )


@contextlib.contextmanager
def cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "--scheduler needs Dask; install it with: pip install 'dask[distributed]'"
        ) from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    with client:
        yield client
