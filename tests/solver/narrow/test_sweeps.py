"""The tables on sweeps of a root whose cuts have stalled."""

from collections import Counter

import numpy as np
import pytest

import etsp
from etsp._core.support import Context, Graph
from etsp.solver.narrow.sweeps import _Sweeps
from etsp.solver.separators.sweep import draw_sweep, plan_sweep
from support.inputs import case
from support.narrow import constraints, grid_edges, rows, turned, widest_boundary
from support.oracles import constrained_optimum, exact_optimum, held_karp
from support.solving import BY_BRANCHING, assert_optimal, solve_with

BY_SWEEPS = BY_BRANCHING.changed(
    most_rounds=0,
    tables=True,
    planar_reach=1e-9,
    spatial_reach=1e-9,
    narrow_share=1e3,
    most_needed=-1000,
    strip_zigzag=0,
)


@pytest.mark.parametrize("certified", [False, True])
def test_against_held_karp(monkeypatch, certified):
    closed_by = Counter()

    def watch(name):
        step = getattr(_Sweeps, name)

        def watched(sweeps, *arguments):
            attempt = step(sweeps, *arguments)
            closed_by[name] += attempt.is_complete
            return attempt

        monkeypatch.setattr(_Sweeps, name, watched)

    watch("pilot")
    watch("run")
    for seed in range(160):
        problem, matrix = case(seed, range(10, 14))
        settings = BY_SWEEPS.changed(pilot_room=(1, 256)[seed % 3 == 0])
        assert_optimal(
            solve_with(problem, settings, certified=certified), matrix, held_karp(matrix)
        )
    assert min(closed_by["pilot"], closed_by["run"]) > 10, closed_by


def test_with_paths_constraints_and_directions_against_brute_force():
    for seed in range(100):
        random = np.random.default_rng(seed)
        matrix, options = random.integers(0, 9, (8, 8)), constraints(8, random)
        if seed % 2:
            matrix = matrix + matrix.T
            optimum = constrained_optimum(matrix, **options)
        else:
            del options["forbidden"]
            optimum = exact_optimum(matrix.tolist(), **options)
        settings = BY_SWEEPS.changed(pilot_room=2)
        result = solve_with(etsp.Problem.from_matrix(matrix), settings, **options)
        assert result.length == optimum


def test_a_shuffled_grid_is_mostly_swept_along_its_length():
    random = np.random.default_rng(0)
    ends = grid_edges(random.permutation(rows(6, 40, 1)))
    graph, weights = Graph(Context(), 240, ends), np.ones(len(ends))
    sweeps = [plan_sweep(ends, draw_sweep(graph, weights, random)) for _ in range(11)]
    assert np.median([widest_boundary(ends, children) for children in sweeps]) <= 8


def test_turned_rows_need_only_small_tables():
    points = np.random.default_rng(0).permutation(turned(rows(5, 24, 3), 0.4))
    result = etsp.solve(points, threads=1)
    assert result.status == "optimal"
    assert result.stats["largest_table"] < 10_000
