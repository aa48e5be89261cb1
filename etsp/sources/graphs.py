"""Roads from a caller's graph: a sparse matrix, a graph of NetworkX, or rows."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..support.arrays import Indices
from ..validation.arguments import as_list
from ..validation.frames import is_frame
from ..validation.numbers import is_whole
from .checking import resembles_distances
from .roads import Roads, serves_both_ways

_KINDS = "a SciPy sparse matrix, a NetworkX graph, or rows of from, to and length"
_MOST_NODES = 2**31 - 2
_DEGREES = "4326", "longlat"
"""In the name of a graph's reference system, as OSMnx gives it."""


class _Graph(NamedTuple):
    nodes: Sequence[Hashable]
    steps: Indices
    """Each is one way."""
    lengths: Any

    def both_ways(self) -> "_Graph":
        steps = np.concatenate([self.steps, self.steps[:, ::-1]])
        return self._replace(steps=steps, lengths=[*self.lengths, *self.lengths])


def as_roads(graph: Any, stops: Iterable[Hashable] | None, weight: Hashable) -> Roads:
    """As for `Problem.from_graph`."""
    if not isinstance(weight, Hashable) or callable(weight):
        raise InputError(f"weight must be the name of an attribute, not {weight!r:.60}")
    if hasattr(graph, "tocsr"):
        found = _of_sparse(graph)
    elif hasattr(graph, "is_multigraph"):
        found = _of_networkx(graph, weight)
    else:
        found = _of_rows(_columns_of(graph, weight))
    return Roads(*found, _stop_numbers(found.nodes, stops))


def positions_of(graph: Any, roads: Roads) -> tuple[list[list[float]], bool] | None:
    """Of the stops, if all have an x and a y, and whether they are latitudes and longitudes."""
    if not hasattr(graph, "is_multigraph") or not len(roads):
        return None
    geographic = any(word in str(graph.graph.get("crs", "")) for word in _DEGREES)
    attributes = (graph.nodes[roads.nodes[node]] for node in roads.stops.tolist())
    points = [[own.get(axis) for axis in ("yx" if geographic else "xy")] for own in attributes]
    if all(isinstance(value, numbers.Real) for point in points for value in point):
        return (points, geographic) if np.isfinite(np.array(points, np.float64)).all() else None
    return None


def _stop_numbers(nodes: Sequence[Hashable], stops: Iterable[Hashable] | None) -> Indices:
    if stops is None:
        return np.arange(len(nodes), dtype=np.int32)
    if isinstance(stops, str):
        raise InputError(f"stops must be a list of nodes, not {stops!r:.60}")
    index, found = {node: number for number, node in enumerate(nodes)}, []
    for stop in as_list(stops.tolist() if isinstance(stops, np.ndarray) else stops, "stops"):
        if not isinstance(stop, Hashable) or isinstance(stop, bool) or stop not in index:
            raise InputError(f"the stop {stop!r:.60} is not a node of the graph")
        found.append(index[stop])
    return np.array(found, np.int32)


def _of_sparse(matrix: Any) -> _Graph:
    """As for SciPy's own graphs: entries at one place add up, and a stored 0 is a road."""
    size = matrix.shape[0]
    if matrix.shape != (size, size) or size > _MOST_NODES:
        raise InputError(f"a sparse matrix of roads must be square, not of shape {matrix.shape}")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    if matrix.format == "bsr" or rows.dtype == np.bool_:  # Those zeros are only padding.
        rows.eliminate_zeros()
    steps = np.column_stack([np.arange(size).repeat(np.diff(rows.indptr)), rows.indices])
    return _Graph(range(size), steps.astype(np.int32), rows.data)


