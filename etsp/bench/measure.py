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
from dataclasses import dataclass
from typing import Any

_GRACE = 1.1, 5.0
"""A solver that has its own time limit is killed after this factor and these seconds more."""


@dataclass(frozen=True)
class Measurement:
    status: str
    """A solver's own, or "crashed", "time_limit" or "wrong"."""
    seconds: float | None = None
    length: float | None = None
    peak_bytes: int | None = None
    note: str = ""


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
    if finished.returncode:
        return _crash(finished.returncode, finished.stderr)
    answer = json.loads(finished.stdout.splitlines()[-1])
    if answer["status"] == "optimal" and answer["seconds"] > request["time_limit"] * _GRACE[0]:
        answer["status"] = "time_limit"
    return Measurement(
        **{**answer, "length": answer["length"] if math.isfinite(answer["length"]) else None}
    )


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
    """The wall time of the whole process, in a scratch folder since it leaves files behind."""
    with tempfile.TemporaryDirectory(prefix="etsp-") as folder, tempfile.TemporaryFile() as output:
        shutil.copyfile(file, os.path.join(folder, "instance.tsp"))
        command = [executable, "-x", "-s", str(seed), "instance.tsp"]
        started = time.perf_counter()
        try:
            process = subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        except OSError as error:
            return Measurement("crashed", note=str(error))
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
    if found := re.search(r"Optimal Solution: *(-?[0-9]+(?:\.[0-9]+)?)", text):
        length = float(found[1])
        return Measurement("optimal", seconds, int(length) if length.is_integer() else length, peak)
    return (
        Measurement("time_limit", seconds)
        if seconds >= time_limit
        else _crash(process.returncode, text)
    )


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
