"""Tables as people save them, and what is packed around them."""

import gzip
import io
import itertools
import tracemalloc
import zlib

import numpy as np
import pytest

import etsp

POINTS = [[1.5, -2.25], [30.0, 4.5], [5.125, 60.0], [7.0, 0.5], [9.75, 10.0]]
NAMES = ["Köln", "São Paulo", "New York", "Zürich", "Nice"]


def read(data, **options):
    return etsp.read(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


def test_every_combination_of_habits_gives_the_same_points():
    habits = itertools.product(
        [
            (",", "."),
            (", ", "."),
            (";", "."),
            (";", ","),
            ("\t", "."),
            ("\t", ","),
            (" ", "."),
            ("  ", ","),
        ],
        [None, ("x", "y"), ("Y", "X"), ("x (m)", "y (m)"), ("a", "b")],
        [None, "id", "Name", ""],
        ["", "Depots of 2026\n", "5\n", "# made by a script\n\n"],
    )
    encodings = itertools.cycle(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    endings = itertools.cycle(["\n", "\r\n", "\n\n", "\r", "\n", "\n", "\n"])
    for (delimiter, mark), header, label, preamble in habits:
        spaces = not delimiter.strip(" ")
        if (spaces and header and (" " in header[0] or label == "")) or (
            header is None and label in ("id", "")
        ):
            continue
        labels = {None: None, "id": ["17", "4", "9", "23", "8"], "Name": NAMES, "": list("01234")}[
            label
        ]
        rows = [
            [str(v).replace(".", mark) for v in (p[::-1] if header == ("Y", "X") else p)]
            for p in POINTS
        ]
        rows = [list(header), *rows] if header else rows
        if labels:
            rows = [
                [first, *row]
                for first, row in zip(([label] if header else []) + labels, rows, strict=True)
            ]
        text = preamble + "".join(delimiter.join(row) + "\n" for row in rows)
        problem = read(text.replace("\n", next(endings)).encode(next(encodings)))
        assert (problem.points.tolist(), problem.labels) == (POINTS, labels and tuple(labels)), text


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ('"x","y"\n"1,5","2"\n"3","4,25"\n', [[1.5, 2], [3, 4.25]]),
        ("sep=;\nx;y\n1;2\n;\n3;4\n", [[1, 2], [3, 4]]),
        ("x,y,\n1,2,\n3,4,\n,,\n", [[1, 2], [3, 4]]),
        ("# x y\n1 2\n# 9 9\n3 4\n", [[1, 2], [3, 4]]),
        (",0,1\n0,1,2\n1,3,4\n", [[1, 2], [3, 4]]),
        ('"x" "y"\n"1" 1 2\n"2" 3 4\n', [[1, 2], [3, 4]]),
        ("z,rank,x,y\n3,9,1,2\n6,9,4,5\n", [[1, 2, 3], [4, 5, 6]]),
        ('name,x,y,note\n"a, b",1,2,"two\nlines"\nc,3,4\n', [[1, 2], [3, 4]]),
        ("x;y\n1.234,5;\u22122\n3;4 000\n", [[1234.5, -2], [3, 4000]]),
        ("1e3,2E-1,3,4\n5,6,7,8", [[1000, 0.2, 3, 4], [5, 6, 7, 8]]),
        ("2 2\n" * 1 + "1 5\n3 4\n", [[2, 2], [1, 5], [3, 4]]),
        ("0,0\n1,5\n2,1\n3,7\n", [[0, 0], [1, 5], [2, 1], [3, 7]]),
        ("x\n4\n2.5\n", [[4], [2.5]]),
        ("3,4", [[3, 4]]),
    ],
)
def test_particular_forms(text, points):
    assert read(text).points.tolist() == points


def test_latitude_and_longitude_in_either_order_mean_great_circle():
    for text in ("Latitude,Longitude\n50,170\n-3,4\n", "LNG;lat\n170;50\n4;-3\n"):
        problem = read(text)
        assert (problem.metric, problem.points.tolist()) == ("great_circle", [[50, 170], [-3, 4]])
        assert read(text, metric="euclidean").metric == "euclidean"


def test_a_column_that_counts_the_rows_is_read_as_ids_with_a_warning():
    text = "".join(f"{k} {x} {y}\n" for k, (x, y) in enumerate(POINTS, 1))
    with pytest.warns(etsp.InputWarning, match="--columns"):
        assert read(text).points.tolist() == POINTS
    assert read(text, columns="1,2,3").points.shape == (5, 3)


