"""The second checker: by itself, and beside the first."""

import ast
import itertools
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import etsp
from etsp import referee
from support.certificates import Certificate, assert_the_referee_agrees, for_the_referee
from support.inputs import SAMPLES, data_file, symmetric, uniform
from support.solving import HANDICAPS, solve_with

FORGERIES = SAMPLES / "forgeries"


def test_it_runs_alone_on_the_standard_library(tmp_path):
    source = Path(shutil.copy(referee.__file__, tmp_path))
    nodes = list(ast.walk(ast.parse(source.read_text(encoding="utf-8"))))
    names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names
    files = [
        SAMPLES / "certificates" / name for name in ("points.tsp", "points-tables.certificate")
    ]
    bound = etsp.verify(*files).lower_bound
    finished = subprocess.run(
        [sys.executable, "-I", "-S", source, *files], capture_output=True, text=True, check=True
    )
    assert finished.stdout.endswith(f"lower bound  {bound}\n")


@pytest.mark.parametrize(
    ("problem", "certificate", "code", "words"),
    [
        ("eight.tsp", "false_optimum.certificate", 1, "invalid certificate"),
        ("eight.tsp", "false_bound.certificate", 1, "invalid certificate"),
        ("eight.tsp", "false_infeasible.certificate", 1, "invalid certificate"),
        ("eight.tsp", "eight.tsp", 1, "damaged"),
        ("eight.tsp", "no_claim.certificate", 0, "length       inf\nlower bound  0\n"),
        ("eight.tsp", "own_infeasibility.certificate", 0, "fixed [(0, 1), (0, 2), (0, 3)]"),
        ("eight.tsp", "absent", 2, "No such file"),
        ("no_claim.certificate", "no_claim.certificate", 2, "error"),
    ],
)
def test_its_report_and_exit_status(capsys, problem, certificate, code, words):
    assert referee.main([str(FORGERIES / problem), str(FORGERIES / certificate)]) == code
    assert words in "".join(capsys.readouterr())


def test_every_truncation_is_invalid():
    problem = referee.read_tsplib((FORGERIES / "eight.tsp").read_text())
    data = (FORGERIES / "own_fixed_edges.certificate").read_bytes()
    for length in range(len(data)):
        with pytest.raises(referee.Invalid):
            referee.check(problem, data[:length])


def test_it_agrees_on_the_samples_which_have_every_kind_of_record():
    kinds = set()
    for path in [
        *SAMPLES.glob("certificates/*.certificate"),
        *SAMPLES.glob("released/*.certificate"),
    ]:
        name = path.stem.partition("-")[0]
        [problem] = [file for file in path.parent.glob(f"{name}.*") if file.suffix != path.suffix]
        assert_the_referee_agrees(etsp.read(problem), path)
        kinds |= set(Certificate(path).kinds)
    assert kinds == {*referee.ARRAYS, "P"}


@pytest.mark.parametrize("handicap", ["opening", "few_cuts", "rough", "sets"])
def test_it_agrees_on_inputs_too_large_for_an_oracle(tmp_path, handicap):
    for seed, metric in enumerate(["euclidean", "great_circle", "EUC_2D", "GEO"]):
        problem = etsp.Problem(uniform(22, seed) * 80, metric)
        solve_with(problem, HANDICAPS[handicap], certificate=tmp_path / "proof")
        assert_the_referee_agrees(problem, tmp_path / "proof")


def assert_read_alike(path, metric=None):
    read = referee.read_tsplib(path.read_text(encoding="utf-8"), metric)
    assert read == for_the_referee(etsp.read(path, metric=metric))
    return read


@pytest.mark.parametrize(
    "name", ["a280", "d198", "gr666", "pa561", "si175", "bayg29", "linhp318", "pr1002", "att48"]
)
def test_it_reads_real_files_as_etsp_does(name):
    assert_read_alike(data_file(f"tsplib/{name}.tsp"))


def matrix_file(folder, words, size, layout="FULL_MATRIX"):
    fields = (
        f"TYPE: ATSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}"
    )
    (folder / "m.tsp").write_text(f"{fields}\nEDGE_WEIGHT_SECTION\n{' '.join(map(str, words))}\n")
    return folder / "m.tsp"


@pytest.mark.parametrize(
    "parts", [*itertools.product(["UPPER", "LOWER"], ["_", "_DIAG_"], ["ROW", "COL"])]
)
def test_it_reads_each_triangle_as_etsp_does(tmp_path, parts):
    layout = "".join(parts)
    assert_read_alike(matrix_file(tmp_path, range(1, 16 if "DIAG" in layout else 11), 5, layout))


@pytest.mark.parametrize(("entry", "whole"), [(5, False), (2**60, False), (2**60 + 1, True)])
def test_it_keeps_integers_beside_a_missing_step_where_etsp_does(tmp_path, entry, whole):
    words = [0, entry, "inf", 1, 0, 2, 3, 4, 0]
    assert assert_read_alike(matrix_file(tmp_path, words, 3)).whole is whole


@pytest.mark.parametrize("scale", [1e-20, 1e-3, 1, 1e6, 1e18])
def test_it_averages_just_the_matrices_that_etsp_does(tmp_path, scale):
    random, outcomes = np.random.default_rng(0), set()
    for noise in 10.0 ** np.arange(-17, -7, 0.5):
        entries = symmetric(random.random((6, 6)) ** 4) + random.random((6, 6)) * noise
        entries[0, 1] = entries[1, 0] = np.inf
        outcomes.add(assert_read_alike(matrix_file(tmp_path, (entries * scale).flat, 6)).symmetric)
    assert outcomes == {True, False}


@pytest.mark.parametrize("metric", ["EUC_2D", "euclidean"])
def test_it_moves_coordinates_that_no_double_holds_as_etsp_does(tmp_path, metric):
    rows = [f"{3 - k} {2**70 + 11 * k * k} {k}.5" for k in range(4)]
    text = "\n".join(["DIMENSION: 4", "NODE_COORD_SECTION", *rows, "FIXED_EDGES_SECTION", "0 2 -1"])
    (tmp_path / "p.tsp").write_text(text)
    assert assert_read_alike(tmp_path / "p.tsp", metric).points[0] == [99, 3]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("DIMENSION: 8", "DIMENSION: 9"),
        ("DIMENSION: 8", "DIMENSION: 8\nDIMENSION: 8"),
        ("TYPE: TSP", "TYPE: CVRP"),
        ("EUC_2D", "EUC_3D"),
        ("EUC_2D", "XRAY1"),
        ("2 100 0", "1 100 0"),
        ("2 100 0", "2 100"),
        ("2 100 0", "2 nan 0"),
        ("2 100 0", "2 1_00 0"),
        ("NAME: x", "stray words"),
        ("EOF", "EDGE_DATA_SECTION\n1 2"),
        ("EOF", "FIXED_EDGES_SECTION\n1 9\n-1"),
    ],
)
def test_it_guesses_nothing(old, new):
    text = (FORGERIES / "eight.tsp").read_text()
    with pytest.raises(referee.Unreadable):
        referee.read_tsplib(text.replace(old, new, 1))
