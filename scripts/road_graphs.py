"""Time a round through 300 stops on a grid of 200,704 nodes, beside SciPy's shortest ways alone.

Usage: python scripts/road_graphs.py
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import networkx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import etsp

SIDE, STOPS = 448, 300


def report(name: str, work: Callable[[], object]) -> None:
    started = time.perf_counter()
    work()
    print(f"| {name} | {time.perf_counter() - started:.1f} |", flush=True)


def main() -> None:
    random, nodes = np.random.default_rng(0), np.arange(SIDE**2).reshape(SIDE, SIDE)
    tails = np.append(nodes[:, :-1], nodes[:-1])
    heads = np.append(nodes[:, 1:], nodes[1:])
    lengths = random.uniform(50, 150, len(tails))
    stops = random.choice(SIDE**2, STOPS, replace=False)
    one_way = sparse.coo_array((lengths, (tails, heads)), shape=(SIDE**2, SIDE**2))
    matrix = (one_way + one_way.T).tocsr()
    rows = list(zip(tails.tolist(), heads.tolist(), lengths.tolist(), strict=True))
    graph = networkx.from_scipy_sparse_array(matrix, create_using=networkx.MultiDiGraph)

    def solve(form: object, threads: int = 1, certificate: Path | None = None) -> None:
        problem = etsp.Problem.from_graph(form, stops=stops)
        assert etsp.solve(problem, threads=threads, certificate=certificate).status == "optimal"

    print("| Work | Seconds |")
    report("SciPy's `dijkstra` from the stops", lambda: dijkstra(matrix, indices=stops))
    report("etsp, from a sparse matrix", lambda: solve(matrix))
    report("From a NetworkX `MultiDiGraph`", lambda: solve(graph))
    report("From a list of rows", lambda: solve(rows))
    report("From a sparse matrix, on two threads", lambda: solve(matrix, threads=2))
    with tempfile.TemporaryDirectory() as folder:
        solve(matrix, threads=2, certificate=(proof := Path(folder, "proof")))
        problem = etsp.Problem.from_graph(matrix, stops=stops)
        report("`verify`", lambda: etsp.verify(problem, proof))


if __name__ == "__main__":
    main()
