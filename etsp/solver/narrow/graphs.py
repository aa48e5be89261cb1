"""Narrow graphs: the tables on all the pairs that are allowed, without an LP or a first tour."""

from collections.abc import Iterator

import numpy as np

from ...support.arrays import Indices
from ..bound.relaxation import LpSettings
from ..bound.root import root_subproblem
from ..instance.instance import Instance
from ..run.state import Run
from ..separators.ordering import MOST_POINTS, planning_work
from ..tables.by_width import by_width
from ..tables.settings import TableSettings
from ..tables.tabulate import EDGES_PER_POINT


def on_a_graph(run: Run, lp: LpSettings, tables: TableSettings) -> Iterator[float]:
    instance, size = run.instance, run.instance.size
    edges = size * (size - 1) // 2 - instance.forbidden_pairs
    is_sparse = instance.forbidden_pairs > edges and edges <= EDGES_PER_POINT * size
    if not is_sparse or size > MOST_POINTS or not tables.tables:
        return
    yield planning_work(size, edges)
    subproblem = root_subproblem(run, lp, _allowed_pairs(instance))
    subproblem.unlisted_bound = None
    subproblem.take_duals(subproblem.relaxation.dual_bound())
    subproblem.thin()
    yield from by_width(subproblem, tables)


def _allowed_pairs(instance: Instance) -> Indices:
    if instance.geometry.pairs is not None:
        return np.sort(instance.geometry.pairs, axis=1)
    ends = []
    for point in range(instance.size):
        others = np.flatnonzero(instance.costs.row(point)[:point] < instance.penalty)
        ends.append(np.column_stack([others, np.full(len(others), point)]))
    return np.concatenate(ends).astype(np.int32)
