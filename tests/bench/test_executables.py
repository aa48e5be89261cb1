"""Concorde and LKH beside etsp. Scripts stand in for them."""

import io
import json
import os
import sys
from pathlib import Path

import numpy as np
import pytest

import etsp
from etsp.bench.conversion import for_concorde, for_lkh
from support.files import table
from support.inputs import uniform
from support.oracles import held_karp, matrix_of

CONCORDE = """
import etsp
from etsp.cli.concorde import main
assert etsp.read(sys.argv[-1]).symmetric and "TYPE : TSP" in open(sys.argv[-1]).read()
main()
sys.exit(255)
"""
CRASHING = """
print("FATAL ERROR - received signal SIGSEGV (11/11)", file=sys.stderr, flush=True)
time.sleep(99)
"""


def stand_in(body):
    """Its path."""
    Path("solver.py").write_text(f"#!{sys.executable}\nimport os, sys, time\n{body}\n")
    if os.name == "nt":
        Path("solver.cmd").write_text(f'@"{sys.executable}" "{os.path.abspath("solver.py")}" %*\n')
        return "solver.cmd"
    Path("solver.py").chmod(0o755)
    return "solver.py"


@pytest.mark.parametrize(
    ("body", "limit", "status", "note"),
    [
        (CONCORDE, 60, "optimal", ""),
        ("os._exit(9)", 60, "crashed", "exit code 9"),
        (CRASHING, 60, "crashed", "SIGSEGV"),
        ("time.sleep(99)", 1, "time_limit", ""),
    ],
    ids=["proof", "exit", "crash", "silence"],
)
def test_how_concorde_ends(command, body, limit, status, note):
    command("generate uniform 10 -o a.tsp")
    flags = f"--concorde {stand_in(body)} --time-limit {limit} --json"
    before = sorted(os.listdir())
    own, row = json.loads(command(f"bench a.tsp {flags}")[1])["rows"]
    assert (row["status"], note in row["note"]) == (status, True)
    assert row["length"] == (own["length"] if status == "optimal" else None)
    assert (row["seconds"] >= limit) == (status == "time_limit")
    assert (row["cpu_seconds"] is None) == (os.name == "nt")
    assert own["cpu_seconds"] >= 0
    assert sorted(os.listdir()) == before


def test_concorde_gets_what_it_can_read_and_is_not_blamed_for_the_rest(command):
    os.mkdir("set")
    one_way = np.random.default_rng(0).integers(1, 99, (8, 8)) * (1 - np.eye(8, dtype=int))
    Path("set/roads.csv").write_text(table(one_way.tolist()))
    Path("set/towns.csv").write_text(table([("x", "y"), *uniform(8).tolist()]))
    code, output, _ = command(f"bench set --concorde {stand_in(CONCORDE)} -o rows.json")
    report = json.loads(Path("rows.json").read_text())
    assert [(row["status"], row["length"], row["note"]) for row in report["rows"][1::2]] == [
        ("optimal", held_karp(one_way), "as 16 points"),
        ("not_run", None, "it needs whole distances, and these are true lengths"),
    ]
    entry = report["summary"][1]
    assert (code, entry["proved"], entry["instances"], entry["not_run"]) == (0, 1, 1, 1)
    assert "proved 1 of 1, and was not run on 1 more; a warm call of etsp is" in output
    assert "as fast as its whole process" in output


@pytest.mark.parametrize("seed", range(40))
def test_the_symmetric_form_has_the_same_optimum(seed):
    random = np.random.default_rng(seed)
    size, (low, high) = 3 + seed % 4, [(0, 2), (-50, 50), (0, 10**6), (1000, 1005)][seed // 10]
    matrix = random.integers(low, high, (size, size)) * (1 - np.eye(size, dtype=int))
    converted = for_concorde(etsp.Problem.from_matrix(matrix))
    given = etsp.read(io.StringIO(converted.text))
    assert given.symmetric
    assert held_karp(given.distances) - converted.excess == held_karp(matrix)


def test_a_metric_that_concorde_lacks_becomes_a_matrix():
    points = uniform(7, dimension=3) * 100
    converted = for_concorde(etsp.Problem(points, "MAN_3D"))
    given = etsp.read(io.StringIO(converted.text))
    assert np.array_equal(given.distances, matrix_of(points, "MAN_3D"))


@pytest.mark.parametrize(
    ("entry", "options", "cause", "also_for_lkh"),
    [
        (0.5, {}, "whole distances", True),
        (np.inf, {}, "every pair", True),
        (2**31, {}, "32 bits", True),
        (2**30, {}, "symmetric form", False),
        (1, {"fixed_edges": [(0, 1)]}, "fixed edges", False),
    ],
)
def test_what_cannot_be_converted(entry, options, cause, also_for_lkh):
    problem = etsp.Problem.from_matrix([[0, entry, 2], [3, 0, 4], [5, 6, 0]], **options)
    with pytest.raises(etsp.InputError, match=cause):
        for_concorde(problem)
    if also_for_lkh:
        with pytest.raises(etsp.InputError, match=cause):
            for_lkh(problem)
    else:
        given = etsp.read(io.StringIO(for_lkh(problem).text))
        assert np.array_equal(given.distances, problem.distances)
        assert np.array_equal(given.fixed_edges, problem.fixed_edges)


def test_each_instance_gets_its_own_seconds_beside_lkh(command):
    pytest.importorskip("matplotlib")
    os.mkdir("set")
    command("generate uniform 10 -o set/a.tsp")
    command("generate uniform 4000 -o set/c.tsp")
    # The true optimum: a bound that passes a made-up one would get the status "wrong".
    Path("timed.tsv").write_text(
        "name\toptimum\tseconds\tlkh_length\tlkh_bound\nc\t45431041\t0.1\t47248283\t9.5\n"
    )
    solver = stand_in(
        "assert 'TIME_LIMIT = 0.15' in open(sys.argv[1]).read()\n"
        "print('Lower bound = 44000000.5\\nCost.min = 46339662, Cost.avg = 1')\n"
    )
    flags = f"--anytime timed.tsv --baseline-scale 2 --lkh {solver} --gap-plot gaps.png --json"
    report = json.loads(command(f"bench set {flags}")[1])
    own, lkh, recorded = report["rows"]
    assert (own["name"], own["status"]) == ("c", "time_limit")
    assert 0 < own["lower_bound"] < own["length"]
    assert (lkh["status"], lkh["length"], lkh["lower_bound"]) == ("heuristic", 46339662, 44000000.5)
    assert (recorded["seconds"], recorded["lower_bound"]) == (0.2, 9.5)
    assert [entry["mean_excess"] for entry in report["summary"][1:]] == pytest.approx([0.02, 0.04])
    assert Path("gaps.png").stat().st_size > 1000
