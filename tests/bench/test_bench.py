import csv
import importlib.util
import io
import json
import os
from pathlib import Path

import numpy as np
import pytest

import etsp
from support.inputs import data_file


@pytest.fixture
def optima(command):
    os.mkdir("set")
    for name, kind in (("a", "uniform 10"), ("b", "clustered 12 -d 3")):
        command(f"generate {kind} -o set/{name}.tsp")
    return [etsp.solve(etsp.read(f"set/{name}.tsp")).length for name in "ab"]


def test_times_optima_and_a_baseline(command, optima):
    Path("known.tsv").write_text(
        f"# a note\nname\tsuite\toptimum\tseconds\na\tone\t{optima[0]}\t50\n"
        f"b\ttwo\t{optima[1] - 1}\t-\n"
    )
    code, output, _ = command("bench set --baseline known.tsv --baseline-scale 2 -o rows.csv")
    rows = list(csv.DictReader(io.StringIO(Path("rows.csv").read_text())))
    assert [(row["solver"], row["status"]) for row in rows] == [
        ("etsp", "optimal"),
        ("baseline", "optimal"),
        ("etsp", "wrong"),
        ("baseline", "no_time"),
    ]
    assert (code, rows[1]["seconds"], "times as fast" in output) == (1, "100.0", True)
    report = json.loads(
        command("bench set --baseline rows.csv --suite one --repeat 2 --without tables --json")[1]
    )
    assert [row["name"] for row in report["rows"]] == ["a", "a"]
    assert report["summary"][1]["ratio"] == pytest.approx(
        report["rows"][1]["seconds"] / report["rows"][0]["seconds"]
    )


@pytest.mark.parametrize(("peer", "module"), [("cp-sat", "ortools"), ("python-tsp", "python_tsp")])
def test_a_peer_agrees(command, optima, peer, module):
    if not importlib.util.find_spec(module) or not importlib.util.find_spec("matplotlib"):
        pytest.skip(f"needs {module} and matplotlib")
    Path("optima").write_text(f"a : {optima[0]}\n")
    rows = json.loads(
        command(f"bench set/a.tsp --peer {peer} --optima optima --json --plot times.png")[1]
    )["rows"]
    assert [(row["status"], row["length"], row["optimum"]) for row in rows] == [
        ("optimal", optima[0], optima[0])
    ] * 2
    assert Path("times.png").stat().st_size > 1000


@pytest.mark.parametrize(
    ("kind", "shape"),
    [
        ("uniform 30 -d 5", (30, 5)),
        ("clustered 30", (30, 2)),
        ("lattice 30 -d 3", (30, 3)),
        ("lattice 7 -d 1", (7, 1)),
        ("tnm 55", (55, 2)),
        ("lines 31", (31, 3)),
    ],
)
def test_generated_instances_are_seeded_and_readable(command, kind, shape):
    text = command(f"generate {kind} --seed 4")[1]
    points = etsp.read(io.StringIO(text)).points
    assert np.unique(points, axis=0).shape == shape
    assert (text == command(f"generate {kind} --seed 5")[1]) == (kind[0] not in "uc")
    command(f"generate {kind} --seed 4 -o again.npy")
    assert np.array_equal(etsp.read("again.npy").points, points)


def test_tnm_is_the_published_instance(command):
    assert command("generate tnm 53")[0] == 2
    command("generate tnm 52 -o made.tsp")
    assert etsp.solve(etsp.read("made.tsp")).length == 551609
    made, given = (
        sorted(etsp.read(file).points.tolist())
        for file in ("made.tsp", data_file("hard/Tnm52.tsp"))
    )
    assert made == given


def test_what_the_childs_python_prints_is_not_taken_for_the_answer(command, monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import atexit; print('hello', end=''); atexit.register(print, '{bye')"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    command("generate uniform 9 -o nine.tsp")
    code, output, _ = command("bench nine.tsp")
    assert (code, "optimal" in output) == (0, True)
