"""Each rule by itself keeps every optimal tour, on ties, duplicates and rounded metrics."""

import numpy as np
import pytest

from etsp._core.bound import eliminate_edges, thin
from etsp._core.instance import Costs
from etsp._core.recursive import is_admissible
from etsp._core.support import Graph
from etsp.support.edges import DROPPED, FIXED
from support.complete import Complete, Doubled


def test_thinning_keeps_every_tour_within_the_budget():
    dropped = fixed = 0
    for seed in range(450):
        given = Complete(seed)
        given.duals(rounds=seed % 3, arbitrary_cuts=seed % 2)
        limit = np.sort(given.lengths)[given.random.choice([0, 0, 3, 30])]
        assert thin(given.graph, given.reduced, given.budget(limit), given.states)
        wanted = given.uses[given.lengths <= limit]
        assert not wanted[:, given.states == DROPPED].any()
        assert wanted[:, given.states == FIXED].all()
        dropped += (given.states == DROPPED).sum()
        fixed += (given.states == FIXED).sum()
    assert dropped > 1000
    assert fixed > 100


@pytest.mark.parametrize("depth", [1, 2, 3, 5])
@pytest.mark.parametrize("with_slack", [False, True])
def test_edge_elimination_keeps_every_optimal_tour(depth, with_slack):
    dropped = 0
    for seed in range(270):
        given = Complete(seed, sizes=(5, 6, 8, 9))
        given.duals(rounds=seed % 3)
        optimal = given.uses[given.lengths == given.lengths.min()]
        if seed % 2:  # As after a branch.
            given.states[optimal.all(axis=0) & (given.random.random(len(given.ends)) < 0.3)] = FIXED
        budget = given.budget(given.lengths.min()) if with_slack else 2**58
        eliminate_edges(given.costs, given.graph, given.reduced, budget, given.states, depth)
        assert not optimal[:, given.states == DROPPED].any()
        dropped += (given.states == DROPPED).sum()
    assert dropped > 300


@pytest.mark.parametrize("depth", [1, 2, 3, 5])
@pytest.mark.parametrize("with_slack", [False, True])
def test_elimination_among_stops_keeps_every_best_tour(depth, with_slack):
    dropped = 0
    for seed in range(400):
        given = Doubled(seed)
        given.duals(rounds=seed % 3)
        matrix = given.matrix - given.matrix.min()
        costs = Costs(
            given.context, "matrix", matrix, tie_bits=30 * (seed % 7 > 2), highest=matrix.max() + 1
        )
        lengths = given.lengths_in(costs.matrix())
        best = given.uses[lengths == lengths.min()]
        if seed % 5 == 0:  # As after a branch.
            given.states[best.all(axis=0) & (given.random.random(len(given.ends)) < 0.3)] = FIXED
        budget = given.budget(given.lengths.min() + seed % 9) if with_slack else 2**58
        edges = costs, given.graph, given.reduced, budget, given.states
        eliminate_edges(*edges, depth, stops=given.stops)
        assert not best[:, given.states == DROPPED].any()
        dropped += (given.states == DROPPED).sum()
    assert dropped > 300


def test_the_parts_of_an_elimination_try_every_edge_once():
    """With a negative budget every edge that is tried falls."""
    for seed in range(20):
        given, parts = Complete(seed), 2 + seed % 3
        given.duals(rounds=0)
        times = 0
        for part in range(parts):
            states = given.states.copy()
            edges = given.costs, given.graph, given.reduced, -1, states
            eliminate_edges(*edges, 1, part=part, parts=parts)
            times += states == DROPPED
        assert (times == 1).all()


def test_only_the_edges_in_the_band_are_tried():
    for seed in range(20):
        given = Complete(seed)
        given.duals(rounds=0)
        least, most = np.sort(given.random.choice(given.reduced, 2)).tolist()
        edges = given.costs, given.graph, given.reduced, -1, given.states
        eliminate_edges(*edges, 1, (least, most))
        in_band = (least <= given.reduced) & (given.reduced <= most)
        assert np.array_equal(given.states == DROPPED, in_band)


def test_edge_elimination_ends_when_its_work_is_spent():
    given = Complete(0, sizes=(9,))
    given.duals(rounds=0)
    edges, dropped = (given.costs, given.graph, given.reduced, 2**58), []
    for most_work in (1000, 10**9):
        states = given.states.copy()
        eliminate_edges(*edges, states, 3, most_work=most_work)
        dropped.append((states == DROPPED).sum())
    assert dropped[0] < dropped[1]


def test_every_optimal_tour_is_admissible_and_most_others_are_not():
    refused = 0
    for seed in range(225):
        given = Complete(seed)
        order = np.argsort(given.lengths)
        for tour in (*order[: min(5, (given.lengths == given.lengths.min()).sum())], order[-1]):
            ends = given.random.permutation(given.ends[given.uses[tour]])
            admissible = is_admissible(given.costs, Graph(given.context, given.size, ends))
            assert admissible or given.lengths[tour] > given.lengths.min()
            refused += not admissible
    assert refused > 150


@pytest.mark.parametrize("depth", [2, 4])
def test_with_ties_broken_it_keeps_every_best_tour_and_those_are_optimal(depth):
    more = 0
    for seed in range(270):
        given = Complete(seed)
        duals = given.duals(rounds=seed % 2)
        refined = Costs(
            given.context, "matrix", given.matrix, tie_bits=30, highest=given.matrix.max() + 1
        )
        assert np.array_equal(refined.matrix(), refined.matrix().T)
        lengths = given.lengths_in(refined.matrix())
        assert np.array_equal(lengths >> 30, given.lengths)
        budget, strict = given.budget(given.lengths.min()), given.states.copy()
        eliminate_edges(given.costs, given.graph, given.reduced, budget, strict, depth)
        eliminate_edges(refined, given.graph, given.reduced, budget, given.states, depth)
        assert not given.uses[lengths == lengths.min()][:, given.states == DROPPED].any()
        assert duals.bound(given.reduced, given.states) <= int(given.lengths.min()) << given.SHIFT
        more += (given.states == DROPPED).sum() - (strict == DROPPED).sum()
    assert more > 200
