"""Living in someone else's process."""

import importlib.util
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import etsp
from support.inputs import uniform

INPUTS = [uniform(40 + 10 * seed, seed) for seed in range(16)]


def tours(results):
    return [result.tour.tolist() for result in results]


def run_python(code, folder):
    finished = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        capture_output=True,
        text=True,
        cwd=folder,
        check=False,
    )
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def test_eight_threads_return_what_serial_calls_return():
    with ThreadPoolExecutor(8) as pool:
        assert tours(pool.map(etsp.solve, INPUTS * 2)) == tours(map(etsp.solve, INPUTS * 2))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods())
def test_child_processes_return_the_same(start):
    serial = tours(map(etsp.solve, INPUTS))
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert tours(pool.map(etsp.solve, map(etsp.Problem, INPUTS))) == serial


def test_a_solve_leaves_no_trace(tmp_path, monkeypatch, capfd, caplog):
    monkeypatch.chdir(tmp_path)

    def state():
        numpy_state = np.random.get_state()  # noqa: NPY002 - the global state is the subject
        return (
            random.getstate(),
            numpy_state[1].tolist(),
            numpy_state[2],
            signal.getsignal(signal.SIGINT),
            np.geterr(),
        )

    before, handlers = state(), set()
    with caplog.at_level("DEBUG", "etsp"):
        etsp.solve(uniform(200), progress=lambda _: handlers.add(signal.getsignal(signal.SIGINT)))
    assert (state(), handlers) == (before, {before[3]})
    assert (capfd.readouterr(), os.listdir(tmp_path)) == (("", ""), [])
    assert caplog.records


NEIGHBOURS = {
    "ortools": """
        from ortools.linear_solver import pywraplp
        from ortools.sat.python import cp_model
        def host():
            model = cp_model.CpModel()
            model.maximize(model.new_int_var(0, 5, "x"))
            assert cp_model.CpSolver().solve(model) == cp_model.OPTIMAL
    """,
    "scipy": """
        from scipy.optimize import linprog
        def host():
            assert linprog([1, 2], [[-1, -1]], [-3]).fun == 3
    """,
    "highspy": """
        import highspy
        def host():
            model = highspy.Highs()
            model.silent()
            x, y = model.addVariable(), model.addVariable()
            model.addConstr(x + y >= 3)
            model.minimize(x + 2 * y)
            assert model.getObjectiveValue() == 3
    """,
}
OURS = """
import numpy as np, etsp
def ours():
    for size in (90, 330):
        assert etsp.solve(np.random.default_rng(0).random((size, 2))).status == "optimal"
ours()
"""


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("neighbour", NEIGHBOURS)
def test_it_shares_a_process_with_other_solvers(neighbour, order, tmp_path):
    if importlib.util.find_spec(neighbour.split()[0]) is None:
        pytest.skip(f"{neighbour} is not installed")
    parts = [OURS, textwrap.dedent(NEIGHBOURS[neighbour]) + "host()\n"][::order]
    assert run_python("".join(parts) + "ours(); host(); print('fine')", tmp_path) == "fine\n"


@pytest.mark.skipif(
    not os.path.exists("/proc/self/statm") or "ASAN_OPTIONS" in os.environ,
    reason="needs Linux's own allocator",
)
def test_memory_is_flat_over_ten_thousand_solves(tmp_path):
    code = """
        import gc, numpy as np, etsp
        gc.disable()
        random = np.random.default_rng(0)
        for count in range(1, 10_001):
            size = 90 if count % 20 == 0 else random.integers(4, 30)
            solver = etsp.solve_path if count % 7 == 0 else etsp.solve
            solver(random.random((size, 2)), progress=lambda _: count % 11 == 0)
            if count in (3000, 10_000):
                print(int(open("/proc/self/statm").read().split()[1]) * 4096)
    """
    early, late = map(int, run_python(code, tmp_path).split())
    assert late - early < 3 * 2**20
