import itertools
import math

import numpy as np
import pytest

import etsp
from etsp.compat import TSPSolver, networkx_method
from support.inputs import uniform
from support.oracles import held_karp, matrix_of


def test_pyconcordes_class(tmp_path, capfd):
    points = uniform(12) * 1000
    solver = TSPSolver.from_data(points[:, 0], list(points[:, 1]), norm="EUC_2D")
    tour, value, success, found, timed_out = result = solver.solve(
        time_bound=-1, verbose=True, random_seed=7
    )
    assert (sorted(tour), value) == (list(range(12)), held_karp(matrix_of(points, "EUC_2D")))
    assert (success, found, timed_out, type(value)) == (True, True, False, float)
    assert result._fields == ("tour", "optimal_value", "success", "found_tour", "hit_timebound")
    assert (solver.x.tolist(), solver.z, capfd.readouterr()) == (
        points[:, 0].tolist(),
        None,
        ("", ""),
    )
    (tmp_path / "a.tsp").write_text(
        "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 40\n"
    )
    assert TSPSolver.from_tspfile(tmp_path / "a.tsp").solve().optimal_value == 100
    late = TSPSolver.from_data(*(uniform(3000) * 1e6).T, "EUC_2D").solve(time_bound=0.1)
    assert late[2:] == (False, True, True)
    with pytest.raises(ValueError, match="one length"):
        TSPSolver.from_data([1, 2], [1], "EUC_2D")


@pytest.mark.parametrize("seed", range(5))
def test_networkx_gets_a_shortest_closed_walk(seed):
    nx = pytest.importorskip("networkx")
    graph = nx.relabel_nodes(
        nx.connected_watts_strogatz_graph(10, 4, 0.5, seed=seed), lambda node: f"n{node}"
    )
    for (first, second), length in zip(
        graph.edges, np.random.default_rng(seed).random(99), strict=False
    ):
        graph[first][second]["km"] = length
    optimum = held_karp(nx.floyd_warshall_numpy(graph, weight="km"))
    for given in (graph, graph.to_directed()):
        walk = nx.approximation.traveling_salesman_problem(
            given, weight="km", method=networkx_method
        )
        assert (walk[0], set(walk)) == (walk[-1], set(graph))
        assert math.fsum(graph[p][q]["km"] for p, q in itertools.pairwise(walk)) == pytest.approx(
            optimum
        )


def test_networkx_method_by_itself():
    nx = pytest.importorskip("networkx")
    assert networkx_method(nx.cycle_graph(5), source=2) in ([2, 1, 0, 4, 3, 2], [2, 3, 4, 0, 1, 2])
    with pytest.raises(etsp.InputError, match="infeasible"):
        networkx_method(nx.petersen_graph())
    assert networkx_method(nx.cycle_graph(4, nx.DiGraph).reverse()) == [0, 3, 2, 1, 0]


def test_networkx_follows_a_directed_graph():
    nx = pytest.importorskip("networkx")
    matrix = np.random.default_rng(0).integers(1, 99, (9, 9)) * (1 - np.eye(9, dtype=int))
    graph = nx.from_numpy_array(matrix, create_using=nx.DiGraph)
    cycle = networkx_method(graph, source=4)
    assert (cycle[0], nx.path_weight(graph, cycle, "weight")) == (4, held_karp(matrix))
    walk = nx.approximation.traveling_salesman_problem(graph, method=networkx_method)
    assert nx.path_weight(graph, walk, "weight") == held_karp(nx.floyd_warshall_numpy(graph))


def test_networkx_2_names_an_attribute_that_its_graph_lacks():
    nx = pytest.importorskip("networkx")
    points = np.random.default_rng(0).random((9, 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    cycle = networkx_method(nx.from_numpy_array(matrix), "km")
    assert matrix[cycle[:-1], cycle[1:]].sum() == pytest.approx(held_karp(matrix))


def test_numpy_numbers_are_taken_as_numbers():
    solver = TSPSolver.from_data([0, 30, 30, 0], [0, 0, 40, 40], "EUC_2D")
    for seed in (np.int64(42), np.int32(-1), np.uint8(3)):
        assert solver.solve(np.float32(60), random_seed=seed).optimal_value == 140
    nx = pytest.importorskip("networkx")
    matrix = np.triu(np.random.default_rng(0).random((9, 9), np.float32), 1)
    matrix += matrix.T
    graph = nx.Graph((p, q, {"weight": matrix[p, q]}) for p in range(9) for q in range(p))
    for walk, weights in [
        (networkx_method(graph), matrix),
        (
            nx.approximation.traveling_salesman_problem(graph, method=networkx_method),
            nx.floyd_warshall_numpy(graph, range(9)),
        ),
    ]:
        assert matrix[walk[:-1], walk[1:]].sum() == pytest.approx(held_karp(weights.astype(float)))
