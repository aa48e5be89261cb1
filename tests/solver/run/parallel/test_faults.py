"""Workers that cannot start, never answer, or lose their parent."""

import multiprocessing
import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import Future
from pathlib import Path

import pytest

import etsp
from etsp.solver.batch import jobs
from etsp.solver.run.parallel import processes
from etsp.solver.run.parallel.cancellation import LocalCancellation
from etsp.solver.run.parallel.processes import ChildProcesses
from support.inputs import uniform

linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


class Failing:
    def __init__(self, error=None, running=False):
        self.error, self.running = error, running

    def submit(self, *_):
        future = Future()
        if self.running:
            future.set_running_or_notify_cancel()
        if self.error:
            future.set_exception(self.error)
        return future


@pytest.mark.parametrize("running", [False, True])
def test_a_batch_does_not_wait_for_ever_under_a_time_limit(running, monkeypatch):
    monkeypatch.setattr(jobs, "_SECONDS_TO_ANSWER" if running else "_SECONDS_TO_BEGIN", 0)
    batch = [uniform(10, seed) for seed in range(9)]
    with pytest.warns(RuntimeWarning, match="has not answered") as caught:
        results = etsp.solve_many(batch, executor=Failing(running=running), time_limit=0.2)
    assert [r.length for r in results] == [etsp.solve(points).length for points in batch]
    assert len(caught) == 1


def test_a_worker_without_etsp_is_named():
    executor = Failing(ModuleNotFoundError("No module named 'etsp'"))
    with pytest.warns(RuntimeWarning, match=f"Install etsp {etsp.__version__} on every worker"):
        assert etsp.solve_many([uniform(9)], executor=executor)[0].status == "optimal"


def test_a_script_without_the_guard_is_told_so_and_runs_once(tmp_path):
    (tmp_path / "script.py").write_text(
        "import concurrent.futures, multiprocessing, etsp\n"
        "pool = concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context('spawn'))\n"
        "print(etsp.solve_many([[[0, 0], [0, 1], [1, 0]]], executor=pool)[0].status)\n"
    )
    ended = subprocess.run(
        [sys.executable, tmp_path / "script.py"], capture_output=True, text=True, check=True
    )
    [warning] = [line for line in ended.stderr.splitlines() if "RuntimeWarning" in line]
    assert (ended.stdout, 'if __name__ == "__main__"' in warning) == ("optimal\n", True)


def is_alive(pid):
    psutil = pytest.importorskip("psutil")  # It comes with Dask.
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_busy_child_ends_with_its_killed_parent():
    script = (
        "import os, time; from etsp.solver.run.parallel.processes import ChildProcesses\n"
        "children = ChildProcesses(1); pid = children.submit(os.getpid).result()\n"
        "children.submit(time.sleep, 60); time.sleep(0.1); print(pid, flush=True); time.sleep(60)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        try:
            child = int(parent.stdout.readline())
            assert is_alive(child)
        finally:
            parent.kill()
    until = time.monotonic() + 20
    while is_alive(child):
        assert time.monotonic() < until
        time.sleep(0.01)


ORPHANING = """
import concurrent.futures, multiprocessing, os, pathlib, sys, time
from etsp.solver.run.parallel.cancellation import LocalCancellation

def task(cancellation):
    assert not cancellation.is_set()
    pathlib.Path("working").touch()
    until = time.monotonic() + 120
    while not cancellation.is_set() and time.monotonic() < until:
        time.sleep(0.01)
    pathlib.Path("cancelled" if cancellation.is_set() else "forgotten").touch()
    os._exit(0)

if __name__ == "__main__":
    pool = concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context(sys.argv[1]))
    pool.submit(task, LocalCancellation()).result()
"""


@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods())
def test_a_task_in_a_pool_stops_when_its_sender_is_killed(start, command):
    Path("script.py").write_text(ORPHANING)
    with subprocess.Popen([sys.executable, "script.py", start]) as parent:
        while not Path("working").exists():
            assert parent.poll() is None
            time.sleep(0.01)
        parent.kill()
    until = time.monotonic() + 60
    while not Path("cancelled").exists():
        assert time.monotonic() < until
        time.sleep(0.01)


def test_a_task_in_a_child_process_stops_when_its_sender_dies(monkeypatch):
    sent = pickle.dumps(LocalCancellation())
    elsewhere = pickle.loads(sent)
    monkeypatch.setattr(os, "getppid", os.getpid)
    in_a_child = pickle.loads(sent)
    assert not in_a_child.is_set()
    monkeypatch.setattr(os, "getppid", lambda: -1)
    assert (in_a_child.is_set(), elsewhere.is_set()) == (True, False)


def test_a_child_may_print_as_it_starts_and_as_it_works(monkeypatch):
    monkeypatch.setattr(
        processes, "_CHILD", "print('a\\nb', end='', flush=True); " + processes._CHILD
    )
    with ChildProcesses(1) as children:
        assert children.submit(os.write, 1, b"noise").result() == 5


@linux
def test_many_threads_in_a_small_address_space():
    script = (
        "import resource, sys, numpy as np, etsp, etsp.solver.driver\n"
        "used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (used + 250 * 2**20,) * 2)\n"
        "points = np.random.default_rng(0).random((1500, 2))\n"
        "print(etsp.solve(points, threads=64, gap=0.01).status)\n"
        "print({r.status for r in etsp.solve_many(points.reshape(-1, 30, 2), workers=64)})"
    )
    ended = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "gap_limit\n{'optimal'}\n", "")
