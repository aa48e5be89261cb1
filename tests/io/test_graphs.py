"""Graphs: DIMACS, TSPLIB's HCP, GraphML, and what NetworkX writes."""

import io
import json

import numpy as np
import pytest

import etsp
from support.files import read, table

INF = np.inf
RING = [[0, 1, INF, 1], [1, 0, 1, INF], [INF, 1, 0, 1], [1, INF, 1, 0]]
HCP = "NAME: ring\nTYPE: HCP\nDIMENSION: 4\n"
pytestmark = pytest.mark.filterwarnings("ignore:.*counts as 1:etsp.InputWarning")


def random_graph(nx, seed, kind):
    random = np.random.default_rng(seed)
    names = [range(7), "abcdefg", [(k // 3, k % 3) for k in range(7)]][seed % 3]
    graph = kind()
    graph.add_nodes_from(names)
    for p, q in random.integers(0, 7, (40, 2)).tolist():
        if p != q:
            graph.add_edge(names[p], names[q], weight=int(random.integers(1, 99)) / (1 + seed % 2))
    return graph


def assert_same(nx, problem, graph):
    order = [problem.labels.index(str(node)) for node in graph]
    expected = nx.to_numpy_array(graph, nonedge=INF, multigraph_weight=min)
    np.fill_diagonal(expected, 0)
    assert np.array_equal(problem.distances[np.ix_(order, order)], expected)


@pytest.mark.parametrize("kind", ["Graph", "DiGraph", "MultiGraph", "MultiDiGraph"])
def test_what_networkx_writes(kind):
    nx = pytest.importorskip("networkx")
    for seed in range(12):
        graph = random_graph(nx, seed, getattr(nx, kind))
        links = [{"source": p, "target": q, **own} for p, q, own in graph.edges(data=True)]
        node_link = nx.adjacency_data(graph)
        assert_same(nx, read(node_link), graph)
        del node_link["adjacency"]
        for key in ("links", "edges"):
            assert_same(nx, read({**node_link, key: links}), graph)
            assert_same(nx, read({**node_link, key: links}, columns=key), graph)
        writers = [nx.write_graphml] + [nx.write_edgelist] * ("Multi" not in kind)
        for write in writers:
            file = io.BytesIO()
            write(graph, file)
            assert_same(nx, read(file.getvalue()), graph)


@pytest.mark.parametrize(
    "contents",
    [
        "c a ring\np edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n",
        "p 4 4\nc TYPE : HCP\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n",
        "p sp 4 9\n"
        + table([["a", *step, 1] for step in ("12", "21", "23", "32", "34", "43", "41", "14")], " ")
        + "a 1 2 5\n",
        HCP + "EDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n2 3\n3 4\n4 1\n-1\nEOF\n",
        HCP + "EDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 4 -1\n3 2\n4 -1\n-1\n",
        "1 2 {}\n2 3 {}\n3 4 {}\n1 4 {}\n",
        "a,b,{'w': np.int64(1), 'note': \"it's, 4\"}\nb,c,{'w': 1}\nc,d,{'w': 1}\nd,a,{'w': 1}\n",
        "source,target\n1,2\n2,3\n3,4\n4,1\n",
        "a to b = 1\nb to c = 1\nc to d = 1\nd to a = 1\n",
        {
            "nodes": [{"name": n} for n in "abcd"],
            "links": [{"source": k, "target": (k + 1) % 4} for k in range(4)],
        },
    ],
)
def test_a_ring(contents):
    assert read(contents).distances.tolist() == RING


def test_a_stated_direction_is_obeyed():
    roads = [["a", "b", 1], ["b", "c", 2], ["c", "a", 3]]
    one_way = [[0, 1, INF], [INF, 0, 2], [3, INF, 0]]
    for contents in (
        {"directed": True, "edges": roads},
        "from,to,km,oneway\n" + table([[*road, "yes"] for road in roads]),
        "Source,Target,Type,Weight\n" + table([[p, q, "Directed", km] for p, q, km in roads]),
        "source,target,cost,reverse_cost\n" + table([[*road, -1] for road in roads]),
    ):
        assert read(contents).distances.tolist() == one_way
        with pytest.raises(etsp.InputError, match="cannot be read as edges"):
            read(contents, format="edges")
    document = {"directed": True, "nodes": [[0, 0], [1, 1], [2, 0]], "edges": roads}
    with pytest.raises(etsp.InputError, match="choose one with --columns"):
        read(document)
    assert read(document, columns="edges").distances.tolist() == one_way


def test_the_attribute_that_is_the_length_can_be_chosen():
    text = "".join(f"{p} {q} {{'length': 2, 'time': 7}}\n" for p, q in ("ab", "bc", "ca"))
    with pytest.raises(etsp.InputError, match="length or time; choose it with --columns"):
        read(text)
    assert etsp.solve(read(text, columns="time")).length == 21


def test_fixed_edges_of_a_graph():
    text = HCP + "EDGE_DATA_SECTION\n1 2\n2 3\n3 4\n4 1\n1 3\n-1\nFIXED_EDGES :\n1 3\n-1\n"
    assert etsp.solve(read(text)).status == "infeasible"


def graphml(inner):
    return f'<graphml><graph edgedefault="directed"><node id="a"/>{inner}</graph></graphml>'


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("p sp 3 4\na 1 2 5\na 2 3 5\na 3 1 5\n", "line 1 announces 4 roads, but there are 3"),
        ("p sp 3 2\na 1 2 5\na 2 4 5\n", "line 3 has a node outside 1 to 3"),
        ("p sp 3 2\na 1 2 5\na 2 3\n", "line 3 is not a road"),
        ("p max 3 2\nn 1 s\na 1 2 5\na 2 3 5\n", "line 1 of a DIMACS graph"),
        ("c no problem line\na 1 2 5\na 2 3 5\na 3 1 4\n", "line 2 of a DIMACS graph"),
        ("p sp 99999999 0\n", "limit"),
        (HCP + "EDGE_DATA_SECTION\n1 2\n2\n3 4\n", "line 6 has 1 numbers"),
        (HCP + "EDGE_DATA_SECTION\n1 2\n-1\n3 4\n", "line 7 comes after the -1"),
        (graphml('<edge source="a" target="b"/>'), "'b', which is no node"),
        (graphml("<hyperedge/>"), "hyperedge"),
        ("a b {'weight': 1}\nb c {}\nc a {'weight': 2}\n", "road 2 has no number as its weight"),
        ("New York Boston {'weight': 1}\nBoston Salem {'weight': 1}\n", "line 1 does not show"),
        ({"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}, "link 1 ends at a node"),
        ({"nodes": list("abcd"), "edges": [[*"ab", 1], [*"bc", 1], [*"ca", 1]]}, "4 nodes"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 5\n", "Matrix Market"),
        ("*Vertices 2\n1 a 0.1 0.2\n2 b 0.3 0.4\n", "Pajek"),
    ],
)
def test_a_fault_is_named(contents, message):
    with pytest.raises(etsp.InputError, match=message):
        read(contents)


def test_places_called_c_and_p_are_no_dimacs_graph():
    assert read("c 1 2\np 3 4\na 5 7\ne 8 1\n").labels == tuple("cpae")


def test_a_graph_is_not_taken_for_points():
    nx = pytest.importorskip("networkx")
    graph = nx.grid_2d_graph(3, 4)
    for call in (etsp.solve, etsp.solve_path, etsp.solve_many, etsp.Problem.from_matrix):
        with pytest.raises(etsp.InputError, match="networkx_method"):
            call(graph)
    advised = etsp.Problem.from_matrix(nx.to_numpy_array(graph, nonedge=INF))
    assert etsp.solve(advised).length == etsp.solve(list(graph)).length == 12


@pytest.mark.parametrize(
    ("rows", "flags", "cause"),
    [
        ("a,b,1\nb,c,1\nc,a,1\nc,d,1\n", "", "place d has only one road"),
        ("a,b,1\nb,c,1\na,c,1\n", "--format arcs", "place c has no road out"),
        ("a,b,1\nb,c,1\nc,a,1\nc,d,1\nd,e,1\ne,c,1\n", "", None),
    ],
)
def test_an_infeasible_list_names_a_dead_end_and_no_gap(command, tmp_path, rows, flags, cause):
    (tmp_path / "roads.csv").write_text("from,to,km\n" + rows)
    code, output, _ = command(f"solve roads.csv {flags}")
    assert (code, "infeasible" in output, "gap" in output) == (1, True, False)
    assert cause in output if cause else "cause" not in output
    assert json.loads(command(f"solve roads.csv {flags} --json")[1])["gap"] is None
