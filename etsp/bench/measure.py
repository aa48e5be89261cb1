"""Running one solver on one file, in a process of its own."""

import json
import math
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

ANSWER_MARK = "\netsp-answer "
"""Before the child's answer. Anything that its Python loads may print too."""
_GRACE = 1.1, 5.0
"""A solver that has its own time limit is killed after this factor and these seconds more."""
_LKH_PARAMETERS = {
    "PROBLEM_FILE": "instance.tsp",
    "CANDIDATE_SET_TYPE": "POPMUSIC",
    "MOVE_TYPE": 5,
    "INITIAL_PERIOD": 100,
    "RUNS": 1,
    "MAX_TRIALS": 10**9,
    "TRACE_LEVEL": 1,
}
_LKH_SEARCH_SHARE = 0.75
"""Of the time limit, at about 2 ms a point."""


@dataclass(frozen=True)
class Measurement:
    status: str
    """A solver's own, or "heuristic", "crashed", "time_limit" or "wrong"."""
    seconds: float | None = None
    length: float | None = None
    peak_bytes: int | None = None
    note: str = ""
    lower_bound: float | None = None
    history: Sequence[Sequence[float]] = ()
    """The seconds, the length and the bound, each time that one of those two moved."""


def measure_in_python(solver: str, file: str, request: dict[str, Any]) -> Measurement:
    seconds = (request["time_limit"] * _GRACE[0] + _GRACE[1]) * len(request["seeds"])
    if solver == "python-tsp":  # It has no limit of its own.
        seconds = request["time_limit"] + _GRACE[1]
    try:
        finished = subprocess.run(
            [sys.executable, "-m", "etsp.bench.child"],
            input=json.dumps({**request, "solver": solver, "file": os.path.abspath(file)}),
            capture_output=True,
            text=True,
            errors="replace",
            timeout=min(seconds, 1e6),
            cwd=os.path.dirname(os.path.dirname(os.path.dirname(__file__))),
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            check=False,
        )
    except subprocess.TimeoutExpired:
        return Measurement("time_limit", request["time_limit"])
    _, mark, printed = finished.stdout.rpartition(ANSWER_MARK)
    if finished.returncode or not mark:
        return _crash(finished.returncode, finished.stderr)
    answer = json.JSONDecoder().raw_decode(printed)[0]
    if answer["status"] == "optimal" and answer["seconds"] > request["time_limit"] * _GRACE[0]:
        answer["status"] = "time_limit"
    for key in ("length", "lower_bound"):
        answer[key] = answer[key] if math.isfinite(answer[key]) else None
    return Measurement(**answer)


def _crash(code: int, errors: str) -> Measurement:
    last = errors.strip().splitlines()[-1:] or [""]
    return Measurement("crashed", note=f"exit code {code}: {last[0]:.200}")


def measure_concorde(executable: str, file: str, request: dict[str, Any]) -> Measurement:
    runs = []
    for seed in request["seeds"]:
        runs.append(_run_concorde(executable, file, seed + 1, request["time_limit"]))
        if runs[-1].status != "optimal":
            return runs[-1]
    return Measurement(
        "optimal",
        statistics.median(run.seconds or 0 for run in runs),
        runs[0].length,
        runs[0].peak_bytes,
    )


def _run_concorde(executable: str, file: str, seed: int, time_limit: float) -> Measurement:
    ended, text = _run([executable, "-x", "-s", str(seed), "instance.tsp"], file, time_limit)
    length = _last_number("Optimal Solution:", text)
    return ended if length is None else replace(ended, status="optimal", length=length, note="")


def measure_lkh(executable: str, file: str, request: dict[str, Any]) -> Measurement:
    """One run. Its own limit leaves out the time for its candidates, so that is made shorter."""
    limit = request["time_limit"]
    parameters = {
        **_LKH_PARAMETERS,
        "SEED": request["seeds"][0] + 1,
        "TIME_LIMIT": min(_LKH_SEARCH_SHARE * limit, 1e6),
    }
    text = "".join(f"{key} = {value}\n" for key, value in parameters.items())
    ended, text = _run([executable, "parameters"], file, 2 * limit + _GRACE[1], text)
    length, bound = _last_number(r"Cost\.min =", text), _last_number("Lower bound =", text)
    if length is None:
        return ended
    return replace(ended, status="heuristic", length=length, lower_bound=bound, note="")


def _last_number(label: str, text: str) -> float | None:
    found = re.findall(label + r" *(-?[0-9]+(?:\.[0-9]+)?)", text)
    if not found:
        return None
    return int(float(found[-1])) if float(found[-1]).is_integer() else float(found[-1])


def _run(
    command: list[str], file: str, time_limit: float, parameters: str = ""
) -> tuple[Measurement, str]:
    """The whole process as if it had found nothing, and what it printed.

    It runs in a scratch folder, since it may leave files behind.
    """
    with tempfile.TemporaryDirectory(prefix="etsp-") as folder, tempfile.TemporaryFile() as output:
        shutil.copyfile(file, os.path.join(folder, "instance.tsp"))
        Path(folder, "parameters").write_text(parameters)
        started = time.perf_counter()
        try:
            process = subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        except OSError as error:
            return Measurement("crashed", note=str(error)), ""
        # A timer, because waiting with a timeout polls, which would blur a short run.
        timer = threading.Timer(min(time_limit, 1e6), process.kill)
        timer.start()
        try:
            peak = _wait(process)
        finally:
            seconds = time.perf_counter() - started
            timer.cancel()
            process.kill()
            process.wait()
        output.seek(0)
        text = output.read().decode(errors="replace")
    ended = Measurement("time_limit") if seconds >= time_limit else _crash(process.returncode, text)
    return replace(ended, seconds=seconds, peak_bytes=peak), text


def _wait(process: "subprocess.Popen[bytes]") -> int | None:
    """Its peak memory, where the system tells. On Linux that is at least this process's own."""
    if sys.platform == "win32":
        process.wait()
        return None
    try:
        _, status, usage = os.wait4(process.pid, 0)
    except ChildProcessError:  # The timer's kill collected it first.
        return None
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
