"""The leaps of rows.py, in rows that are straight only to the precision of their coordinates.

Move each point onto its lines. The argument of rows.py then holds exactly, so some tour without
leaps is a shortest one of the moved points. If no point has moved by more than an eighth of a unit,
no tour has changed by more than a quarter for each point, and that tour is within half a unit for
each point of the true optimum. Every bound already leaves so much room.
"""

import numpy as np

from ...support.arrays import Floats, Indices

_OFF_LINE = 1 / 40
"""In units. A point on two lines moves to where they meet, which is up to four times as far."""
_SHALLOWEST = 0.87
"""The cosine of the least angle between two lines at a point, for which that holds."""
_LOOSELY = 1e4
"""Times that distance, from a line through close points, whose direction is rough."""
_APART = 1e3
"""In units. Points that are so far apart stay distinct and in order, and off a line."""


def slanted_leaps(points: Floats, short: Indices, unit: float) -> Indices:
    """The pairs that have a point between them. `short` has each point's nearest neighbours."""
    points = (points - points[0]) / unit
    no_leaps = np.empty((0, 2), np.int32)
    if np.linalg.norm(points[short[:, 0]] - points[short[:, 1]], axis=1).min() < _APART:
        return no_leaps
    # Two lines meet for certain only in the plane.
    most_lines = 2 if points.shape[1] == 2 else 1
    lines, directions, leaps = np.zeros(len(points), np.intp), np.zeros(points.shape), [no_leaps]
    seeds = _straight_pairs(points, short)
    while len(seeds):
        near = np.flatnonzero(_off_line(points, *seeds[0]) <= _LOOSELY * _OFF_LINE)
        near = near[np.argsort(points[near] @ np.subtract(*points[seeds[0]]), kind="stable")]
        seeds = seeds[1:][~np.isin(seeds[1:], near).all(axis=1)]
        off_line = _off_line(points, near[0], near[-1])
        if off_line.max() < _APART:
            return no_leaps
        direction = _direction(points, near[0], near[-1])
        is_free = (lines[near] < most_lines) & (np.abs(directions[near] @ direction) <= _SHALLOWEST)
        row = near[is_free & (off_line[near] <= _OFF_LINE)]
        lines[row] += 1
        directions[row] = direction
        leaps.append(row[np.column_stack(np.triu_indices(len(row), 2))].astype(np.int32))
    return np.unique(np.sort(np.concatenate(leaps), axis=1), axis=0)


def _straight_pairs(points: Floats, short: Indices) -> Indices:
    """Two neighbours of a point that lies between them, the closest first."""
    arcs = np.concatenate([short, short[:, ::-1]])
    arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
    steps = points[arcs[:, 1]] - points[arcs[:, 0]]
    lengths = np.linalg.norm(steps, axis=1)
    steps /= lengths[:, None]
    pairs, spans = [np.empty((0, 2), np.int32)], [np.empty(0)]
    for apart in range(1, np.bincount(arcs[:, 0]).max()):
        first = np.flatnonzero(arcs[apart:, 0] == arcs[:-apart, 0])
        bend = np.abs(steps[first] + steps[first + apart]).sum(axis=1)
        first = first[bend * np.minimum(lengths[first], lengths[first + apart]) < 1]
        pairs.append(np.column_stack([arcs[first, 1], arcs[first + apart, 1]]))
        spans.append(lengths[first] + lengths[first + apart])
    return np.concatenate(pairs)[np.argsort(np.concatenate(spans), kind="stable")]


def _direction(points: Floats, first: int, second: int) -> Floats:
    step = points[second] - points[first]
    return np.asarray(step / np.linalg.norm(step))


def _off_line(points: Floats, first: int, second: int) -> Floats:
    """The distance of each point from the line through two."""
    direction, relative = _direction(points, first, second), points - points[first]
    return np.asarray(np.linalg.norm(relative - np.outer(relative @ direction, direction), axis=1))
