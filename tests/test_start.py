"""What is loaded, since loading takes longer than a small solve."""

import subprocess
import sys
import sysconfig
from importlib.metadata import packages_distributions

import pytest

from support.inputs import SAMPLES

TWELVE = SAMPLES / "released" / "twelve.tsp"


def loaded_by(code, folder):
    code += "\nimport sys; print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=folder, check=True
    )
    return set(run.stdout.splitlines()[-1].split())


def test_importing_the_package_loads_next_to_nothing(tmp_path):
    assert "numpy" not in loaded_by("import etsp; assert 'solve' in dir(etsp)", tmp_path)


@pytest.mark.parametrize("also", ["", "import threading; "])
def test_a_small_solve_loads_only_what_it_uses(tmp_path, also):
    code = f"import sys; from etsp.cli.main import main; {also}"
    code += f"sys.argv[1:] = ['solve', {str(TWELVE)!r}]; assert main() == 0"
    loaded = loaded_by(code, tmp_path) - loaded_by("import numpy", tmp_path)
    assert "etsp.solver.small.direct" in loaded
    assert not loaded & {"etsp.solver.driver", "etsp.solver.batch"}
    assert not loaded & {"etsp.io.contents", "etsp.cli.bench"}
    assert not loaded & {"json", "logging", "zipfile", "decimal"}


def test_it_runs_on_numpy_alone(tmp_path):
    code = """
import numpy as np, etsp
from etsp import *
points = np.random.default_rng(0).random((2, 330, 2))
assert all(result.status == "optimal" for result in solve_many(points, workers=1))
"""
    before = loaded_by("import numpy.random", tmp_path)
    packages = {name.partition(".")[0] for name in loaded_by(code, tmp_path) - before}
    assert packages & packages_distributions().keys() <= {"etsp", "numpy"}


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this build has a GIL")
def test_the_core_leaves_the_gil_off(tmp_path):
    code = "import sys, etsp.solver.driver; assert not sys._is_gil_enabled()"
    assert "etsp._core.tables" in loaded_by(code, tmp_path)
