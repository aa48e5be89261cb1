"""A fork, while another thread is loading a part of etsp."""

import os
import subprocess
import sys

import pytest

from support.inputs import SAMPLES

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
FORKING = """
import importlib.abc, os, signal, sys, time, warnings
{imports}
warnings.simplefilter("ignore", DeprecationWarning)
inside = threading.Event()

class Slow(importlib.abc.MetaPathFinder):
    def find_spec(self, name, *_):
        if name == {module!r} and not inside.is_set():
            inside.set()
            time.sleep(0.3)

def work():
    points = [[k * k % 331, k * k * k % 337] for k in range(330)]
    assert etsp.solve(points, gap=0.1).gap <= 0.1
    assert len(etsp.read({table!r})) > 3

sys.meta_path.insert(0, Slow())
thread = threading.Thread(target=work)
thread.start()
assert inside.wait(60)
if not (child := os.fork()):
    signal.alarm(60)
    work()
    os._exit(0)
thread.join()
sys.exit(os.waitpid(child, 0)[1])
"""
WATCHING = """
import sys, threading, warnings
import etsp
from etsp.support import loading
import numpy as np
warnings.simplefilter("ignore")

class Watch:
    def find_spec(self, name, *_):
        if not loading._lock._is_owned():
            print(name)

sys.meta_path.insert(0, Watch())
points = np.array([[k * k % 331, k * k * k % 337] for k in range(330)])
etsp.solve(points[:20])
etsp.solve_path(points[:20], fixed_edges=[(1, 2)], initial_tour=range(20), progress=id)
etsp.solve(points[:8].astype(object) + 2**60, method="recursive")
etsp.solve(etsp.Problem.from_matrix(np.arange(400).reshape(20, 20) ** 2 % 23))
etsp.solve(points, threads=2, checkpoint="checkpoint", certificate="certificate")
etsp.verify(points, "certificate")
etsp.solve_many(points.reshape(11, 30, 2), output="batch.npz")
etsp.read_many("batch.npz")
for file in sys.argv[1:]:
    try:
        etsp.read_many(file)
    except etsp.InputError:
        pass
"""


def run_python(script, folder, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stderr) == (0, "")
    return ended.stdout


@pytest.mark.parametrize(
    ("imports", "module"),
    [
        ("import threading, etsp", "etsp.problem"),
        ("import threading, etsp", "etsp.solver.checkpoint.keeper"),
        ("import etsp, threading", "etsp.solver.checkpoint.keeper"),
        ("import etsp, threading, logging", "etsp.solver.checkpoint.keeper"),
        ("import threading, etsp", "etsp.io.tables.points"),
    ],
)
def test_the_child_can_solve(imports, module, tmp_path):
    table = str(SAMPLES / "released" / "named.csv")
    run_python(FORKING.format(imports=imports, module=module, table=table), tmp_path)


def test_every_late_import_makes_a_fork_wait(tmp_path):
    """Also those that NumPy and the standard library make for us."""
    files = [*(SAMPLES / "inputs").iterdir(), *(SAMPLES / "awkward").iterdir()]
    plain = [file for file in files if file.suffix != ".xlsx"]
    for encoding in ("utf-16", "utf-32", "cp1252"):
        plain.append(tmp_path / encoding)
        plain[-1].write_text("name,x,y\né,0,0\nb,0,1\nc,1,1\n", encoding)
    assert run_python(WATCHING, tmp_path, *plain).split() == []
