"""Batches that are read from a file, and written back with their tours."""

import json
from pathlib import Path

import numpy as np
import pytest

import etsp
from support.inputs import uniform
from support.oracles import matrix_of

BATCH = np.random.default_rng(0).random((5, 9, 2))
LENGTHS = [etsp.solve(points).length for points in BATCH]


@pytest.fixture(autouse=True)
def batch_file(command):
    np.save("batch.npy", BATCH)


@pytest.mark.parametrize("ending", ["txt", "npz", "json", "jsonl"])
@pytest.mark.parametrize("by_command", [False, True])
def test_what_is_written_passes_the_check(command, ending, by_command):
    if by_command:
        assert command(f"solve batch.npy -o out.{ending}")[0] == 0
    else:
        results = etsp.solve_many(Path("batch.npy"), output=f"out.{ending}")
        assert [result.length for result in results] == LENGTHS
    checked = json.loads(command(f"check batch.npy out.{ending} --json")[1])
    assert checked["lengths"] == pytest.approx(LENGTHS)
    if ending in ("txt", "npz"):
        assert np.array_equal([p.points for p in etsp.read_many(f"out.{ending}")], BATCH)


def test_a_line_is_as_the_data_sets_have_it():
    etsp.solve_many([[(0, 0), (1, 1), (1, 0), (0, 1)], [(0.5, 2, 3)]], output="out.txt")
    assert Path("out.txt").read_text() == (
        "0.0 0.0 1.0 1.0 1.0 0.0 0.0 1.0 output 1 3 2 4 1\n0.5 2.0 3.0 output 1 1\n"
    )
    assert [len(result.tour) for result in etsp.solve_many("out.txt")] == [4, 1]


def test_arrays_of_matrices_say_which_tours_are_proved():
    matrices = np.array([matrix_of(points) for points in BATCH[:2]])
    matrices[1, 0, 1:] = matrices[1, 1:, 0] = np.inf
    etsp.solve_many(map(etsp.Problem.from_matrix, matrices), output="out.npz")
    with np.load("out.npz") as written:
        assert np.array_equal(written["distances"], matrices)
        assert written["optimal"].tolist() == [True, False]
        assert written["lengths"].tolist() == pytest.approx([LENGTHS[0], np.inf])
        assert written["tours"][1].tolist() == [-1] * 9


@pytest.mark.parametrize(
    ("instances", "output", "cause"),
    [
        ("batch.npy", "batch.npy", "is the input"),
        (BATCH, "out.csv", "as .txt, .npz"),
        (BATCH, 5, "must be the path"),
        ([uniform(5), uniform(6)], "out.npz", "one shape"),
        ([uniform(5, 0, 4)], "out.txt", "2-D or 3-D"),
        ([uniform(5), [(0, np.nan)]], "out.txt", "instance 1: row 0 has NaN"),
    ],
)
def test_what_cannot_be_written_is_refused_before_solving(instances, output, cause):
    with pytest.raises(etsp.InputError, match=cause):
        etsp.solve_many(instances, output=output, progress=pytest.fail)
    assert [path.name for path in Path().iterdir()] == ["batch.npy"]


def test_a_fault_in_a_uniform_batch_is_named():
    faulty = BATCH.copy()
    faulty[3, 2, 1] = np.inf
    np.save("faulty.npy", faulty)
    with pytest.raises(etsp.InputError, match="instance 3: row 2 has infinity"):
        etsp.read_many("faulty.npy")
    problems = etsp.read_many("batch.npy")
    assert [problem.name for problem in problems] == [f"batch[{k}]" for k in range(5)]
    assert not any(problem.points.flags.writeable for problem in problems)
