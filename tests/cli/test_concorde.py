import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest

from etsp.cli.concorde import main
from etsp.io.formats.tsplib_writing import format_tsplib
from support.inputs import symmetric, uniform
from support.oracles import held_karp, length_of, matrix_of

POINTS = (uniform(12, dimension=3) * 80).astype(int)
MATRIX = matrix_of(POINTS[:, :2], "EUC_2D")


@pytest.fixture
def concorde(command):
    os.mkdir("in")
    Path("in/my.first.tsp").write_text(format_tsplib("mine", POINTS[:, :2], "EUC_2D"))
    return lambda line: command(line, main)


def test_the_output_lines_and_the_sol_file(concorde):
    code, output, errors = concorde("-x -v -V -C 16 -s 99 -u 9999.5 in/my.first.tsp")
    assert (code, errors) == (0, "")
    assert f"\nOptimal Solution: {held_karp(MATRIX)}.00\n" in output
    assert re.search(r"\nTotal Running Time: \d+\.\d\d \(seconds\)\n", output)
    assert re.fullmatch(r"12\n(\d+ ){10}\n(\d+ ){2}\n", Path("my.sol").read_text())
    assert length_of(MATRIX, map(int, Path("my.sol").read_text().split()[1:])) == held_karp(MATRIX)
    assert concorde("-t my.sol -f -o edges in/my.first.tsp")[0] == 0
    assert Path("edges").read_text().startswith("12 12\n")
    first, second, lengths = np.loadtxt("edges", dtype=int, skiprows=1).T
    assert (lengths.tolist(), lengths.sum()) == (MATRIX[first, second].tolist(), held_karp(MATRIX))


@pytest.mark.parametrize(
    ("norm", "metric"),
    [(0, "MAX_2D"), (1, "MAN_2D"), (2, "EUC_2D"), (3, "EUC_3D"), (5, "ATT"), (6, "GEO")],
)
def test_bare_coordinates(concorde, norm, metric):
    points = POINTS[:, : 2 + (norm == 3)]
    np.savetxt("bare.dat", points, "%d", header="12", comments="")
    assert (
        f"Optimal Solution: {held_karp(matrix_of(points, metric))}.00"
        in concorde(f"-N {norm} bare.dat")[1]
    )


def test_a_matrix_with_negative_and_very_large_entries(concorde):
    matrix = symmetric(np.random.default_rng(0).choice([-5, 0, 7, 2**31 - 1], (9, 9)))
    entries = " ".join(map(str, matrix[np.triu_indices(9, 1)]))
    Path("m.dat").write_text(
        "DIMENSION: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
        f"EDGE_WEIGHT_SECTION\n{entries}\nEOF\n"
    )
    assert f"Optimal Solution: {held_karp(matrix)}.00" in concorde("m.dat")[1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-I", "-I is not supported"),
        ("-E edges", "-E"),
        ("-N 8", "-N 8"),
        ("-N 2", "bare"),
        ("-s x", "-s"),
    ],
)
def test_what_would_change_the_answer_is_refused(concorde, flags, message):
    code, _, errors = concorde(f"{flags} in/my.first.tsp")
    assert (code, message in errors, os.listdir()) == (2, True, ["in"])


def test_under_the_tsp_package_of_r(concorde):
    command = shutil.which("etsp-concorde", path=sysconfig.get_path("scripts"))
    if (
        not command
        or not shutil.which("Rscript")
        or subprocess.run(
            ["Rscript", "-e", "library(TSP)"], capture_output=True, check=False
        ).returncode
    ):
        pytest.skip("needs the installed command, and R with its TSP package")
    os.symlink(command, "concorde")
    np.savetxt("matrix.txt", MATRIX)
    script = """
        library(TSP); concorde_path(getwd())
        problem <- TSP(as.dist(as.matrix(read.table("matrix.txt"))))
        cat("length", tour_length(solve_TSP(problem, method = "concorde")), "\\n")
    """
    output = subprocess.run(
        ["Rscript", "-e", script], capture_output=True, text=True, check=True
    ).stdout
    assert f"length {held_karp(MATRIX)} " in output
