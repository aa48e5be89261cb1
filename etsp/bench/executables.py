"""Timing the whole process of Concorde or LKH."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..problem import Problem
from .conversion import for_concorde, for_lkh
from .measure import GRACE_SECONDS, LONGEST_WAIT, Measurement, crash

_INSTANCE = "instance.tsp"
_LKH_PARAMETERS = {
    "PROBLEM_FILE": _INSTANCE,
    "CANDIDATE_SET_TYPE": "POPMUSIC",
    "MOVE_TYPE": 5,
    "INITIAL_PERIOD": 100,
    "RUNS": 1,
    "MAX_TRIALS": 10**9,
    "TRACE_LEVEL": 1,
}
_LKH_SEARCH_SHARE = 0.75
"""Of the time limit, at about 2 ms a point."""
_FATAL_SIGNAL = re.compile("FATAL ERROR - received signal.*")
"""Concorde prints it when it crashes, and then sleeps for an hour to wait for a debugger."""
_SECONDS_BETWEEN_LOOKS = 0.25


def measure_concorde(executable: str, problem: Problem, request: dict[str, Any]) -> Measurement:
    try:
        converted = for_concorde(problem)
    except InputError as error:
        return Measurement("not_run", note=str(error))
    runs = []
    for seed in request["seeds"]:
        command = [executable, "-x", "-s", str(seed + 1), _INSTANCE]
        ended, text = _run(command, {_INSTANCE: converted.text}, request["time_limit"])
        # Its exit code says nothing: under -x it is 255 after a proof.
        length = _last_number("Optimal Solution:", text)
        if length is None:
            return ended
        runs.append(replace(ended, length=length - converted.excess))
    cpu_seconds = [run.cpu_seconds for run in runs if run.cpu_seconds is not None]
    return replace(
        runs[0],
        status="optimal",
        seconds=statistics.median(run.seconds or 0 for run in runs),
        cpu_seconds=statistics.median(cpu_seconds) if cpu_seconds else None,
        note=converted.note,
    )


def measure_lkh(executable: str, problem: Problem, request: dict[str, Any]) -> Measurement:
    """One run. Its own limit leaves out the time for its candidates, so that is made shorter."""
    try:
        converted = for_lkh(problem)
    except InputError as error:
        return Measurement("not_run", note=str(error))
    limit = request["time_limit"]
    parameters = {
        **_LKH_PARAMETERS,
        "SEED": request["seeds"][0] + 1,
        "TIME_LIMIT": min(_LKH_SEARCH_SHARE * limit, LONGEST_WAIT),
    }
    files = {
        _INSTANCE: converted.text,
        "parameters": "".join(f"{key} = {value}\n" for key, value in parameters.items()),
    }
    ended, text = _run([executable, "parameters"], files, 2 * limit + GRACE_SECONDS)
    length, bound = _last_number(r"Cost\.min =", text), _last_number("Lower bound =", text)
    if length is None:
        return ended
    return replace(ended, status="heuristic", length=length, lower_bound=bound, note="")


def _last_number(label: str, text: str) -> float | None:
    found = re.findall(label + r" *(-?[0-9]+(?:\.[0-9]+)?)", text)
    if not found:
        return None
    return int(float(found[-1])) if float(found[-1]).is_integer() else float(found[-1])


def _run(command: list[str], files: dict[str, str], time_limit: float) -> tuple[Measurement, str]:
    """The whole process as if it had found nothing, and what it printed.

    It runs in a scratch folder with these files, since it may leave more behind.
    """
    with tempfile.TemporaryDirectory(prefix="etsp-", ignore_cleanup_errors=True) as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text, "ascii", "replace")
        log = Path(folder, "printed")
        with log.open("wb") as output:
            started = time.perf_counter()
            try:
                process = subprocess.Popen(
                    command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
                )
            except OSError as error:
                return Measurement("crashed", note=str(error)), ""
        # A thread watches it, because waiting with a timeout polls, which would blur a short run.
        has_ended = threading.Event()
        watcher = threading.Thread(
            target=_watch, args=(process, log, started + time_limit, has_ended)
        )
        watcher.start()
        try:
            peak_bytes, cpu_seconds = _wait(process)
        finally:
            seconds = time.perf_counter() - started
            has_ended.set()
            watcher.join()
            process.kill()
            process.wait()
        text = _text_of(log)
    if fatal := _FATAL_SIGNAL.search(text):
        ended = Measurement("crashed", note=f"{fatal[0].strip():.200}")
    elif seconds >= time_limit:
        ended = Measurement("time_limit")
    else:
        ended = crash(process.returncode, text)
    return replace(ended, seconds=seconds, cpu_seconds=cpu_seconds, peak_bytes=peak_bytes), text


def _text_of(log: Path) -> str:
    return log.read_bytes().decode(errors="replace")


def _watch(
    process: "subprocess.Popen[bytes]", log: Path, deadline: float, has_ended: threading.Event
) -> None:
    """Kill it at the deadline, or once it says that it has crashed."""
    while not has_ended.wait(min(_SECONDS_BETWEEN_LOOKS, deadline - time.perf_counter())):
        if time.perf_counter() >= deadline or _FATAL_SIGNAL.search(_text_of(log)):
            process.kill()
            return


def _wait(process: "subprocess.Popen[bytes]") -> tuple[int | None, float | None]:
    """Its peak memory and its processor's time, where the system tells them.

    On Linux that memory is at least this process's own.
    """
    if sys.platform == "win32":
        process.wait()
        return None, None
    try:
        _, status, usage = os.wait4(process.pid, 0)
    except ChildProcessError:  # The watcher's kill collected it first.
        return None, None
    process.returncode = os.waitstatus_to_exitcode(status)
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_maxrss * unit, usage.ru_utime + usage.ru_stime
