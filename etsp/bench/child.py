"""One timed solve. It runs as a process of its own, so a crash is contained and memory is its own.

It reads a request as JSON on standard input, and prints the answer after a mark.
"""

import json
import math
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..io.formats.tsplib_writing import format_tsplib
from ..io.reading import read
from ..io.source import Source
from ..result import Progress
from ..solver.entry import solve_checked
from ..solver.run.options import Control, check_options
from ..solver.search.settings import Settings
from ..variant import as_variant
from .conversion import matrix_of
from .generators import generate
from .measure import ANSWER_MARK

ABLATIONS: dict[str, dict[str, Any]] = {
    "separators": {"geometric_separators": False},
    "reduce": {"reduce_ends": 0},
    "packing": {"exchange_pruning": False, "elimination_depth": 0},
    "tables": {"tables": False, "narrow_share": 0},
}
_WARM_UP_SIZES = (330, 120, *range(10, 70, 3), *range(30, 10, -1))
"""Python specialises a function only after some calls, so one solve does not warm a process."""
_PYTHON_TSP_BYTES = 4 * 2**30


class _Answer(NamedTuple):
    status: str
    length: float
    lower_bound: float = -math.inf
    history: Sequence[tuple[float, float, float]] = ()


def _etsp(source: Source, request: dict[str, Any], seed: int) -> _Answer:
    changes = {key: value for name in request["without"] for key, value in ABLATIONS[name].items()}
    control = Control(settings=Settings().changed(**changes)) if changes else None
    problem = read(source)
    history: list[tuple[float, float, float]] = []

    def record(progress: Progress) -> None:
        if not history or history[-1][1:] != (progress.length, progress.lower_bound):
            history.append((progress.seconds, progress.length, progress.lower_bound))

    options = check_options(
        method=request["method"],
        time_limit=request["time_limit"],
        threads=request["threads"],
        seed=seed,
        progress=record if request.get("history") else None,
    )
    result = solve_checked(problem, as_variant(problem), options, control=control)
    return _Answer(str(result.status), result.length, result.lower_bound, history)


def _cp_sat(source: Source, request: dict[str, Any], seed: int) -> _Answer:
    from ortools.sat.python import cp_model

    problem = read(source)
    matrix = matrix_of(problem)
    model = cp_model.CpModel()
    arcs = {
        (p, q): model.new_bool_var("")
        for p in range(len(matrix))
        for q in range(len(matrix))
        if p != q and matrix[p, q] < np.inf
    }
    model.add_circuit([(p, q, used) for (p, q), used in arcs.items()])
    for p, q in problem.fixed_edges.tolist():
        steps = [(p, q), (q, p)] if problem.symmetric else [(p, q)]
        model.add_bool_or(arcs[step] for step in steps if step in arcs)
    model.minimize(
        cp_model.LinearExpr.weighted_sum(list(arcs.values()), [matrix[arc].item() for arc in arcs])
    )
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = request["time_limit"]
    solver.parameters.num_workers = request["threads"]
    solver.parameters.linearization_level = 2  # Without it, one worker makes no subtour cuts.
    solver.parameters.random_seed = seed
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return _Answer("infeasible" if status == cp_model.INFEASIBLE else "time_limit", math.inf)
    length = sum(matrix[arc].item() for arc, used in arcs.items() if solver.value(used))
    return _Answer("optimal" if status == cp_model.OPTIMAL else "time_limit", length)


def _python_tsp(source: Source, *_: object) -> _Answer:
    from python_tsp.exact import solve_tsp_dynamic_programming

    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_PYTHON_TSP_BYTES, _PYTHON_TSP_BYTES))
    length = solve_tsp_dynamic_programming(matrix_of(read(source)))[1]
    return _Answer("optimal", np.asarray(length).item())


SOLVERS: dict[str, Callable[[Source, dict[str, Any], int], _Answer]] = {
    "etsp": _etsp,
    "cp-sat": _cp_sat,
    "python-tsp": _python_tsp,
}


def _peak_bytes() -> int | None:
    if sys.platform == "win32":
        return None
    if sys.platform == "linux":  # getrusage would count what the parent had before exec.
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM"))
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    request = json.load(sys.stdin)
    solver = SOLVERS[request["solver"]]
    full = request["solver"] == "etsp" and request["method"] == "auto"
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for number, size in enumerate(_WARM_UP_SIZES if full else (6,)):
            files.append(Path(folder, f"{number}.tsp"))
            files[-1].write_text(format_tsplib("warm", generate("uniform", size), "EUC_2D"))
        for file in files:
            solver(str(file), request, 0)
    read(request["file"])  # That loads the reader of its format.
    seconds, cpu_seconds = [], []
    for seed in request["seeds"]:
        started, cpu_started = time.perf_counter(), time.process_time()
        answer = solver(request["file"], request, seed)
        seconds.append(time.perf_counter() - started)
        cpu_seconds.append(time.process_time() - cpu_started)
        if answer.status != "optimal":
            seconds, cpu_seconds = seconds[-1:], cpu_seconds[-1:]
            break
    fields = {
        **answer._asdict(),
        "seconds": statistics.median(seconds),
        "cpu_seconds": statistics.median(cpu_seconds),
        "peak_bytes": _peak_bytes(),
    }
    print(f"{ANSWER_MARK}{json.dumps(fields)}")


if __name__ == "__main__":
    main()
