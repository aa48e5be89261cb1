"""Taking the distances that a file gives for roads, which a round may pass again."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..problem import Problem, described, origin_of, problem_of_table, source_of
from ..sources.roads import Roads
from ..sources.tables import Pairs, Table
from ..support.arrays import Indices
from ..validation.indices import LabelFinder
from .graphs import name_of
from .request import counted


def with_revisits(problem: Problem, stops: Sequence[str] | None) -> Problem:
    """The `stops` are as the file names them, or indices if it has no names. By default all."""
    table, labels = source_of(problem), problem.labels
    if not isinstance(table, Table):
        raise InputError(
            "--revisit needs roads or a matrix, and this is read as points; if its rows are from, "
            "to and length, pass --format pairs"
        )
    if stops is not None and len(problem.fixed_edges):
        raise InputError("it has fixed edges, so --stops cannot leave places out")
    nodes = labels or range(len(table))
    chosen = np.arange(len(table), dtype=np.int32)
    if stops is not None:
        chosen = _numbers_of(stops, [str(node) for node in nodes])
    if isinstance(table, Pairs):
        steps, lengths = table.steps, table.values
    else:
        entries, missing = table.rows(slice(0, len(table)))
        present = np.ones(entries.shape, np.bool_) if missing is None else ~missing
        steps, lengths = np.argwhere(present).astype(np.int32), entries[present]
    on_roads = problem_of_table(
        Roads(nodes, steps, lengths, chosen),
        None if table.points is None else table.points[chosen],
        problem.name,
        [nodes[node] for node in chosen.tolist()],
        problem.fixed_edges,
    )
    origin = origin_of(problem)
    account = f"{origin.account}; the shortest ways between {counted(len(chosen), 'stop')}"
    return described(on_roads, origin=origin._replace(account=account))


def _numbers_of(stops: Sequence[str], names: list[str]) -> Indices:
    """A text is one name if there is such a place, and otherwise a list with commas."""
    finder = LabelFinder(names)
    parts = [part for text in stops for part in ([text] if text in finder else text.split(","))]
    spelled = (part if part in finder else name_of(part.strip()) for part in parts)
    return np.array([finder.find(name, "--stops") for name in spelled], np.int32)
