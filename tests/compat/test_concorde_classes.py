"""pyconcorde's Concorde, Problem and Solution."""

import dataclasses
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import etsp
from etsp.compat import Concorde, ConcordeError, Problem, Solution
from support.inputs import SAMPLES, symmetric, uniform
from support.oracles import held_karp, length_of, matrix_of

POINTS = uniform(10) * 100
ONE_WAY = np.random.default_rng(0).integers(0, 99, (9, 9)) * (1 - np.eye(9, dtype=int))
TRIANGLE = (
    "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    "EDGE_WEIGHT_SECTION\n3 4 5\n"
)


@pytest.mark.parametrize(
    ("problem", "matrix"),
    [
        (Problem.from_coordinates(*POINTS.T), matrix_of(POINTS, "EUC_2D")),
        (Problem.from_coordinates(*POINTS.T.tolist(), norm="GEO"), matrix_of(POINTS, "GEO")),
        (Problem.from_matrix(symmetric(ONE_WAY).tolist()), symmetric(ONE_WAY)),
        (Problem.from_matrix(ONE_WAY), ONE_WAY),
        (Problem.from_matrix(ONE_WAY / 2**20), ONE_WAY / 2**20),
    ],
)
def test_a_problem_is_solved_and_written(problem, matrix, command, capsys):
    solution = Concorde().solve(problem)
    assert solution.optimal_value == length_of(matrix, solution.tour) == held_karp(matrix)
    assert problem.nodes == sorted(solution.tour) == list(range(len(matrix)))
    assert (type(solution.tour), type(solution.optimal_value)) == (list, float)
    assert (str(solution), solution.running_time >= 0) == (f"Tour on {len(matrix)} nodes", True)
    assert capsys.readouterr() == ("", "")
    problem.to_tsp("again.tsp")
    again = Problem.from_tsp_file(Path("again.tsp"))
    assert again.nodes == problem.nodes
    assert Concorde().solve(again).optimal_value == solution.optimal_value


def test_the_nodes_of_a_file_are_numbered_as_by_pyconcorde(command):
    assert Problem.from_tsp_file(SAMPLES / "released" / "twelve.tsp").nodes == [*range(1, 13)]
    Path("bare.tsp").write_text(TRIANGLE)
    Path("drawn.tsp").write_text(TRIANGLE + "DISPLAY_DATA_SECTION\n1 0 0\n2 3 0\n3 0 4\n")
    assert Problem.from_tsp_file("bare.tsp").nodes == [0, 1, 2]
    assert Problem.from_tsp_file("drawn.tsp").nodes == [1, 2, 3]


def test_fixed_edges_are_kept_in_a_written_file(command):
    nodes = "".join(f"{10 * k} {x} {y}\n" for k, (x, y) in enumerate(POINTS.tolist(), 1))
    Path("a.tsp").write_text(
        f"EDGE_WEIGHT_TYPE: ATT\nNODE_COORD_SECTION\n{nodes}FIXED_EDGES_SECTION\n20 70\n-1\n"
    )
    Problem.from_tsp_file("a.tsp").to_tsp("b.tsp")
    written = etsp.read("b.tsp")
    assert (written.fixed_edges.tolist(), written.labels[1]) == ([[1, 6]], "20")
    assert (written.points.tolist(), written.metric) == (POINTS.tolist(), "ATT")


def test_a_problem_of_tsplib95():
    given = SimpleNamespace(render=lambda: TRIANGLE, get_nodes=lambda: iter([0, 1, 2]))
    problem = Problem.from_tsp_problem(given)
    assert (problem.nodes, Concorde().solve(problem).optimal_value) == ([0, 1, 2], 12)
    with pytest.raises(etsp.InputError, match="tsplib95"):
        Problem.from_tsp_problem("a.tsp")


def test_a_solution_from_concordes_own_files(command):
    Path("t.sol").write_text("4\n0 3 \n1 2 \n")
    output = "Optimal Solution: 7542.00\nTotal Running Time: 0.04 (seconds)\n"
    solution = Solution.from_file("t.sol", output=output)
    assert dataclasses.astuple(solution) == ([0, 3, 1, 2], output)
    assert (solution.optimal_value, solution.running_time) == (7542, 0.04)
    with pytest.raises(RuntimeError, match="Optimal Solution"):
        _ = Solution.from_file("t.sol").optimal_value
    for damaged in ("4\n0 3 1", "4\n0 3 1 1", ""):
        Path("t.sol").write_text(damaged)
        with pytest.raises(etsp.InputError, match=r"t\.sol"):
            Solution.from_file("t.sol")


def test_flags_are_those_of_the_command():
    problem = Problem.from_matrix(ONE_WAY)
    solution = Concorde().solve(problem, "no/such/concorde", ["-x", "-s", "7", "-u", "1"])
    assert solution.optimal_value == held_karp(ONE_WAY)
    for flags, cause in [
        (["-I"], "-I is not supported"),
        (["-o", "t.sol"], "'-o' cannot"),
        (["b.tsp"], "'b.tsp' cannot"),
        (["-t", "absent"], "absent"),
    ]:
        with pytest.raises(ConcordeError, match=cause):
            Concorde().solve(problem, extra_args=flags)


def test_what_has_no_proved_tour_or_no_file_is_an_error(tmp_path):
    with pytest.raises(ConcordeError, match="infeasible"):
        Concorde().solve(Problem.from_matrix(np.where(np.eye(4), 0, np.inf)))
    with pytest.raises(etsp.InputError, match=r"compat\.Problem"):
        Concorde().solve(etsp.Problem(POINTS))
    with pytest.raises(etsp.InputError, match="round"):
        Problem.from_coordinates(*POINTS.T, norm="euclidean").to_tsp(tmp_path / "t.tsp")
