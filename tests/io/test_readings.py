"""A reading must explain the whole table: its names, its margins, and every row."""

import gzip
import tracemalloc

import pytest

import etsp
from support.files import read, table

POINTS = [[33, 84], [4, 55], [95, 24], [19, 42]]
ROWS = [[0, 12, 10, 19], [12, 0, 3, 7], [10, 3, 0, 2], [19, 7, 2, 0]]
STOPS = ("Stop 1", "Stop 2", "Stop 3", "Stop 4")
ADDRESSES = ("12 Main St", "410 North 200 West", "7 Weir Lane", "Depot")
UNITS = ("Unit 4, Floor 2", "Unit 4, Floor 3", "Unit 9, Floor 1", "Yard")


def named(names, rows, separator=",", header=None):
    body = [[name, *row] for name, row in zip(names, rows, strict=True)]
    return table([header, *body] if header else body, separator)


def framed(bar, rule):
    body = "".join(
        f"{bar} {n} {bar} {x:2} {bar} {y} {bar}\n" for n, (x, y) in zip(STOPS, POINTS, strict=True)
    )
    return f"{rule}\n{bar} name   {bar} x  {bar} y  {bar}\n{rule}\n{body}{rule}\n"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (named(STOPS, POINTS), STOPS),
        (named(STOPS, POINTS, " "), STOPS),
        (named(ADDRESSES, POINTS, " "), ADDRESSES),
        (named(ADDRESSES, POINTS, " ", ["name", "x", "y"]), ADDRESSES),
        (
            named(("Mill 4", "Bay 12", "Elm 1", "Fir 9"), POINTS, "\t"),
            ("Mill 4", "Bay 12", "Elm 1", "Fir 9"),
        ),
        (named(UNITS, POINTS, ",", ["name", "x", "y"]), UNITS),
        (named(UNITS, POINTS, ";"), UNITS),
        (named("WXYZ", POINTS), tuple("WXYZ")),
        (
            "mysql> select * from stops;\n"
            + framed("|", "+--------+----+----+")
            + "4 rows in set (0.00 sec)\n\nmysql> ",
            STOPS,
        ),
        (framed("│", "├────────┼────┼────┤"), STOPS),
        (
            "| name | x | y |\n|---|--:|--:|\n"
            + table([["", n, *p, ""] for n, p in zip(STOPS, POINTS, strict=True)], "|"),
            STOPS,
        ),
        (
            " name | x  | y\n------+----+----\n a|b  | 33 | 84\n c    |  4 | 55\n"
            " d    | 95 | 24\n e    | 19 | 42\n(4 rows)\n",
            ("a|b", "c", "d", "e"),
        ),
        ("Route from A to B\n" + table(POINTS, " "), None),
        (named(STOPS, POINTS, "\t\t"), STOPS),
        ("x,33,4,95,19\ny,84,55,24,42\n", None),
        ("% made by a script\n" + table(POINTS, " ") + "EOF\n", None),
        ("City name X Y\n" + named(ADDRESSES, POINTS, " "), ADDRESSES),
    ],
)
def test_points_and_their_names(text, names):
    assert (read(text).points.tolist(), read(text).labels) == (POINTS, names)


@pytest.mark.parametrize(
    "text",
    [
        named(STOPS, ROWS, " ", STOPS),
        table([STOPS, *ROWS], " "),
        named(STOPS, [[*row, "note"] for row in ROWS], ",", ["", *STOPS, "Notes"]),
        named(STOPS, [[*row, sum(row)] for row in ROWS], ",", ["", *STOPS, "Total"]),
        named(STOPS, [["1 Lane", *row] for row in ROWS], ",", ["", "Address", *STOPS]),
        named(STOPS, [row[:k] for k, row in enumerate(ROWS)], ",", ["", *STOPS])
        + "Source: a map\n",
        table([[STOPS[p], STOPS[q], ROWS[p][q]] for q in range(4) for p in range(q)], " "),
        table([[ROWS[p][q], STOPS[p], STOPS[q]] for q in range(4) for p in range(q)]),
    ],
)
def test_distances_and_their_names(text):
    assert (read(text).distances.tolist(), read(text).labels) == (ROWS, STOPS)


