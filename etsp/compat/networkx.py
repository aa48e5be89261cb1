"""A method for NetworkX's `traveling_salesman_problem`."""

import itertools
from collections.abc import Hashable
from typing import Any

from ..api import solve
from ..errors import InputError
from ..problem import Problem
from ..validation.values import check_matrix_size


def networkx_method(
    graph: Any, weight: str | None = "weight", source: Hashable | None = None, **options: Any
) -> list[Hashable]:
    """A shortest Hamiltonian cycle of a graph, with its first node repeated at the end.

    Pass it as `method=` to `networkx.approximation.traveling_salesman_problem`. An edge without the
    attribute `weight` weighs 1. `options` go to `etsp.solve`; with a limit among them, the cycle is
    the best one found.

    Raises:
        InputError: If the two directions of an edge differ, or no cycle is found.
    """
    nodes = list(graph)
    check_matrix_size(len(nodes))
    if source is not None:
        if source not in graph:
            raise InputError(f"the source {source!r:.60} is not in the graph")
        nodes.insert(0, nodes.pop(nodes.index(source)))
    index = {node: k for k, node in enumerate(nodes)}
    # NetworkX 2 passes the caller's attribute name with a graph that has only "weight". Where no
    # edge has the attribute, all cycles are equally short, so any other may choose among them.
    if not any(weight in data for *_, data in graph.edges(data=True)):
        weight = "weight"
    weights: dict[tuple[int, int], Any] = {}
    for first, second, data in graph.edges(data=True):
        pair, value = (index[first], index[second]), data.get(weight, 1)
        for step in (pair,) if graph.is_directed() else (pair, pair[::-1]):
            weights[step] = min(value, weights.get(step, value))
    matrix = [[0] * len(nodes) for _ in nodes]
    missing = []
    for p, q in itertools.combinations(range(len(nodes)), 2):
        there, back = weights.get((p, q)), weights.get((q, p))
        if there is None and back is None:
            missing.append((p, q))
        elif there is None or back is None or _differ(there, back):
            raise InputError(
                f"the graph is asymmetric: {nodes[p]!r} to {nodes[q]!r} is {there}, but back is "
                f"{back}"
            )
        else:
            matrix[p][q] = matrix[q][p] = there
    if not nodes:
        return []
    result = solve(Problem.from_matrix(matrix), forbidden_edges=missing, **options)
    if not len(result.tour):
        raise InputError(f"no Hamiltonian cycle was found; the status is {result.status}")
    return [nodes[k] for k in (*result.tour, 0)]


def _differ(there: float, back: float) -> bool:
    """NetworkX adds a path's floats in another order on the way back."""
    return abs(there - back) > (1e-12 * abs(there) if isinstance(there, float) else 0)
