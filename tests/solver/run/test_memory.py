"""What Python allocates beside the core, which counts its own."""

import ctypes
import gzip
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest

import etsp
from etsp._core.support import Context, Graph
from etsp.io.tables import sizes
from etsp.solver.separators.hierarchy import plan_hierarchy
from etsp.support import memory
from etsp.validation import limits
from support.files import read
from support.inputs import uniform


@pytest.fixture
def peak():
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()


def test_separators_take_about_the_room_of_the_points(peak):
    points, random = uniform(300, dimension=400), np.random.default_rng(0)
    ends = np.array([(p, (p + k) % 300) for p in range(300) for k in range(1, 9)], np.int32)
    graph = Graph(Context(), 300, ends)
    plan_hierarchy(graph, points, np.ones(len(ends)), random, leaf_size=400, candidates=4)
    assert peak() < 4 * points.nbytes


@pytest.mark.parametrize("side, limit", [(25, 5e6), (9, 3e5)])
def test_the_recursive_method_keeps_to_its_limit(side, limit, request):
    points = uniform(side**2, 1)
    etsp.solve(points[:9], method="recursive")
    peak = request.getfixturevalue("peak")
    result = etsp.solve(points, method="recursive", memory_limit=limit)
    assert (result.status, len(result.tour), peak() < limit) == ("memory_limit", side**2, True)


@pytest.mark.parametrize("cell", ["10,", "10 ", '"1",'])
def test_very_wide_rows_are_refused(cell):
    with pytest.raises(etsp.InputError, match="line 1 has more than the limit of 10,000 dim"):
        read(gzip.compress(f"{cell * 15_000}\n".encode() * 50))


def test_they_are_refused_before_all_are_unpacked(monkeypatch):
    monkeypatch.setattr(sizes, "_MOST_WIDE_CELLS", 20_000)
    monkeypatch.setattr(limits, "LONGEST_LINE", 100_000)
    cut_off = gzip.compress(f"{'10,' * 15_000}\n".encode() * 50)[:-9]
    with pytest.raises(etsp.InputError, match="limit of 10,000 dim"):
        read(cut_off)
    row = " ".join(str(abs(p - q)) for p in range(240) for q in range(240))
    monkeypatch.setattr(limits, "LONGEST_LINE", len(row) + 9)
    head = "DIMENSION: 240\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    assert len(read(f"{head}EDGE_WEIGHT_SECTION\n{row}\nEOF\n")) == 240


def test_wide_rows_of_a_batch_or_a_counted_matrix_are_read():
    line, tour = " ".join(map(str, range(12_000))), " ".join(map(str, range(1, 6001)))
    assert len(read(f"{line} output {tour} 1\n")) == len(read(line, format="batch")) == 6000
    assert (
        len(read("110\n" + " ".join(str(abs(p - q)) for p in range(110) for q in range(110))))
        == 110
    )


def test_too_many_values_are_counted_and_empty_cells_are_not(monkeypatch):
    monkeypatch.setattr(limits, "MOST_COORDINATES", 100)
    with pytest.raises(etsp.InputError, match="it has more than the limit of 100 values"):
        read("1,2,3,4,5,6,7\n" * 30)
    assert len(read("".join(f"{k},{k * k}{',' * 31}\n" for k in range(30)))) == 30


def test_windows_is_asked_for_its_memory(monkeypatch):
    class Status(ctypes.Structure):
        _fields_ = [("length", ctypes.c_uint32), ("load", ctypes.c_uint32)] + [
            (name, ctypes.c_uint64)
            for name in ("physical", "a", "page_file", "b", "virtual", "c", "d")
        ]

    def fill(buffer):
        status = Status.from_buffer(buffer)
        status.physical, status.virtual = 64 * 2**30, 2**47
        return status.length == ctypes.sizeof(Status)

    kernel = SimpleNamespace(GlobalMemoryStatusEx=fill)
    monkeypatch.setattr(ctypes, "WinDLL", lambda _: kernel, raising=False)
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform="win32"))
    assert memory._physical() == [64 * 2**30, 2**47]