def test_an_empty_corner_heads_ids_only_if_they_are_unlike_the_distances():
    for ids in ((10115, 80331, 20095, 1067), (3, 5, 8, 13)):
        assert read(named(ids, ROWS, ",", ["", *ids])).distances.tolist() == ROWS
    with pytest.warns(etsp.InputWarning, match="line 1 is read as distances"):
        assert read(table(ROWS)[1:]).distances.tolist() == ROWS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Oslo,33\nRiga,4,55\nBern,95,24\n", "line 1 has 2 values"),
        ("Oslo,n/a,n/a\nRiga,4,55\nBern,95,24\n", "line 1, column 2"),
        ("x,y\n1,2,7\n3,4,9\n5,6,2\n", "line 1 has 2 headings, but line 2 has 3 values"),
        ("name,x,y,weight\na,1,2,3\nb,4,5\nc,6,7,8\n", "line 3 has 3 values"),
        ("name,x,y\na,1,2\n# b,3,4\nc,5,6\n", "line 3 may be a comment or a place"),
        ('name,x,y\n"a,1,2\nb",3,4\nc,5,6\n', "line 2: a quotation mark is not closed"),
        ("name x y\nOslo 1 2\nRiga 3 4 5\nBern 6 7\n", "line 3 does not show where the name"),
        ("x y name\n1 2 Oslo\n3 4 5 Riga\n6 7 Bern\n", "line 3 does not show where the name"),
        ("12 Main St,33,84\n7 Weir Lane,4,oops\n9 Kiln Road,95,24\n", "line 2, column 3"),
        ("Oslo 59.9, 10.7\nRiga 56.9, 24.1\n", "line 1"),
        ("name|x|y\na|1|2\nb|3|4\n(3 rows)\n", "line 4 counts 3 rows, but 2"),
        (table(ROWS) + table(ROWS), "8 rows of 4 values"),
        (
            named(STOPS[:3], [row[: k + 1] for k, row in enumerate(ROWS[:3])], ",", ["", *STOPS]),
            "line 1 has 4 headings",
        ),
        ("a,b,1,2\nb,c,3,4\nc,a,5,6\n", "column 3 or column 4"),
        ("1 5 9\n2 8 3\n4 1 7\n5 6 2\n6 9 9\n", "column 1 may hold ids"),
        (
            "TYPE: TSP\nEDGE_WEIGHT_TYPE: EUC_2D\n1 0 0\nNODE_COORD_SECTION\n2 3 4\n",
            "line 3 has numbers",
        ),
        ('{"a": [1, 2], "b": [3, 4], "a": [5, 6]}', "key 'a' twice"),
    ],
)
def test_what_no_reading_explains_is_named(text, message):
    with pytest.raises(etsp.InputError, match=message):
        read(text)


def test_a_title_that_may_be_a_place_gets_a_warning():
    with pytest.warns(etsp.InputWarning, match="line 1 has no numbers"):
        assert len(read("Oslo,,\nRiga,4,55\nBern,95,24\n")) == 2


def test_two_layouts_of_aligned_names_are_settled_by_the_columns():
    text = named(("Mill Lane 4", "Bay Road 12", "Elm Row 1", "Fir Way 9"), POINTS, "   ")
    with pytest.raises(etsp.InputError, match=r"3 dimensions, or 4 points in 2 .*--columns"):
        read(text)
    assert read(text, columns="3,4").points.tolist() == POINTS


def test_a_packed_list_of_empty_lists_is_refused_in_little_memory():
    data = gzip.compress(b"[" + b"[]," * 3_000_000 + b"[]]")
    tracemalloc.start()
    with pytest.raises(etsp.InputError, match="limit"):
        read(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40 * 2**20
