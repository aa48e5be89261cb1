"""Inputs that are narrow, and the settings under which only the narrow methods solve them."""

import itertools

import numpy as np

from etsp.solver.search.settings import Settings

AT_ONCE = Settings().changed(small_size=0, narrow_share=1e3, strip_zigzag=0)
BY_STRIP = AT_ONCE.changed(most_needed=-1000, strip_zigzag=1e9, strip_room=1)


def rows(count, length, apart):
    return np.indices((count, length)).reshape(2, -1).T * [apart, 1]


def turned(points, angle):
    return points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def grid_edges(points):
    ends = np.argwhere(np.triu(np.abs(points[:, None] - points).sum(axis=2) == 1))
    return np.ascontiguousarray(ends, np.int32)


def widest_boundary(ends, children):
    degrees = np.bincount(ends.ravel())
    held = [np.bincount(edge, minlength=len(degrees)) for edge in ends]
    for first, second in children.reshape(-1, 2):
        held.append(held[first] + held[second])
    assert (held[-1] == degrees).all()
    return max(((each > 0) & (each < degrees)).sum() for each in held)


def shortest_ways(lengths):
    ways = np.array(lengths, float)
    np.fill_diagonal(ways, 0)
    for via in range(len(ways)):
        np.minimum(ways, ways[:, via, None] + ways[via], out=ways)
    return ways


def road_map(size, random, lengths=(0, 1, 2, 3, 7, 20)):
    """The whole distances on a random tree with a few more roads."""
    roads = np.full((size, size), np.inf)
    pairs = [(p, random.integers(p)) for p in range(1, size)]
    for p, q in pairs + random.integers(size, size=(size // 2, 2)).tolist():
        roads[p, q] = roads[q, p] = random.choice(lengths)
    order = random.permutation(size)
    return shortest_ways(roads)[np.ix_(order, order)].astype(np.int64)


def constraints(size, random, forbidding=0.1):
    """The options of `solve_with`, of which each is often left out."""
    pairs = list(itertools.combinations(range(size), 2))
    shares = random.choice([0, 0.06]), random.choice([0, 0, forbidding])
    fixed, forbidden = ([pair for pair in pairs if random.random() < s] for s in shares)
    ends = (None, None, (None, None), (0, None), (3, 1))[random.integers(5)]
    return {"fixed": fixed, "forbidden": forbidden, "ends": ends}


def needed_no_lp(result):
    return result.stats["lp_solves"] == 0 and result.stats["closed_by_tables"] == 1
