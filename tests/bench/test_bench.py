import csv
import importlib.util
import io
import json
import os
import sys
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


@pytest.mark.skipif(os.name != "posix", reason="the stand-ins are scripts")
@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("from etsp.cli.concorde import main; main()", "optimal"),
        ("import os; os._exit(9)", "crashed"),
        ("import time; time.sleep(99)", "time_limit"),
    ],
)
def test_an_executable_runs_in_a_scratch_folder(command, optima, body, status):
    Path("solver").write_text(f"#!{sys.executable}\n{body}\n")
    Path("solver").chmod(0o755)
    rows = json.loads(
        command(
            f"bench set/a.tsp --concorde solver --time-limit {1 if 'sleep' in body else 60} --json"
        )[1]
    )["rows"]
    assert (rows[1]["status"], rows[1]["length"]) == (
        status,
        optima[0] if status == "optimal" else None,
    )
    assert sorted(os.listdir()) == ["set", "solver"]


@pytest.mark.skipif(os.name != "posix", reason="the stand-in is a script")
def test_each_instance_gets_its_own_seconds_beside_lkh(command, optima):
    pytest.importorskip("matplotlib")
    command("generate uniform 4000 -o set/c.tsp")
    # The true optimum: a bound that passes a made-up one would get the status "wrong".
    Path("timed.tsv").write_text(
        "name\toptimum\tseconds\tlkh_length\tlkh_bound\nc\t45431041\t0.1\t47248283\t9.5\n"
    )
    Path("lkh").write_text(
        f"#!{sys.executable}\nimport sys\nassert 'TIME_LIMIT = 0.15' in open(sys.argv[1]).read()\n"
        "print('Lower bound = 44000000.5\\nCost.min = 46339662, Cost.avg = 1')\n"
    )
    Path("lkh").chmod(0o755)
    flags = "--anytime timed.tsv --baseline-scale 2 --lkh lkh --gap-plot gaps.png --json"
    report = json.loads(command(f"bench set {flags}")[1])
    own, lkh, recorded = report["rows"]
    assert (own["name"], own["status"]) == ("c", "time_limit")
    assert 0 < own["lower_bound"] < own["length"]
    assert (lkh["status"], lkh["length"], lkh["lower_bound"]) == ("heuristic", 46339662, 44000000.5)
    assert (recorded["seconds"], recorded["lower_bound"]) == (0.2, 9.5)
    assert [entry["mean_excess"] for entry in report["summary"][1:]] == pytest.approx([0.02, 0.04])
    assert Path("gaps.png").stat().st_size > 1000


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
