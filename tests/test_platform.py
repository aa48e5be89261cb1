"""The short part, which `.ci/run` also runs on Windows and on aarch64.

Where `ETSP_EXCHANGE` names a folder, each platform leaves its files there, and opens the others'.
"""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import etsp
from support.inputs import SAMPLES, uniform
from support.oracles import held_karp, matrix_of
from support.solving import assert_optimal, near

METRICS = ["euclidean", "great_circle", "EUC_2D", "ATT", "GEO", "MAN_2D"]


def problem_in(metric, size):
    side = 80 if metric in ("great_circle", "GEO") else 10_000
    return etsp.Problem(uniform(size) * side, metric)


@pytest.fixture
def exchange(tmp_path):
    """The path for this platform's file of a name, and those of all platforms."""
    folder = Path(os.environ.get("ETSP_EXCHANGE", tmp_path))

    def paths(name):
        own = folder / f"{sysconfig.get_platform()}.{name}"
        own.unlink(missing_ok=True)
        return own, [own, *folder.glob(f"*.{name}")]

    return paths


@pytest.mark.parametrize("metric", METRICS)
def test_a_solve(metric):
    problem = problem_in(metric, 12)
    matrix = matrix_of(problem.points, metric)
    assert_optimal(etsp.solve(problem), matrix, held_karp(matrix))


def test_the_general_method_on_two_threads_and_in_a_batch():
    points = uniform(330)
    result = etsp.solve(points, threads=2)
    assert (result.status, result.length) == ("optimal", near(etsp.solve(points).length))
    batch = points.reshape(11, 30, 2)
    lengths = [result.length for result in etsp.solve_many(batch, workers=2)]
    assert lengths == [etsp.solve(instance).length for instance in batch]


def test_the_installed_commands(tmp_path):
    def run(name, *arguments):
        program = shutil.which(name, path=sysconfig.get_path("scripts"))
        options = {"cwd": tmp_path, "capture_output": True, "text": True, "check": True}
        return subprocess.run([program, *arguments], **options).stdout

    shutil.copy(SAMPLES / "released" / "twelve.tsp", tmp_path / "zwölf Orte.tsp")
    record = json.loads(run("etsp", "solve", "zwölf Orte.tsp", "--json", "-o", "twelve.csv"))
    assert (record["status"], record["length"]) == ("optimal", 2849332)
    assert "length 2849332" in run("etsp", "check", "zwölf Orte.tsp", "twelve.csv")
    assert "Optimal Solution: 2849332.00\n" in run("etsp-concorde", "zwölf Orte.tsp")
    tour = np.array((tmp_path / "zwölf Orte.sol").read_text().split()[1:], int)
    assert sorted(tour) == list(range(12))


@pytest.mark.parametrize("metric", METRICS)
def test_certificates_of_every_platform(metric, exchange):
    problem = problem_in(metric, 120)
    own, every = exchange(f"{metric}.certificate")
    result = etsp.solve(problem, certificate=own)
    for path in every:
        verdict = etsp.verify(problem, path)
        assert (verdict.optimal, verdict.length) == (True, near(result.length)), path.name


def test_checkpoints_of_every_platform(exchange, tmp_path, caplog):
    problem = problem_in("EUC_2D", 330)
    own, every = exchange("checkpoint")
    stopped = etsp.solve(problem, checkpoint=own, progress=lambda progress: progress.gap < 0.01)
    assert stopped.status == "stopped"
    optimum = etsp.solve(problem).length
    for path in every:
        result = etsp.solve(problem, checkpoint=shutil.copy(path, tmp_path / "copy"))
        assert (result.status, result.length, result.stats["resumes"]) == ("optimal", optimum, 1)
    assert not caplog.records  # No search was given up as not fitting.
