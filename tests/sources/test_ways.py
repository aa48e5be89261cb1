"""The core's shortest ways and the checker's. These need no extra, so the sanitizers run them."""

import itertools

import numpy as np
import pytest

import etsp
from etsp._core.sources import measure_ways, trace_ways
from etsp._core.support import Context
from support.narrow import shortest_ways


@pytest.mark.parametrize("seed", range(12))
def test_against_floyd_and_warshall(seed, tmp_path):
    random, size = np.random.default_rng(seed), 60
    pairs = [(p, random.integers(p)) for p in range(1, size)] + [(p, p // 2) for p in range(size)]
    lengths = np.full((size, size), np.inf)
    for step in [*pairs, *(pair[::-1] for pair in pairs)]:
        lengths[step] = random.integers(4) if seed % 2 else random.random()
    rows = [(p, q, lengths[p, q]) for p, q in np.argwhere(lengths < np.inf)]
    if seed % 2:
        rows = np.array(rows, np.int64)
    stops = random.integers(size, size=10)
    problem = etsp.Problem.from_graph(rows, stops=stops)
    result = etsp.solve(problem, certificate=tmp_path / "proof")
    assert problem.distances == pytest.approx(shortest_ways(lengths)[np.ix_(stops, stops)])
    walked = sum(lengths[step] for step in itertools.pairwise(result.walk))
    assert walked == pytest.approx(result.length)
    assert etsp.verify(problem, tmp_path / "proof").optimal


@pytest.mark.parametrize(
    ("start", "heads", "lengths", "stops"),
    [
        ([0, 1, 3], [1, 0], [1, 1], [0, 1]),
        ([0, 3, 2], [1, 0], [1, 1], [0, 1]),
        ([0, 1, 2], [2, 0], [1, 1], [0, 1]),
        ([0, 1, 2], [1, 0], [1, -1], [0, 1]),
        ([0, 1, 2], [1, 0], [1, 1], [0, -1]),
    ],
)
def test_the_core_refuses_a_broken_network(start, heads, lengths, stops):
    network = np.array(start, np.int32), np.array(heads, np.int32), np.array(lengths, np.int64)
    stops = np.array(stops, np.int32)
    with pytest.raises(ValueError):
        measure_ways(Context(), *network, stops, stops)
    with pytest.raises(ValueError):
        trace_ways(Context(), *network, stops)
