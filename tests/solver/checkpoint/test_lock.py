"""One run at a time has a checkpoint."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import etsp
from etsp.solver.checkpoint import lock
from support.inputs import uniform

POINTS = uniform(30)
HOLDING = """
import os, sys, time, numpy as np, etsp
def hold(_):
    if "fork" not in sys.argv or os.fork() == 0:
        print(os.getpid(), flush=True)
    time.sleep(300)
etsp.solve(np.load("p.npy"), checkpoint="c", progress=hold)
"""


@pytest.fixture(autouse=True)
def points(command):
    np.save("p.npy", POINTS)


def holder(*arguments):
    return subprocess.Popen([sys.executable, "-c", HOLDING, *arguments], stdout=subprocess.PIPE)


def test_a_second_process_is_refused_until_the_first_is_killed(command):
    etsp.solve(POINTS, checkpoint="c")
    draft = Path(".c.etsp-0123.tmp")
    with holder() as first:
        try:
            first.stdout.readline()
            before = Path("c").read_bytes()
            draft.touch()
            code, output, errors = command("solve p.npy --checkpoint c")
        finally:
            first.kill()
    assert (code, output, "c is in use by another run" in errors) == (2, "", True)
    assert (Path("c").read_bytes(), draft.exists()) == (before, True)
    assert command("solve p.npy --checkpoint c")[0] == 0
    assert sorted(os.listdir()) == ["c", "p.npy"]


def test_a_second_run_in_one_process_is_refused_by_any_name():
    refused = []

    def run_again(_):
        for name in ("c", os.path.abspath("c"), "c"):
            with pytest.raises(etsp.InputError, match="in use") as caught:
                etsp.solve(POINTS, checkpoint=name)
            refused.append(caught)

    assert etsp.solve(POINTS, checkpoint="c", progress=run_again).status == "optimal"
    assert refused
    assert etsp.solve(POINTS, checkpoint="c").stats["resumes"] == 1


def test_long_names_that_begin_alike_have_a_lock_each():
    with lock.locked("c" * 70 + "1"):
        assert etsp.solve(POINTS, checkpoint="c" * 70 + "2").status == "optimal"


def test_a_file_system_without_locks_still_takes_a_checkpoint(monkeypatch):
    def unsupported(_):
        raise OSError(38, "Function not implemented")

    monkeypatch.setattr(lock, "_lock", unsupported)
    etsp.solve(POINTS, checkpoint="c")
    assert sorted(os.listdir()) == ["c", "p.npy"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
def test_a_forked_child_does_not_keep_the_lock_of_a_killed_run():
    with holder("fork") as first:
        child = int(first.stdout.readline())
        try:
            with pytest.raises(etsp.InputError, match="in use"):
                etsp.solve(POINTS, checkpoint="c")
            first.kill()
            first.wait()
            assert etsp.solve(POINTS, checkpoint="c").status == "optimal"
        finally:
            first.kill()
            os.kill(child, signal.SIGKILL)