@pytest.mark.parametrize(
    ("text", "columns", "first"),
    [
        ("7,1.5,2.5\n3,3.5,4.5\n12,5.5,6.5\n9,7.5,8.5\n", [2, 3], [1.5, 2.5]),
        ("x,y,lat,lon\n1,2,3,4\n", "X,y", [1, 2]),
        ("x,x,y\n1,2,3\n", "2,3", [2, 3]),
        ("0,1\n0.5,0.25\n0.75,0.5\n", "0,1", [0.5, 0.25]),
        ("0,1\n0.5,0.25\n0.75,0.5\n", "1,2", [0, 1]),
        ("3\n5\n6\n7\n", "1", [3]),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(text, columns, first):
    with pytest.raises(etsp.InputError, match="--columns"):
        read(text)
    assert read(text, columns=columns).points[0].tolist() == first


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("x,y\n", "no row of coordinates"),
        ("x,y\n1,2\n3,nan\n5,6\n", "line 3, column 2 has NaN"),
        ("x,y\n1,2\n\nInf,4\n5,6\n", "line 4, column 1 has infinity"),
        ("x,y\n1,2\n,4\n5,6\n", "line 3, column 1: the cell is empty"),
        ("x,y\n1,oops\n3,4\n5,6\n", "line 2, column 2: 'oops' is not a number"),
        ("x,y\nabc,def\n3,4\n5,6\n", "line 2"),
        ("1,oops\n3,4\n5,6\n", "line 1, column 2"),
        ("1,2\n3\n5,6\n", "line 2 has 1 values"),
        ("1,2\n3,4,9\n5,6\n", "line 2 has 3 values"),
        ("1,2,9\n3,4\n5,6\n", "line 1 has 3 values"),
        ("1,2\n3,4\n5,6,7\n", "line 3 has 3 values"),
        ("4\n1 2\n3 4\n", "line 1 announces 4 points, but 2"),
        ("x;y\n1,5;2\n3.25;4\n", "line 3.*decimal mark"),
        ("x\ty\n1,500\t2\n3\t4\n", "line 2.*thousands"),
        ("lat,lon\n1,2\n95,4\n", "line 3 is not a latitude"),
        ("x,y\n#DIV/0!,2\n3,4\n5,6\n", "line 2, column 1"),
        ("a,1,2\nb,3,4\nTotal,4,6\n", "line 3 looks like a total"),
        ("PK\x03\x04", "spreadsheet"),
        ("1,2\n3,\0\0\0 4\n", "line 2 has a NUL"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(etsp.InputError, match=message):
        read(text)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def test_npy_and_gzip():
    text = "".join(f"{x},{y}\n" for x, y in POINTS).encode()
    members = gzip.compress(text[:9]) + gzip.compress(text[9:])
    for data in (
        npy(POINTS),
        npy(np.asfortranarray(POINTS, ">f4")),
        gzip.compress(npy(POINTS)),
        members,
    ):
        assert read(data).points.tolist() == POINTS
    large = np.random.default_rng(0).integers(0, 9, (400_000, 2))
    assert np.array_equal(read(gzip.compress(npy(large), 1)).points, large)
    for data, message in (
        (npy(POINTS)[:-3], "cut off"),
        (members[:-5], "cut off"),
        (npy(np.array([[None]])), "real numbers"),
        (npy([1, 2]), "shape"),
        (npy(POINTS).replace(b"(5, 2), }" + b" " * 12, b"(1000000000000, 2), }"), "limit"),
    ):
        with pytest.raises(etsp.InputError, match=message):
            read(data)


def test_input_past_the_limits_is_refused_in_little_memory(tmp_path):
    packer = zlib.compressobj(wbits=31)
    block = packer.compress(b"1 1\n" * 2**22) + packer.flush(zlib.Z_FULL_FLUSH)
    block += (packer.compress(b"1 1\n" * 2**22) + packer.flush(zlib.Z_FULL_FLUSH)) * 300
    (tmp_path / "bomb.gz").write_bytes(block)
    (tmp_path / "line.csv").write_bytes(b"1," * 2**24)
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(2**30 + 1)
    for name in ("bomb.gz", "line.csv", "huge.csv"):
        tracemalloc.start()
        with pytest.raises(etsp.InputError, match=f"{name}.*limit"):
            etsp.read(tmp_path / name)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 40 * 2**20
