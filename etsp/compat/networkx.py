"""A method for NetworkX's `traveling_salesman_problem`."""

from collections.abc import Hashable
from typing import Any

from ..api import solve
from ..errors import InputError
from ..problem import problem_of_table
from ..sources.checking import as_pairs, check_matrix_size


def networkx_method(
    graph: Any, weight: str | None = "weight", source: Hashable | None = None, **options: Any
) -> list[Hashable]:
    """A shortest Hamiltonian cycle of a graph, with its first node repeated at the end.

    Pass it as `method=` to `networkx.approximation.traveling_salesman_problem`. An edge without the
    attribute `weight` weighs 1. `options` go to `etsp.solve`; with a limit among them, the cycle is
    the best one found. In a directed graph, it follows the edges.

    Raises:
        InputError: If no cycle is found.
    """
    if not hasattr(graph, "is_directed"):
        raise InputError(f"graph must be a graph of NetworkX, not {graph!r:.60}")
    if not isinstance(weight, Hashable):
        raise InputError(f"weight must be the name of an attribute, not {weight!r:.60}")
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
    if not nodes:
        return []
    result = solve(problem_of_table(as_pairs(len(nodes), weights)), **options)
    if not len(result.tour):
        raise InputError(f"no Hamiltonian cycle was found; the status is {result.status}")
    return [nodes[k] for k in (*result.tour, result.tour[0])]
