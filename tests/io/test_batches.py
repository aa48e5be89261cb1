"""Files of several instances."""

import io

import numpy as np
import pytest

import etsp
from support.files import read, table, workbook
from support.oracles import matrix_of

BATCH = np.random.default_rng(0).random((3, 10, 2))
LINES = BATCH.reshape(3, 20).tolist()


def npz(**arrays):
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)
    return file.getvalue()


@pytest.mark.parametrize(
    "contents",
    [
        table([[*line, "output", *range(1, 11), 1] for line in LINES], " "),
        BATCH,
        BATCH.tolist(),
        npz(locs=BATCH, tours=np.zeros((3, 10))),
    ],
    ids=["lines", "npy", "json", "npz"],
)
def test_a_batch_is_never_one_problem(contents):
    assert [p.points.tolist() for p in read(contents, etsp.read_many)] == BATCH.tolist()
    with pytest.raises(etsp.InputError, match=r"3 instances; etsp\.read_many"):
        read(contents)


def test_lines_without_tours_need_the_format():
    text = table(LINES, " ")
    with pytest.raises(etsp.InputError, match="--format points or --format batch"):
        read(text, etsp.read_many)
    assert read(text, format="points").points.shape == (3, 20)
    assert np.array_equal(read(text, etsp.read_many, format="batch")[2].points, BATCH[2])


def test_a_batch_of_matrices():
    matrices = np.array([matrix_of(points) for points in BATCH])
    assert np.array_equal(read(matrices, etsp.read_many)[1].distances, matrices[1])


def test_sheets_are_instances():
    pytest.importorskip("openpyxl")
    book = workbook(north=[["x", "y"], [0, 1], [2, 3]], south=[["x", "y"], [4, 5]])
    assert [len(problem) for problem in read(book, etsp.read_many)] == [2, 1]


def test_faults():
    with pytest.raises(etsp.InputError, match="line 2 has 5 numbers"):
        read("0 0 1 1 output 1 2 1\n0 0 1 1 2 output 1 2 1\n", etsp.read_many)
    with pytest.raises(etsp.InputError, match="a or b; choose one with --columns"):
        read(npz(a=BATCH, b=BATCH), etsp.read_many)
    with pytest.raises(etsp.InputError, match="real numbers"):
        read(npz(locs=np.array([{}], dtype=object)), etsp.read_many)
