"""A real cluster on loopback, with worker processes of its own."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import numpy as np
import pytest

import etsp
from etsp.cli.main import main
from etsp.solver.instance.instance import Blueprint
from etsp.solver.run.parallel import parcels
from etsp.solver.run.parallel.workers import Workers
from support.inputs import uniform
from support.slices import stage_of, stopping_after
from support.solving import BY_REGIONS, SHARING, near, solve_with

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    folder = str(tmp_path_factory.mktemp("dask"))
    with (
        distributed.LocalCluster(**options, local_directory=folder) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def busy_workers(client):
    found = client.run(lambda dask_worker: (os.getpid(), len(dask_worker.state.executing)))
    return [pid for pid, tasks in found.values() if tasks]


def assert_work_ends(client):
    deadline = time.monotonic() + 20
    while busy_workers(client):
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_branches_and_batches(client, hard, branching):
    result = branching(hard[0], executor=client, certified=True)
    assert (result.status, result.length, result.stats["branches_lost"]) == ("optimal", hard[1], 0)
    batch = np.random.default_rng(0).random((40, 30, 2))
    assert [r.length for r in etsp.solve_many(batch, executor=client)] == [
        etsp.solve(p).length for p in batch
    ]


def test_regions_go_to_the_cluster(client, caplog):
    problem, settings = (
        etsp.Problem(uniform(300)),
        BY_REGIONS.changed(cut_points=100, bred_points=150, regional_rounds=6),
    )
    result = solve_with(problem, settings, executor=client, certified=True)
    assert (result.status, result.length) == ("optimal", near(etsp.solve(problem).length))
    assert result.stats["regions_cut"] >= 4
    assert "regions" not in caplog.text


def test_the_root_is_shared_out_and_the_problem_is_sent_once(
    client, shared_out, monkeypatch, caplog
):
    problem, sent, dumps = etsp.Problem(uniform(150)), [], pickle.dumps

    def watched(value, **options):
        sent.extend(value if isinstance(value, tuple) else [value])
        return dumps(value, **options)

    monkeypatch.setattr(parcels, "pickle", SimpleNamespace(dumps=watched, loads=pickle.loads))
    result = solve_with(problem, SHARING.changed(most_rounds=8), executor=client)
    assert (result.status, result.length) == ("optimal", near(etsp.solve(problem).length))
    assert shared_out.total() > 4, shared_out
    assert shared_out["_eliminate"] + shared_out["_search_elsewhere"]
    assert not [record for record in caplog.records if record.name == "etsp"]
    # Dask pickles a task a few times on its way, and the scheduler is in this process too.
    assert 1 <= sum(isinstance(value, Blueprint) for value in sent) <= 4


def test_a_cluster_takes_up_a_checkpoint(client, hard, branching, tmp_path):
    with stopping_after(150):
        branching(hard[0], checkpoint=tmp_path / "c")
    assert "branch" in stage_of(tmp_path / "c")
    result = etsp.solve(hard[0], executor=client, checkpoint=tmp_path / "c")
    assert (result.status, result.length, result.stats["branches_lost"]) == ("optimal", hard[1], 0)


def test_memory_is_divided_among_the_workers_of_one_machine(client, monkeypatch):
    assert Workers(client, 1).share_of(1200) == 600
    threads = {"tcp://a:1": 2, "tcp://a:2": 1, "tcp://b:1": 2, "tcp://c:1": 1}
    monkeypatch.setattr(client, "nthreads", lambda: threads)
    workers = Workers(client, 1)
    assert (workers.count, workers.share_of(1200)) == (6, 400)


def test_the_command_uses_a_scheduler(client, tmp_path, capsys):
    files = [str(tmp_path / f"{seed}.npy") for seed in range(2)]
    for seed, file in enumerate(files):
        np.save(file, uniform(80, seed))
    for given in (files, files[:1]):
        assert main(["solve", *given, "--json", "--scheduler", client.scheduler.address]) == 0
        assert [json.loads(line)["status"] for line in capsys.readouterr().out.splitlines()] == [
            "optimal"
        ] * len(given)


def test_a_run_leaves_no_event_on_the_scheduler(client, hard, branching):
    def events():
        return client.run_on_scheduler(
            lambda dask_scheduler: len(dask_scheduler.extensions["events"]._events)
        )

    during = []
    branching(hard[0], executor=client, progress=lambda _: during.append(events()))
    branching(etsp.Problem(uniform(900)), executor=client, progress=lambda _: events() > 0)
    etsp.solve_many([uniform(9)] * 4, executor=client)
    assert (max(during), events()) == (1, 0)


def test_a_time_limit_and_ctrl_c_cancel_the_remote_work(client, branching):
    assert (
        branching(etsp.Problem(uniform(900)), executor=client, time_limit=2).status == "time_limit"
    )
    assert_work_ends(client)

    def interrupt_when_busy():
        while len(busy_workers(client)) < 2:
            time.sleep(0.1)
        signal.raise_signal(signal.SIGINT)

    thread = threading.Thread(target=interrupt_when_busy, daemon=True)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        etsp.solve_many(np.random.default_rng(0).random((4, 6000, 2)), executor=client)
    thread.join()
    assert_work_ends(client)


@pytest.mark.filterwarnings("ignore:etsp does the work")
def test_killing_a_worker_changes_neither_the_length_nor_the_proof(client, hard, branching):
    killed = []

    def kill_a_busy_worker(progress):
        if not killed and progress.phase == "workers":
            killed.extend(busy_workers(client)[:1])
            for pid in killed:
                os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    result = branching(hard[0], executor=client, progress=kill_a_busy_worker)
    assert (result.status, result.length, result.lower_bound, len(killed)) == (
        "optimal",
        hard[1],
        hard[1],
        1,
    )


def test_a_scheduler_without_etsp_is_named(tmp_path):
    script = (
        "import asyncio, sys\nsys.modules['etsp'] = None\nfrom distributed import Scheduler\n"
        "async def main():\n"
        "    async with Scheduler(host='127.0.0.1', dashboard_address='127.0.0.1:0') as s:\n"
        "        print(s.address, flush=True)\n        await s.finished()\n"
        "asyncio.run(main())"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, **pipes) as scheduler:
        try:
            address = scheduler.stdout.readline().strip()
            with (
                distributed.Client(address, set_as_default=False) as client,
                pytest.warns(RuntimeWarning, match="on a Dask scheduler too"),
            ):
                assert etsp.solve_many([uniform(9)], executor=client)[0].status == "optimal"
        finally:
            scheduler.kill()


def test_a_cluster_without_workers_holds_the_time_limit(monkeypatch):
    monkeypatch.setattr("etsp.solver.batch.jobs._SECONDS_TO_BEGIN", 0)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=0, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
        pytest.warns(RuntimeWarning, match="any free worker"),
    ):
        results = etsp.solve_many([uniform(9)] * 3, executor=client, time_limit=1000)
    assert [result.status for result in results] == ["optimal"] * 3
