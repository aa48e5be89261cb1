"""The cuts of a spanning tree, against the components that its light edges leave."""

import numpy as np

from etsp._core.cuts import Cuts, cluster_cuts
from etsp._core.support import Context, Graph, components
from etsp.solver.cuts.records import each_record


def sides(records, size):
    """Each cut as its side without point 0."""
    sets = (frozenset(record[4:].tolist()) for record in each_record(records))
    return [frozenset(range(size)) - each if 0 in each else each for each in sets]


def test_every_cut_is_a_cluster_and_the_widest_gaps_come_first():
    for seed in range(60):
        random, context = np.random.default_rng(seed), Context()
        size, groups = int(random.integers(30, 60)), int(random.integers(3, 6))
        group = random.permutation(size) % groups
        ends = np.argwhere(np.tri(size, k=-1)).astype(np.int32, order="C")
        apart = group[ends[:, 0]] != group[ends[:, 1]]
        weights = random.random(len(ends)) + 100 * apart
        records, _ = cluster_cuts(Graph(context, size, ends), weights)
        Cuts(context, size).add(records)
        clusters = set()
        for height in weights:
            labels = components(Graph(context, size, ends[weights <= height]))
            for label in set(labels.tolist()):
                is_far_side = (labels == label) != (labels[0] == label)
                clusters.add(frozenset(np.flatnonzero(is_far_side).tolist()))
        found = sides(records, size)
        assert set(found) <= clusters
        planted = ((group == each) != (group[0] == each) for each in range(groups))
        assert set(found[:groups]) == {frozenset(np.flatnonzero(each).tolist()) for each in planted}


def test_a_graph_in_pieces_or_without_edges_gives_valid_cuts():
    context = Context()
    ends = np.array([(k, k + 1) for k in range(19) if k != 9], np.int32)
    weights = np.where(ends[:, 0] % 5 == 4, 9.0, 1.0)
    records, prices = cluster_cuts(Graph(context, 21, ends), weights)
    assert {record[4:].min() for record in each_record(records)} == {0, 5, 10, 15}
    assert prices[:4].tolist() == [(9 - 1) / 2] * 4
    assert not len(cluster_cuts(Graph(context, 5, ends[:0]), weights[:0])[0])