def _of_networkx(graph: Any, weight: Hashable) -> _Graph:
    index = {node: number for number, node in enumerate(graph)}
    ends: list[int] = []
    roads, parallel = [], graph.is_multigraph()
    for tail, neighbours in graph.adjacency():  # An undirected edge comes from both its ends.
        number = index[tail]
        for head, between in neighbours.items():
            for road in between.values() if parallel else (between,):
                ends += number, index[head]
                roads.append(road)
    nodes, steps = list(index), np.array(ends, np.int32).reshape(-1, 2)
    lengths = [road.get(weight) for road in roads]
    lacking = [number for number, length in enumerate(lengths) if length is None]
    if len(lacking) == len(roads):
        _refuse_other_lengths(roads, weight)
        return _Graph(nodes, steps, np.ones(len(steps), np.int64))
    for number in lacking[:1]:
        tail, head = (f"{nodes[node]!r:.60}" for node in steps[number])
        raise InputError(f"the road from {tail} to {head} has no {weight!r:.60}, but others do")
    return _Graph(nodes, steps, lengths)


def _refuse_other_lengths(roads: list[Mapping[Hashable, Any]], weight: Hashable) -> None:
    """To count each road as 1 would ignore them, as with OSMnx's "length"."""
    if weight is None or not roads:
        return
    names = {name: None for road in roads for name in road}
    if names or weight != "weight":
        others = f", but only {', '.join(map(repr, names)):.200}" if names else ""
        raise InputError(
            f"the roads have no attribute {weight!r:.60}{others}; name that of their lengths "
            "with weight=, or pass weight=None to count each as 1"
        )


def _columns_of(rows: Any, weight: Hashable) -> list[list[Any]]:
    if is_frame(rows):
        names = list(rows.columns)
        ends = [name for name in names if name != weight][:2]
        takes_third = len(names) == 3 and weight in (None, "weight")
        if len(names) < 3 or not (weight in names or takes_third):
            raise InputError(
                "a DataFrame of roads begins with their two ends, and has their lengths in a third "
                "column or in the one that weight= names"
            )
        return [list(rows[name]) for name in (*ends, weight if weight in names else names[2])]
    if isinstance(rows, np.ndarray):
        if rows.ndim == 2 and rows.dtype.kind in "iuf" and resembles_distances(rows):
            raise InputError("the array looks like a matrix; pass scipy.sparse.csr_array(array)")
        rows = rows.tolist()
    if isinstance(rows, str | Mapping):
        raise InputError(f"graph must be {_KINDS}, not {type(rows).__name__}")
    rows = as_list(rows, "graph", _KINDS)
    for number, row in enumerate(rows):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != 3:
            raise InputError(f"row {number} of the graph is not from, to and length: {row!r:.80}")
    return [[row[column] for row in rows] for column in range(3)]


def _of_rows(columns: list[list[Any]]) -> _Graph:
    tails, heads, lengths = columns
    ends = [node for pair in zip(tails, heads, strict=True) for node in pair]
    try:
        nodes = list(map(_plain_node, dict.fromkeys(ends)))
    except TypeError:
        raise InputError("a node must be a number, a string or a tuple") from None
    if all(isinstance(node, int) for node in nodes):
        nodes.sort()
    index = {node: number for number, node in enumerate(nodes)}
    steps = np.array([index[node] for node in ends], np.int32).reshape(-1, 2)
    graph = _Graph(nodes, steps, lengths)
    return graph.both_ways() if _rows_serve_both_ways(graph) else graph


def _plain_node(node: Any) -> Any:
    """An array of rows has made floats or NumPy's scalars of its nodes."""
    node = node.item() if isinstance(node, np.generic) else node
    if node is None or node != node:
        raise InputError(f"a road ends at {node}, which is no node")
    return int(node) if is_whole(node) or (isinstance(node, float) and node.is_integer()) else node


def _rows_serve_both_ways(graph: _Graph) -> bool:
    """By the rule of a file's list of pairs."""
    size, (tails, heads) = len(graph.nodes), graph.steps.astype(np.int64).T
    keys = np.unique((tails * size + heads)[tails != heads])
    paired = keys[np.isin(keys, keys % size * size + keys // size)]
    both_ways = serves_both_ways(len(keys), len(paired))
    if both_ways is None:
        tail, head = (f"{graph.nodes[node]!r:.60}" for node in divmod(int(paired[0]), size))
        raise InputError(
            f"the road from {tail} to {head} is listed with a way back, but most have none, so "
            "they may be one-way; list every direction that is open, or pass a NetworkX graph or "
            "a sparse matrix"
        )
    return both_ways
