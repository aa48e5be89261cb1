"""Files that are damaged or of another problem; and the samples of each version."""

import re

import numpy as np
import pytest

import etsp
from support.certificates import HANDLE, Certificate, assert_certified
from support.inputs import ROOT, SAMPLES, rows_of_points, uniform
from support.oracles import matrix_of
from support.solving import WITH_STARS, solve_with

SOURCES = ".py", ".pyx", ".pxi"
POINTS = np.rint(uniform(40) * 1000)
PROBLEM = etsp.Problem(POINTS, "EUC_2D")


@pytest.fixture
def path(tmp_path):
    etsp.solve(PROBLEM, certificate=tmp_path / "proof")
    return tmp_path / "proof"


def test_every_truncation_and_every_flipped_byte(path):
    whole, right = path.read_bytes(), etsp.verify(PROBLEM, path)
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        verdict = etsp.verify(PROBLEM, path)
        assert (verdict.valid, verdict.lower_bound, len(verdict.tour)) == (False, -np.inf, 0)
    unnoticed = 0
    for at in range(0, len(whole), 3):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 16]) + whole[at + 1 :])
        if verdict := etsp.verify(PROBLEM, path):  # The header of a gzip member has idle bytes.
            assert (verdict.length, verdict.lower_bound) == (right.length, right.lower_bound)
            unnoticed += 1
    assert unnoticed < 4 * len(Certificate(path.write_bytes(whole) and path).records)


def test_another_instance(path):
    tour, matrix = etsp.verify(PROBLEM, path).tour, matrix_of(POINTS, "EUC_2D")
    moved = POINTS.copy()
    moved[3] += 50
    unused = [int(tour[0]), int(tour[2])]
    for other, words in (
        (etsp.Problem(POINTS[1:], "EUC_2D"), "40 points, not 39"),
        (etsp.Problem(POINTS, "CEIL_2D"), "the metric 'EUC_2D', not 'CEIL_2D'"),
        (etsp.Problem(POINTS), "the metric"),
        (etsp.Problem.from_matrix(matrix), "the metric"),
        (etsp.Problem(moved, "EUC_2D"), "other distances"),
        (etsp.Problem(POINTS, "EUC_2D", fixed_edges=[unused]), "breaks a constraint"),
    ):
        assert words in etsp.verify(other, path).reason
    # The tour is as long as before, but no longer the best.
    etsp.solve(etsp.Problem.from_matrix(matrix), certificate=path)
    for p, q in (tour[[0, 20]], tour[[1, 21]]):
        matrix[p, q] = matrix[q, p] = 0
    assert etsp.verify(etsp.Problem.from_matrix(matrix), path).reason.startswith("record")


@pytest.mark.parametrize(
    "name", ["version", "points", "metric", "path", "start", "length", "bound", "highest"]
)
def test_any_value_of_a_field(path, name):
    honest, optimum = path.read_bytes(), etsp.verify(PROBLEM, path).length
    for value in (None, True, -1, 2, 10**30, 10**400, 1.5, float("nan"), "x", [], {}):
        path.write_bytes(honest)
        certificate = Certificate(path)
        certificate.header[name] = value
        verdict = etsp.verify(PROBLEM, certificate.write(path))
        assert verdict.lower_bound <= optimum if verdict else verdict.reason


def test_a_later_version_and_trailing_records(path):
    certificate = Certificate(path)
    certificate.records.append(("Z", []))
    assert "goes on" in etsp.verify(PROBLEM, certificate.write(path)).reason
    certificate.header["version"] = 3
    assert "upgrade etsp" in etsp.verify(PROBLEM, certificate.write(path)).reason


def test_the_samples_of_each_version():
    """These files were written once, and must verify in every later release."""
    folder, kinds = SAMPLES / "certificates", set()
    for path in sorted(folder.glob("*.certificate")):
        verdict = etsp.verify(next(folder.glob(path.name.partition("-")[0] + ".*")), path)
        assert verdict.valid, (path.name, verdict.reason)
        assert verdict.gap < (0.1 if "stopped" in path.name else 1e-9)
        kinds |= set(Certificate(path).kinds)
    assert kinds == set("QDNETKWBSZP")


def test_stars_of_version_1_keep_their_meaning(tmp_path):
    problem, path = rows_of_points(), tmp_path / "proof"
    result = solve_with(problem, WITH_STARS, certificate=path)
    certificate, stars = Certificate(path), 0
    for _, arrays in (record for record in certificate.records if record[0] == "D"):
        stars += sum(kind >= HANDLE for kind in arrays[3])
        arrays[3] = [kind % HANDLE + kind // HANDLE for kind in arrays[3]]
    assert stars
    assert "unknown kind" in etsp.verify(problem, certificate.write(path)).reason
    certificate.header["version"] = 1
    assert_certified(problem, result, result.length, certificate.write(path))


def test_the_manual_gives_the_size_of_what_is_trusted():
    page = (ROOT / "docs" / "certificates.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\|.*\| (`etsp/.*`) \| ([\d,]+) \|$", page)
    rows += [(name, count) for count, name in re.findall(r"([\d,]+) lines, (`etsp/.*?`)", page)]
    assert len(rows) == 4
    for names, stated in rows:
        paths = [ROOT / name for name in re.findall("`(.*?)`", names)]
        files = [file for path in paths for file in (path, *path.rglob("*"))]
        sources = [file for file in files if file.suffix in (*SOURCES, ".c", ".h")]
        lines = sum(file.read_bytes().count(b"\n") for file in sources)
        assert lines == pytest.approx(int(stated.replace(",", "")), rel=0.1)


def test_the_checker_shares_only_the_reading():
    files = [file for file in (ROOT / "etsp" / "checker").iterdir() if file.suffix in SOURCES]
    wiring = "wiring.py", "verdict.py"
    texts = [file.read_text(encoding="utf-8") for file in files if file.name not in wiring]
    assert max(len(line) for text in texts for line in text.splitlines()) <= 100
    outside = {name for text in texts for name in re.findall(r"from \.\.([\w.]+)", text)}
    sources = {"sources.points", "sources.roads", "sources.tables"}
    assert outside == {"problem", "support.arrays", *sources}
    assert not any("extern" in text for text in texts)
