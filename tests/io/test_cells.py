"""The core's cells against Python's own csv module and floats, and what a cell may hold."""

import csv
import datetime
import io
import random

import numpy as np
import pytest

import etsp
from etsp.io.numbers import parse_number
from etsp.io.request import summary
from etsp.io.tables.grid import COMMA, COMMA_OR_GROUP, EMPTY, GAPS, SPACES, TEXT, Grid
from support.files import read, table, workbook

ROWS = [[0, 12, 10, 19], [12, 0, 3, 7], [10, 3, 0, 2], [19, 7, 2, 0]]


def rows_of(grid):
    return [grid.row(row).cells for row in range(len(grid))]


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_cells_are_those_that_the_csv_module_wrote(separator):
    draw = random.Random(0)
    for _ in range(300):
        rows = [
            ["".join(draw.choices('ab1 ,;|"\né', k=draw.randint(0, 5))).strip() for _ in range(3)]
            for _ in range(4)
        ]
        rows = [[*row, "z"] for row in rows]
        file = io.StringIO()
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(rows)
        assert rows_of(Grid.split(file.getvalue().encode(), separator)) == rows
        assert rows_of(Grid.of_rows(enumerate(rows))) == rows


def test_words_are_those_of_split():
    draw = random.Random(0)
    for _ in range(500):
        text = "".join(draw.choices("a1é  \t\n\xa0\u2009\u3000\x01", k=draw.randint(0, 30)))
        words = [line.split() for line in text.split("\n") if line.split()]
        assert rows_of(Grid.split(text.encode(), SPACES)) == words
    assert rows_of(Grid.split(b" New York  1\t2 3 \n", GAPS)) == [["New York", "1", "2 3"]]


def test_plain_numbers_have_the_values_that_python_gives():
    draw = random.Random(0)
    texts = [
        "".join(draw.choices("0123456789" * 2 + ".,e-+", k=draw.randint(1, 24)))
        for _ in range(20_000)
    ]
    grid = Grid.split("\n".join(texts).encode(), ";")
    values, plain = grid.values(grid.starts[:-1]), 0
    for text, sort, value in zip(texts, grid.sorts, values, strict=False):
        if sort not in (EMPTY, TEXT):
            assert value == parse_number(text, sort in (COMMA, COMMA_OR_GROUP)), text
            plain += 1
    assert plain > 5000


@pytest.mark.parametrize(
    ("form", "factor", "unit"),
    [
        (lambda v: f"{v} km", 1, "km"),
        (lambda v: f"{v}mi", 1, "mi"),
        (lambda v: f"${v}", 1, "$"),
        (lambda v: f"{v / 10} km" if v > 9 else f"{v * 100} m", 100, "m"),
        (lambda v: f"{v // 6}:{v % 6}0:00", 600, "s"),
        (lambda v: f"{v // 6} hour {v % 6}0 mins" if v > 5 else f"{v * 10} mins", 10, "min"),
        (lambda v: f"{v // 6}h {v % 6}0m" if v > 5 else f"{v * 10}m", 10, "min"),
        (lambda v: f"PT{v}M", 1, "min"),
        (lambda v: f"{v} days 00:00:00", 86400, "s"),
    ],
)
def test_units_and_durations(form, factor, unit):
    problem = read(table([map(form, row) for row in ROWS]))
    assert np.array_equal(problem.distances, factor * np.array(ROWS))
    assert summary(problem).endswith(f" in {unit}")


def test_units_that_do_not_convert_are_refused():
    with pytest.raises(etsp.InputError, match="mix the units km and mi"):
        read("from,to,length\na,b,1 km\nb,c,2 mi\n")


def test_durations_in_a_spreadsheet():
    pytest.importorskip("openpyxl")
    for form, factor in (
        (lambda v: datetime.time(0, v), 60),
        (lambda v: datetime.timedelta(hours=2 * v), 7200),
    ):
        problem = read(workbook(times=[list(map(form, row)) for row in ROWS]))
        assert np.array_equal(problem.distances, factor * np.array(ROWS))


def test_a_formula_without_a_value_is_refused_if_it_matters():
    pytest.importorskip("openpyxl")
    with pytest.raises(etsp.InputError, match="formula in B1 has no saved value"):
        read(workbook(roads=[[0, "=A2", 10, 19], *ROWS[1:]]))
    with pytest.raises(etsp.InputError, match="formula in C1"):
        read(workbook(stops=[[1.5, 2, "=A1"], [3, 4.5, "=A2"], [5, 7, "=A3"]]))
    book = workbook(stops=[["x", "y", "sum"], [1, 2, "=A2+B2"], [3, 4, "=A3+B3"]])
    assert read(book).points.tolist() == [[1, 2], [3, 4]]
