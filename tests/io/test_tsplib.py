import io

import numpy as np
import pytest

import etsp
from etsp._core.io import parse_rows
from etsp.io.tours import read_tour
from support.inputs import DATA, data_file, symmetric
from support.oracles import edges_of

HEAD = "NAME : t\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
ROWS = "1 0 0\n2 30 0\n3 30 40\n"


def read(text, **options):
    return etsp.read(io.BytesIO(text.encode()), **options)


def length(problem, tour):
    return etsp.solve(problem, initial_tour=tour, fixed_edges=edges_of(tour)).length


@pytest.mark.parametrize(
    "text",
    [
        HEAD + ROWS + "EOF\n",
        HEAD + ROWS.strip(),
        (HEAD + ROWS).replace(" : ", ": ", 2).replace("\n", "\r\n"),
        (HEAD + ROWS).replace(" ", "\t").lower(),
        "\ufeffCOMMENT : a\nCOMMENT : b: EOF\n" + HEAD.replace("TSP", "TSP (M. Hofmeister)") + ROWS,
        HEAD + "001 0.0e+00 0\n\n002 3.0e+01 0\n  003 30 4E1  \n EOF\nanything",
        HEAD + "0 0 0\n1 30 0\n2 30 40\n",
        HEAD + "3 30 40\n1 0 0\n2 30 0\n",
        "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION:\n" + ROWS,
        HEAD + ROWS + "DISPLAY_DATA_SECTION\n1 9 9\n2 8 8\n3 7 7\n",
    ],
)
def test_files_as_they_really_look(text):
    problem = read(text)
    assert (problem.metric, problem.points.tolist()) == ("EUC_2D", [[0, 0], [30, 0], [30, 40]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + ROWS.replace("40", "nan"), "line 8 has NaN"),
        (HEAD + ROWS.replace("40", "-inf"), "line 8 has infinity"),
        (HEAD + ROWS.replace("30 0", "30 O"), "line 7: 'O' is not a number"),
        (HEAD + ROWS.replace("30 0", "3_0 0"), "line 7"),
        (HEAD + ROWS.replace("30 0", "30"), "line 7 has 2 values"),
        (HEAD + ROWS.replace("3 30", "2 30"), "line 8 repeats the id 2 of line 7"),
        (HEAD + ROWS + "4 1 1\n", "line 3: DIMENSION 3 disagrees with the 4 rows"),
        (HEAD, "DIMENSION 3 disagrees with the 0 rows"),
        (
            HEAD.replace("3", "1000000000000") + ROWS,
            "line 3: DIMENSION 1000000000000 is outside the limit",
        ),
        (HEAD.replace("3", "many") + ROWS, "line 3"),
        (HEAD.replace("EUC_2D", "XRAY1") + ROWS, "line 4: EDGE_WEIGHT_TYPE XRAY1 is not supported"),
        (HEAD.replace("EDGE_WEIGHT_TYPE : EUC_2D\n", "") + ROWS, "no EDGE_WEIGHT_TYPE"),
        (HEAD.replace("TSP", "SOP") + ROWS, "line 2: TYPE SOP"),
        (HEAD + ROWS + "EDGE_DATA_SECTION\n1 2\n-1\n", "line 9: EDGE_DATA_SECTION"),
        (HEAD + ROWS + "FIXED_EDGES_SECTION\n1 4\n-1\n", "line 10.*node 4"),
        (HEAD + ROWS + "FIXED_EDGES_SECTION\n1\n-1\n", "only one end"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(etsp.InputError, match=message):
        read(text)


def test_fixed_edges_are_read():
    assert read(HEAD + ROWS + "FIXED_EDGES_SECTION\n3 1\n-1\nEOF").fixed_edges.tolist() == [[0, 2]]


def explicit(form, entries, size=5):
    head = f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {form}\n"
    head += "EDGE_WEIGHT_SECTION\n"
    return head + "".join(f"{entry}{' ' if k % 4 else chr(10)}" for k, entry in enumerate(entries))


@pytest.mark.parametrize("side", ["UPPER", "LOWER"])
@pytest.mark.parametrize("diagonal", ["", "_DIAG"])
@pytest.mark.parametrize("order", ["ROW", "COL"])
def test_every_matrix_layout(side, diagonal, order):
    matrix = symmetric(np.random.default_rng(0).integers(-9, 2**60, (5, 5)))
    cells = [(i, j) if order == "ROW" else (j, i) for i in range(5) for j in range(5)]
    entries = [
        matrix[i, j] for i, j in cells if (diagonal if i == j else (i < j) == (side == "UPPER"))
    ]
    form = f"{side}{diagonal}_{order}"
    assert np.array_equal(read(explicit(form, entries)).distances, matrix)
    assert np.array_equal(read(explicit("FULL_MATRIX", matrix.ravel())).distances, matrix)
    with pytest.raises(etsp.InputError, match=f"needs {len(entries)} entries"):
        read(explicit(form, entries[1:]))


def test_a_huge_matrix_is_refused():
    with pytest.raises(etsp.InputError, match="limit"):
        read(explicit("FULL_MATRIX", [0], 10**6))


def test_the_rows_of_an_asymmetric_matrix_are_where_steps_start():
    problem = read("TYPE: ATSP\n" + explicit("FULL_MATRIX", range(25)))
    assert (problem.symmetric, problem.distances[0, 1], problem.distances[1, 0]) == (False, 1, 5)


def test_rounding_that_collapses_a_file_gets_a_warning():
    with pytest.warns(etsp.InputWarning, match="collapsed"):
        read(HEAD + "1 0.1 0.2\n2 0.7 0.3\n3 0.5 0.9\n")


class TestWithTheRealFiles:
    @pytest.mark.parametrize(
        ("name", "expected"), [("pcb442", 221440), ("att532", 309636), ("gr666", 423710)]
    )
    def test_identity_tours(self, name, expected):
        problem = etsp.read(data_file(f"tsplib/{name}.tsp"))
        assert length(problem, range(len(problem))) == expected

    def test_geo_truncates_degrees(self):
        points = etsp.read(data_file("tsplib/gr96.tsp")).points
        assert etsp.solve_path(points[[2, 94]], metric="GEO").length == 9849

    @pytest.mark.parametrize(
        ("name", "expected"),
        [("tsp225", 3916), ("rd100", 7910), ("pr1002", 259045), ("gr666", 294358)],
    )
    def test_published_tours(self, name, expected):
        problem = etsp.read(data_file(f"tsplib/{name}.tsp"))
        assert length(problem, read_tour(data_file(f"tsplib/{name}.opt.tour"), problem)) == expected

    @pytest.mark.parametrize(
        ("name", "optimum"),
        [
            ("pcb442", 50778),
            ("att48", 10628),
            ("gr96", 55209),
            ("a280", 2579),
            ("d198", 15780),
            ("bayg29", 1610),
            ("si175", 21407),
            ("brg180", 1950),
        ],
    )
    def test_optima(self, name, optimum):
        result = etsp.solve(etsp.read(data_file(f"tsplib/{name}.tsp")))
        assert (result.status, result.length) == ("optimal", optimum)

    def test_all_are_read_without_a_warning(self):
        assert etsp.solve(etsp.read(data_file("tsplib/br17.atsp"))).length == 39
        assert all(len(etsp.read(path)) > 10 for path in DATA.glob("*/*.tsp"))

    def test_the_largest_gives_a_tour_and_a_bound(self):
        result = etsp.solve(etsp.read(data_file("tsplib/pla85900.tsp")), gap=0.4)
        assert 0 < result.lower_bound <= 142382641 <= result.length
        assert len(np.unique(result.tour)) == 85900


def test_the_quick_rows_give_what_python_gives_or_nothing():
    random, taken = np.random.default_rng(0), 0
    pieces = [*"0123456789" * 2, *"..eE-+", "000", "99999999", "_", "x", "\0", "\r", "\u0663"]
    for _ in range(20_000):
        word = "".join(random.choice(pieces, random.integers(1, 8)))
        labels, points = parse_rows(f"\n 07\t{word} -1.5e+02 \n", 1, 2)
        if points is not None:
            taken += 1
            assert labels == ("7",)
            assert points.tobytes() == np.array([float(word), -150]).tobytes()
    assert taken > 5000


@pytest.mark.parametrize(
    "rows",
    ["1 0 0", "1 0 0\n2 1 1\n3 2 2", "2 0 0\n1 1 1", "1 0 0\n1 1 1", "1 0 0 2 1 1", "1 0\n0 2 1 1"],
)
def test_the_quick_rows_leave_other_shapes_alone(rows):
    assert parse_rows(rows + " " * 9, 2, 2)[1] is None
