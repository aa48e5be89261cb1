"""Timing a warm call of a solver for Python, in a process of its own."""

import json
import math
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

ANSWER_MARK = "\netsp-answer "
"""Before the child's answer. Anything that its Python loads may print too."""
GRACE_SECONDS = 5.0
_GRACE_FACTOR = 1.1
"""A solver that has its own time limit is killed after this factor and those seconds more."""
LONGEST_WAIT = 1e6
"""In seconds. It stands for no limit."""


@dataclass(frozen=True)
class Measurement:
    status: str
    """A solver's own, or "heuristic", "crashed", "time_limit", "not_run" or "wrong"."""
    seconds: float | None = None
    length: float | None = None
    peak_bytes: int | None = None
    note: str = ""
    lower_bound: float | None = None
    cpu_seconds: float | None = None
    """Of all its threads."""
    history: Sequence[Sequence[float]] = ()
    """The seconds, the length and the bound, each time that one of those two moved."""


def measure_in_python(solver: str, file: str, request: dict[str, Any]) -> Measurement:
    seconds = (request["time_limit"] * _GRACE_FACTOR + GRACE_SECONDS) * len(request["seeds"])
    if solver == "python-tsp":  # It has no limit of its own.
        seconds = request["time_limit"] + GRACE_SECONDS
    try:
        finished = subprocess.run(
            [sys.executable, "-m", "etsp.bench.child"],
            input=json.dumps({**request, "solver": solver, "file": os.path.abspath(file)}),
            capture_output=True,
            text=True,
            errors="replace",
            timeout=min(seconds, LONGEST_WAIT),
            cwd=os.path.dirname(os.path.dirname(os.path.dirname(__file__))),
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            check=False,
        )
    except subprocess.TimeoutExpired:
        return Measurement("time_limit", request["time_limit"])
    _, mark, printed = finished.stdout.rpartition(ANSWER_MARK)
    if finished.returncode or not mark:
        return crash(finished.returncode, finished.stderr)
    answer = json.JSONDecoder().raw_decode(printed)[0]
    if answer["status"] == "optimal" and answer["seconds"] > request["time_limit"] * _GRACE_FACTOR:
        answer["status"] = "time_limit"
    for key in ("length", "lower_bound"):
        answer[key] = answer[key] if math.isfinite(answer[key]) else None
    return Measurement(**answer)


def crash(code: int, errors: str) -> Measurement:
    last = errors.strip().splitlines()[-1:] or [""]
    return Measurement("crashed", note=f"exit code {code}: {last[0]:.200}")
