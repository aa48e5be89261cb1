"""Rounds on road graphs, which may pass anything again."""

import itertools
import json
import math
import pickle

import numpy as np
import pytest

import etsp
from etsp.problem import source_of
from etsp.sources import roads
from support.narrow import shortest_ways
from support.oracles import exact_optimum

nx = pytest.importorskip("networkx")
sparse = pytest.importorskip("scipy.sparse")
from_graph = etsp.Problem.from_graph
STAR = [("hub", "a", 1), ("hub", "b", 2), ("c", "hub", 3)]


def some_graph(seed):
    """With zeros, ties, loops and parallel roads. Every node can reach every other."""
    random = np.random.default_rng(seed)
    size, graph = int(random.integers(1, 14)), (nx.MultiGraph, nx.MultiDiGraph)[seed % 2]()
    ring = random.permutation(size).tolist()
    graph.add_nodes_from(range(size))
    pairs = [*itertools.pairwise(ring + ring[: seed % 2]), *random.integers(size, size=(size, 2))]
    for p, q in pairs:
        length = random.random() if seed % 3 == 0 else int(random.choice([0, 1, 1, 2, 9]))
        graph.add_edge(int(p), int(q), weight=length)
    stops = random.choice(size, random.integers(1, 8), replace=True).tolist()
    return graph, stops


def direct_lengths(graph):
    return nx.to_numpy_array(graph, multigraph_weight=min, nonedge=math.inf)


def assert_walks(result, graph, stops, closed):
    lengths, walk = direct_lengths(graph), result.walk
    assert sum(lengths[step] for step in itertools.pairwise(walk)) == pytest.approx(result.length)
    visits = [stops[k] for k in result.tour.tolist()]
    assert (walk[0], walk[-1]) == (visits[0], visits[0 if closed else -1])
    passed = iter(walk)
    assert all(stop in passed for stop, _ in itertools.groupby(visits))


@pytest.mark.parametrize("ends", [None, (None, None), (0, None)])
def test_against_brute_force(ends, tmp_path):
    for seed in range(90):
        graph, stops = some_graph(seed)
        ways = shortest_ways(direct_lengths(graph))[np.ix_(stops, stops)]
        problem, proof = from_graph(graph, stops=stops), tmp_path / "proof"
        options = {"threads": 1 + seed % 2, "certificate": proof if seed % 5 == 0 else None}
        if ends is None:
            result = etsp.solve(problem, depot=len(stops) - 1, **options)
        else:
            result = etsp.solve_path(problem, *ends, **options)
        assert result.status == "optimal"
        assert result.length == pytest.approx(exact_optimum(ways.tolist(), ends=ends))
        assert problem.distances == pytest.approx(ways)
        assert_walks(result, graph, stops, closed=ends is None)
        if options["certificate"]:
            question = {} if ends is None else {"path": True, "start": ends[0]}
            assert etsp.verify(from_graph(graph, stops=stops), proof, **question).optimal


@pytest.mark.parametrize("whole", [False, True])
def test_a_large_network_against_scipy(whole, monkeypatch, tmp_path):
    from scipy.sparse.csgraph import dijkstra

    monkeypatch.setattr(roads, "_ROADS_PER_BLOCK", 20_000)
    random = np.random.default_rng(0)
    matrix = nx.to_scipy_sparse_array(nx.grid_2d_graph(40, 40))
    matrix.data = random.integers(1, 99, matrix.nnz) if whole else random.random(matrix.nnz)
    stops = random.choice(1600, 25, replace=False)
    problem = from_graph(matrix, stops=stops)
    result = etsp.solve(problem, threads=2, certificate=tmp_path / "proof")
    assert (problem.distances == dijkstra(matrix, indices=stops)[:, stops]).all()
    assert isinstance(result.length, int) == whole
    assert etsp.verify(problem, tmp_path / "proof").optimal


def test_the_checker_does_not_trust_the_solver_s_ways(tmp_path):
    problem = from_graph(STAR)
    source_of(problem).entries = 2 * from_graph(STAR).distances
    assert etsp.solve(problem, certificate=tmp_path / "proof").length == 24
    assert "its tour is 12 long" in etsp.verify(problem, tmp_path / "proof").reason


def test_dead_ends_are_walked_there_and_back():
    result = etsp.solve(from_graph(STAR, stops=["c", "a"]), depot="a")
    assert (result.length, result.labels) == (8, ("a", "c"))
    assert result.walk == ("a", "hub", "c", "hub", "a")
    assert json.loads(json.dumps(result.to_dict()))["walk"] == list(result.walk)
    assert pickle.loads(pickle.dumps(result)).walk == result.walk
    assert etsp.solve(np.eye(3)).walk is None


