import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import etsp
from etsp.solver.run.parallel.processes import ChildProcesses
from support.inputs import uniform


def tours(results):
    return [result.tour.tolist() for result in results]


@pytest.mark.parametrize(
    ("count", "size"), [(0, 9), (1, 9), (30, 12), (60, 50), (300, 50), (3, 420)]
)
def test_results_come_in_order_and_equal_those_of_solve(count, size):
    batch, seen = np.random.default_rng(0).random((count, size, 2)), []
    results = etsp.solve_many(batch, workers=2, progress=lambda *counts: seen.append(counts))
    assert tours(results) == tours(map(etsp.solve, batch))
    assert seen == [(done + 1, count) for done in range(count)]


@pytest.mark.parametrize("metric", ["euclidean", "great_circle", "EUC_2D", "GEO"])
@pytest.mark.parametrize("kind", [np.float16, np.float32, np.int64])
def test_an_array_gives_what_its_instances_give_one_by_one(metric, kind):
    batch = (np.random.default_rng(0).random((40, 2, 60)) * 80).astype(kind).transpose(0, 2, 1)
    batch[1], batch[2, :, 1], batch[3, :30] = 5, 0, batch[3, 30:]
    batch[4] = [(4 * x, 16 * y) for x in range(20) for y in range(3)]
    results = etsp.solve_many(batch, metric=metric, seed=3, workers=2)
    alone = [etsp.solve(points, metric=metric, seed=3) for points in batch]
    assert tours(results) == tours(alone)
    assert [(r.length, r.status) for r in results] == [(r.length, r.status) for r in alone]


def test_an_array_gets_the_errors_and_warnings_of_its_instances():
    batch = np.random.default_rng(0).random((4, 12, 2)) * 1000
    batch[1, 5, 0], batch[2] = np.nan, batch[2] / 1000
    with pytest.warns(etsp.InputWarning) as caught:
        results = etsp.solve_many(batch, metric="EUC_2D")
    assert [result.status for result in results] == ["optimal", "error", "optimal", "optimal"]
    assert [str(w.message)[:16] for w in caught] == ["EUC_2D rounds ev", "instance 1: row "]
    large = np.rint(batch[:1]).astype(np.int64) + 2**60
    assert etsp.solve_many(large)[0].length == etsp.solve(large[0] - 2**60).length


def test_small_instances_start_no_process(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", pytest.fail)
    batch = np.random.default_rng(0).random((400, 50, 2))
    for instances in (batch, map(etsp.Problem, batch)):
        assert {result.status for result in etsp.solve_many(instances, workers=2)} == {"optimal"}


def test_child_processes_give_the_same_results():
    batch = np.random.default_rng(0).random((300, 50, 2))
    results = etsp.solve_many(batch, gap=1e-12, workers=2)
    assert tours(results) == tours(map(etsp.solve, batch))


def test_a_bad_instance_is_named_and_loses_no_other():
    too_wide = etsp.Problem([(0, 0), (1e18, 0)], "EUC_2D")
    instances = [uniform(9), [(0, 0), (1, np.nan)], etsp.Problem(uniform(7, 1, 3)), too_wide]
    with pytest.warns(etsp.InputWarning) as caught, ThreadPoolExecutor(2) as pool:
        results = etsp.solve_many(iter(instances), executor=pool)
    assert [result.status for result in results] == ["optimal", "error", "optimal", "error"]
    assert [str(warning.message) for warning in caught] == [results[1].error, results[3].error]
    assert results[1].error.startswith("instance 1: row 1 has NaN")
    assert results[3].to_dict()["error"].startswith("instance 3: ")


@pytest.mark.parametrize(
    ("instances", "options"),
    [(uniform(5), {}), (3, {}), ([], {"workers": 0}), ([], {"metric": "taxi"})],
)
def test_a_bad_call_is_refused_at_once(instances, options):
    with pytest.raises(etsp.InputError):
        etsp.solve_many(instances, **options)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import numpy, etsp\n"
        "print(len(etsp.solve_many(numpy.random.rand(400, 50, 2), gap=0.01, workers=2)))"
    )
    assert (
        subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
        == "400\n"
    )


def test_a_child_that_dies_is_replaced():
    with ChildProcesses(1) as pool:
        first = pool.submit(os.getpid).result()
        assert pool.submit(os._exit, 1).exception() is not None
        assert pool.submit(os.getpid).result() not in (first, os.getpid())


@pytest.mark.parametrize("shape", [(4, 4000, 2), (3000, 200, 2)])
def test_ctrl_c_ends_all_the_work(shape):
    before = threading.active_count()
    timer = threading.Timer(1, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        etsp.solve_many(np.random.default_rng(0).random(shape), workers=2)
    timer.join()
    assert threading.active_count() == before
