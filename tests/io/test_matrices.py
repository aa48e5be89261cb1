"""Matrices and lists of pairs, in every layout and dialect."""

import gzip
import itertools
from collections import Counter

import numpy as np
import pytest

import etsp
from support.files import read, table, workbook
from support.inputs import symmetric

NAMES = ["Köln", "New York", "c", "Dover", "e", "Faro", "g", "Hull"]
ROWS = [[0, 12, 10, 19], [12, 0, 3, 7], [10, 3, 0, 2], [19, 7, 2, 0]]
ONE_WAY = [[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [10, 11, 12, 0]]
PARTS = {
    "all": lambda i, j: True,
    "upper": lambda i, j: j >= i,
    "lower": lambda i, j: j <= i,
}


def dressed(rows, random, delimiter):
    """As some program might save the rows."""
    text = table(rows, delimiter)
    if delimiter == ";":
        text = text.replace(".", ",")
    text = random.choice(["", "", "Road distances\n\n", "# made in May\n"]) + text
    text = text.replace("\n", random.choice(["\n", "\r\n", "\n\n"]))
    data = text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return gzip.compress(data) if random.random() < 0.1 else data


def test_every_layout_of_a_matrix():
    for seed in range(800):
        random = np.random.default_rng(seed)
        size, part = random.integers(4, 9), random.choice(list(PARTS))
        matrix = random.integers(1, 999, (size, size)) * (1 - np.eye(size, dtype=int))
        matrix = matrix if part == "all" and seed % 3 == 0 else symmetric(matrix)
        matrix = matrix / 4 if seed % 2 else matrix
        delimiter = random.choice([",", ";", "\t", " "])
        diagonal = random.choice(["0", "-", "" if delimiter != " " and part == "all" else "0"])
        rows = [
            [
                diagonal if i == j else value if PARTS[part](i, j) else ""
                for j, value in enumerate(row)
            ]
            for i, row in enumerate(matrix.tolist())
        ]
        names = [name.replace(" ", "_") if delimiter == " " else name for name in NAMES[:size]]
        labelled, headed = random.random(2) < 0.5
        if labelled:
            rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
        if headed:
            rows.insert(0, [random.choice(["", "km"]), *names] if labelled else names)
        elif random.random() < 0.3:
            rows.insert(0, [size])
        data = dressed(rows, random, delimiter)
        problem = read(data)
        assert np.array_equal(problem.distances, matrix), data
        assert problem.labels == (tuple(names) if labelled or headed else None), data


def test_every_layout_of_a_list_of_pairs():
    for seed in range(300):
        random = np.random.default_rng(seed)
        size, kind = random.integers(4, 9), seed % 3
        matrix = random.integers(1, 999, (size, size)) * (1 - np.eye(size, dtype=int)) / 4
        matrix = matrix if kind == 0 else symmetric(matrix)
        names = [NAMES, range(9), range(1, 9), range(101, 190, 7)][random.integers(4)][:size]
        delimiter = random.choice([",", ";", "\t"])
        pairs = (itertools.combinations if kind == 1 else itertools.permutations)(range(size), 2)
        rows = [[names[p], names[q], matrix[p, q]] for p, q in random.permutation(list(pairs))]
        headers = [[], ["from", "to", "km"], ["Origin", "Destination", "Cost"], ["i", "j", "d"]]
        data = dressed([headers[random.integers(4)], *rows], random, delimiter)
        problem = read(data)
        order = [problem.labels.index(str(name)) for name in names]
        assert np.array_equal(problem.distances[np.ix_(order, order)], matrix), data


@pytest.mark.parametrize(
    "contents",
    [
        "12\n10 3\n19 7 2\n",
        "4\n12 10 19\n3 7\n2\n",
        "4\n0 12 10 19 12 0\n3 7 10 3 0 2\n19 7 2 0\n",
        table(np.triu(ROWS)),
        table(np.array(ROWS) - np.eye(4, dtype=int)),
        table(np.array(ROWS) + 9999 * np.eye(4, dtype=int)),
        table([["", 0, 1, 2, 3], *([k, *row] for k, row in enumerate(ROWS))]),
        table([["id", 1, 2, 3, 4], *([k, *row] for k, row in enumerate(ROWS, 1))]),
        table([["", *"dcba"], *([k, *row[::-1]] for k, row in zip("abcd", ROWS, strict=True))]),
        f"d = np.array({ROWS})".replace("], ", "],\n  "),
        str(np.array(ROWS, dtype=float)),
        table([list("abcd"), *([*row, k] for k, row in zip("abcd", ROWS, strict=True))]),
        table(
            [
                ["zip", 70, 31, 55, 9],
                *([k, *row] for k, row in zip((70, 31, 55, 9), ROWS, strict=True)),
            ]
        ),
        table(np.array([range(4), *ROWS], dtype=float)),
        table([[value or "" for value in row] for row in ROWS]),
        f"```json\n// km\n{ROWS}\n```\n",
        ROWS,
        {"distance_matrix": ROWS, "num_vehicles": 1, "depot": 0},
        {a: dict(zip("abcd", row, strict=True)) for a, row in zip("abcd", ROWS, strict=True)},
        [{"source": p, "target": q, "weight": ROWS[p][q]} for p in range(4) for q in range(p)],
        np.array(ROWS, dtype=">f4"),
        np.array([[p, q, ROWS[p][q]] for p in range(4) for q in range(p)]),
    ],
)
def test_other_forms(contents):
    assert read(contents).distances.tolist() == ROWS


def test_a_spreadsheet():
    pytest.importorskip("openpyxl")
    rows = [["Miles"], [], [None, None, *"abcd"]]
    rows += [[None, k, *(v or None for v in row)] for k, row in zip("abcd", ONE_WAY, strict=True)]
    problem = read(workbook(notes=[["See the next sheet"]], roads=rows))
    assert (problem.distances.tolist(), problem.labels) == (ONE_WAY, tuple("abcd"))


def test_the_columns_of_numbered_pairs_can_be_chosen():
    text = "from,to,km,minutes\n1,2,1,7\n2,3,2,7\n3,1,3,7\n"
    for columns in ("minutes", "from,to,minutes", "4"):
        assert etsp.solve(read(text, columns=columns)).length == 21


def test_a_pair_that_is_not_listed_is_forbidden():
    text = "from,to,km\na,b,1\nb,c,1\nc,d,1\nd,a,9\na,c,1\n"
    assert etsp.solve(read(text)).length == 12
    assert etsp.solve(read(text, format="arcs"), depot="b").labels == tuple("bcda")
    assert etsp.solve(read(text.replace("d,a,9", "d,a,inf"))).status == "infeasible"


@pytest.mark.parametrize(
    ("text", "formats"),
    [
        ("0 5\n5 0\n", ["points", "matrix"]),
        ("0 1 2\n3 0 4\n5 6 0\n", ["points", "matrix"]),
        (table(np.array(ONE_WAY) + 20 * np.eye(4, dtype=int)), ["points", "matrix"]),
        ("1 .5 .2\n.5 1 .3\n.2 .3 1\n", ["points", "matrix"]),
        ("1 2 7\n2 3 8\n3 4 9\n1 4 6\n1 3 2\n", ["points", "pairs"]),
        ("from,to,km\na,b,1\nb,a,1\nb,c,1\nc,d,1\nd,a,9\n", ["edges", "arcs"]),
    ],
)
def test_two_readings_are_settled_by_the_format(text, formats):
    with pytest.raises(etsp.InputError, match=" or ".join(f"--format {f}" for f in formats)):
        read(text)
    first, second = (read(text, format=name) for name in formats)
    assert (first.metric, first.symmetric) != (second.metric, second.symmetric)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5\n" + table(ROWS), "announces 5"),
        (table(ROWS).replace("3,7", "nan,7"), "row 1, column 2 is NaN"),
        (",a,b,c\na,0,1,far\nb,1,0,2\nc,3,2,0\n", "line 2.*'far'"),
        ("a,b,c,d\n" + table(ROWS).replace("0", "#REF!", 1), "line 2"),
        (",10,15,20\n10,,35,25\n15,35,,30\n20,25,30,\n", "line 1 may hold distances"),
        ("from,to,km\na,b,1\nb,c,2\na,b,3\n", "lines 2 and 4"),
        ("from,to,km,minutes\na,b,1,2\nb,c,2,3\n", "km or minutes.*--columns"),
        ("Ash to Elm = 4\nElm to Fir = 5\nAsh to Fir\nFir to Oak = 6\n", "line 3"),
        ("from,to,km\na,b,1\nb,c,\nc,a,2\n", "line 3 has no distance"),
        ("from,to,distance,toll\na,b,4 li,1\nb,c,5 li,2\n", "line 2: '4 li' is not a distance"),
        ("from,to,km\na,b,1\nb,,2\n", "line 3"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(etsp.InputError, match=message):
        read(text)


def test_a_damaged_matrix_is_never_read_as_points():
    outcomes = Counter()
    for seed in range(300):
        random = np.random.default_rng(seed)
        size = random.integers(5, 9)
        rows = symmetric(random.integers(1, 999, (size, size))).tolist()
        if seed % 2:
            names = NAMES[:size]
            rows = [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
        at = random.integers(1, size)
        rows[at : at + 1] = [[], [rows[at]] * 2, [rows[at][:-1]]][seed % 3]
        try:
            outcomes[read(table(rows)).metric] += 1
        except etsp.InputError:
            outcomes["refused"] += 1
    assert outcomes["euclidean"] == 0
    assert outcomes["refused"] > 280


def test_numbers_that_may_mean_no_edge_get_a_warning():
    with pytest.warns(etsp.InputWarning, match="free step"):
        read("0 5 0 7\n5 0 30 0\n0 30 0 4\n7 0 4 0\n")
    with pytest.warns(etsp.InputWarning, match="-1 is read as a distance"):
        read(table(ROWS).replace("19", "-1"))


def test_two_spellings_of_a_place_get_a_warning():
    with pytest.warns(etsp.InputWarning, match="'Ash' and 'ash'"):
        read("from,to,km\nAsh,b,1\nb,c,2\nc,ash,3\n")