def test_every_form_gives_the_same_round():
    pandas = pytest.importorskip("pandas")
    rows = [(2, 0, 1), (2, 1, 2), (3, 2, 3)]
    tails, heads, lengths = np.array(rows).T
    one_way = sparse.coo_array((lengths, (tails, heads)), shape=(4, 4))
    frame = pandas.DataFrame({"u": tails, "v": heads, "lanes": 9, "weight": lengths})
    graph = nx.Graph()
    graph.add_weighted_edges_from(rows)
    forms = [rows, iter(rows), np.array(rows, float), frame, frame.drop(columns="lanes"), graph]
    forms += [rows + [(q, p, length) for p, q, length in rows], graph.to_directed()]
    forms += [(one_way + one_way.T).asformat(kind) for kind in ("csr", "coo", "lil", "dia")]
    forms.append((one_way + one_way.T).tobsr(blocksize=(2, 2)))
    for form in forms:
        problem = from_graph(form, stops=[3, 1, 0])
        assert problem.symmetric
        assert problem.distances.tolist() == [[0, 5, 4], [5, 0, 3], [4, 3, 0]]
        assert {type(node) for node in etsp.solve(problem).walk} == {int}
    with pytest.raises(etsp.InputError, match="the one that weight= names"):
        from_graph(frame.drop(columns="weight"), weight="minutes")


def test_rows_that_list_both_directions_are_one_way():
    rows = [(0, 1, 1), (1, 0, 9), (1, 2, 1), (2, 1, 9), (2, 0, 1)]
    assert etsp.solve(from_graph(rows)).walk == (0, 1, 2, 0)
    with pytest.raises(etsp.InputError, match="from 0 to 1 is listed with a way back"):
        from_graph([*rows[:2], (1, 2, 1), (2, 3, 1), (3, 4, 1)])


def test_a_graph_of_osmnx_has_its_own_attribute_and_places():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((10**10 + k, {"x": 10.0 + k, "y": 60.0}) for k in range(3))
    for p, q in itertools.permutations(graph, 2):
        graph.add_edges_from([(p, q, {"length": 7.5}), (p, q, {"length": 2.5, "name": "short"})])
    problem = from_graph(graph, weight="length")
    assert problem.points.tolist() == [[60, 10], [60, 11], [60, 12]]
    assert etsp.solve(problem).length == 7.5
    assert etsp.solve(from_graph(graph, weight=None)).length == 3
    with pytest.raises(etsp.InputError, match="no attribute 'weight', but only 'length', 'name'"):
        from_graph(graph)


def test_constraints_batches_and_checkpoints(tmp_path):
    problem = from_graph(nx.cycle_graph(6))
    assert etsp.solve(problem, fixed_edges=[(0, 3)], checkpoint=tmp_path / "one").length == 10
    assert etsp.solve(problem, fixed_edges=[(0, 3)], checkpoint=tmp_path / "one").length == 10
    assert etsp.solve(problem, fixed_edges=[(0, 1)], forbidden_edges=[(0, 1)]).walk == ()
    for _ in range(2):
        results = etsp.solve_many([problem, from_graph(STAR)], checkpoint=tmp_path / "many")
        assert [len(result.walk) for result in results] == [7, 7]


def test_no_stops_and_no_roads():
    assert etsp.solve(from_graph(STAR, stops=[])).walk == ()
    assert etsp.solve(from_graph([])).length == 0
    assert etsp.solve(from_graph(nx.empty_graph(1))).walk == (0,)


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        ([*STAR, ("x", "y", 1)], {}, "stop 'x' cannot be reached from the stop 'hub', and 1 more"),
        ([*STAR, ("a", "y", math.inf)], {}, "stop 'y' cannot be reached"),
        (nx.DiGraph([(0, 1), (1, 0), (1, 2)]), {}, "stop 2 has no way back to the stop 0"),
        ([*STAR, ("a", "b", -1)], {}, "from 'a' to 'b' has the length -1"),
        ([*STAR, ("a", "b", math.nan)], {}, "from 'a' to 'b' has the length NaN"),
        ([*STAR, ("a", "b", "far")], {}, "row 3 of the lengths"),
        ([(0, 1, 2**62), (1, 2, 2**70)], {}, "must add up to less than"),
        ([(0, 1, 1e308), (1, 2, 1e308)], {}, "must add up to less than"),
        ([(0, None, 1)], {}, "ends at None"),
        ([(0, [1], 1)], {}, "a node must be"),
        ([(0, 1)], {}, "row 0 of the graph"),
        (1 - np.eye(3), {}, "looks like a matrix"),
        ("roads.csv", {}, "graph must be"),
        (7, {}, "graph must be"),
        (sparse.csr_array((2, 3)), {}, "must be square"),
        (sparse.csr_array((10_001, 10_001)), {}, "name the stops"),
        (nx.Graph([(0, 1, {"weight": 1}), (1, 2, {})]), {}, "from 1 to 2 has no 'weight'"),
        (nx.path_graph(3), {"weight": "time"}, "no attribute 'time'"),
        (STAR, {"stops": ["a", "z"]}, "stop 'z' is not a node"),
        (STAR, {"stops": "ab"}, "stops must be a list"),
        (STAR, {"weight": len}, "weight must be"),
    ],
)
def test_a_fault_is_named(graph, options, cause):
    with pytest.raises(etsp.InputError, match=cause):
        from_graph(graph, **options)


def test_solve_points_to_from_graph():
    for graph in (nx.path_graph(3), sparse.csr_array(np.eye(3))):
        with pytest.raises(etsp.InputError, match="from_graph"):
            etsp.solve(graph)
