from collections import Counter

import numpy as np
import pytest

import etsp
from etsp.solver.bound import held_karp as held_karp_bound
from etsp.solver.bound.subproblem import Subproblem
from etsp.solver.cuts.families import Search
from etsp.solver.cuts.pool import Pool
from etsp.solver.lp.solver import Solver
from etsp.solver.search import method
from etsp.solver.search.settings import Settings
from etsp.solver.search.warm_start import WarmStart
from support.inputs import case, symmetric
from support.oracles import held_karp, integer_program
from support.solving import (
    BY_CUTS,
    BY_TABLES,
    HANDED_OVER,
    HANDICAPS,
    WITH_FEW_CUTS,
    assert_optimal,
    solve_with,
)

REACH = {
    "default": {"small": 0.7, "cuts": 0.3},
    "small_tables": {
        "edges_removed_by_bound": 0.15,
        "small_tables": 0.35,
        "removed_by_packing": 0.3,
        "removed_by_reduce": 0.25,
    },
    "handed_over": {"table_runs": 0.2, "lp": 0.1, "all_edges_handed_over": 0.1},
    "opening": {"ascent_steps": 0.7, "populations": 0.4, "lp_solves": 0.4, "cluster_cuts": 0.2},
    "brief_opening": {"ascent_steps": 0.7, "lp_solves": 0.4, "cluster_cuts": 0.2},
    "regions": {"regions_cut": 0.5, "populations": 0.2, "regions_handed_over": 0.05},
    "cuts": {"lp_solves": 0.7, "cuts": 0.5, "parity_cuts": 0.02},
    "few_pairs": {"lp_solves": 0.7, "unlisted_pairs": 0.4, "table_runs": 0.4},
    "elimination": {"edges_removed_by_packing": 0.5, "branches": 0.02},
    "tables": {
        "edges_removed_by_bound": 0.3,
        "closed_by_tables": 0.5,
        "removed_by_reduce": 0.4,
        "removed_by_packing": 0.5,
    },
    "few_cuts": {"cuts": 0.5, "edges_removed_by_packing": 0.4, "closed_by_tables": 0.45},
    "tiny_tables": {"table_runs": 0.4, "branches": 0.02},
    "branching": {
        "edges_removed_by_bound": 0.5,
        "branches": 0.5,
        "deep_branches": 0.4,
        "pooled_cuts": 0.1,
    },
    "rough": {"rough_solves": 0.4, "domino_cuts": 0.1},
    "sets": {"branches_on_sets": 0.05, "rough_solves": 0.3, "table_runs": 0.4},
}
"""For each of the settings: the least share of the inputs that must take each path.

A new path of the search belongs here, with settings under which small inputs take it.
"""
NOT_CERTIFIED = {"removed_by_reduce", "removed_by_packing", "all_edges_handed_over"}


@pytest.fixture
def taken(monkeypatch):
    """Gathers the paths that `stats` has no count for."""
    paths = set()

    def watch(owner, name, path, condition):
        function = getattr(owner, name)

        def watched(*arguments):
            answer = function(*arguments)
            if condition(arguments[0], answer):
                paths.add(path)
            return answer

        monkeypatch.setattr(owner, name, watched)

    def by(family):
        return lambda search, found: search.family.name == family and found.cuts

    watch(Search, "carry_out", "parity_cuts", by("parity"))
    watch(Search, "carry_out", "domino_cuts", by("dominoes"))
    watch(Solver, "solve", "rough_solves", lambda solver, _: solver.is_rough)
    watch(Pool, "violated", "pooled_cuts", lambda _, records: len(records))
    watch(held_karp_bound, "cluster_cuts", "cluster_cuts", lambda _, found: len(found[0]))
    watch(WarmStart, "__setattr__", "all_edges_handed_over", lambda start, _: start.has_all_edges)
    watch(WarmStart, "__setattr__", "regions_handed_over", lambda start, _: start.lp is not None)
    watch(method, "search_small", "small_tables", lambda run, _: run.stats["closed_by_tables"])
    watch(Subproblem, "thin", "unlisted_pairs", lambda subproblem, _: not subproblem.has_all_edges)
    watch(Subproblem, "thin", "deep_branches", lambda subproblem, _: subproblem.depth > 1)
    return paths


@pytest.mark.parametrize("certified", [False, True], ids=["plain", "certified"])
@pytest.mark.parametrize("name", ["default", *HANDICAPS])
def test_every_path_agrees_with_held_karp(taken, name, certified):
    seeds = range(375, 600) if certified else range(375)
    reached = Counter()
    for seed in seeds:
        problem, matrix = case(seed, range(4, 13) if name == "default" else range(8, 15))
        taken.clear()
        result = solve_with(
            problem, HANDICAPS.get(name, Settings()), seed=seed, certified=certified
        )
        assert_optimal(result, matrix, held_karp(matrix))
        counted = {key for key, value in result.stats.items() if value}
        reached.update(taken | counted | set(result.stats["time"]))
    wanted = REACH[name].keys() - (NOT_CERTIFIED if certified else set())
    shares = {path: reached[path] / len(seeds) for path in wanted}
    assert all(shares[path] >= REACH[name][path] * (0.7 if certified else 1) for path in wanted), (
        shares
    )


@pytest.mark.parametrize("block", range(10))
def test_the_public_call_agrees_with_held_karp(block):
    """Nearly all of these end in the direct search."""
    for seed in range(300 * block, 300 * block + 300):
        problem, matrix = case(seed, range(4, 13))
        assert_optimal(etsp.solve(problem, seed=seed), matrix, held_karp(matrix))


@pytest.mark.parametrize("handicap", [None, *HANDICAPS])
def test_matrices_without_geometry_agree_with_held_karp(handicap):
    for seed in range(150):
        random = np.random.default_rng(seed)
        size, low, high = random.integers(5, 13), *[(0, 3), (-50, 50), (1, 1000)][seed % 3]
        matrix = symmetric(random.integers(low, high, (size, size)))
        settings = HANDICAPS.get(handicap, Settings())
        result = solve_with(etsp.Problem.from_matrix(matrix), settings, certified=seed % 4 == 0)
        assert_optimal(result, matrix, held_karp(matrix))


@pytest.mark.parametrize("block", range(4))
def test_larger_inputs_agree_with_an_integer_program(taken, block):
    """scripts/cross_check.py does the same on hundreds of inputs of up to 150 points."""
    pytest.importorskip("scipy")
    for seed in range(15 * block, 15 * block + 15):
        problem, matrix = case(seed, range(22, 34), whole=True)
        optimum = integer_program(matrix)
        for settings in (Settings(), HANDED_OVER, BY_CUTS, WITH_FEW_CUTS, BY_TABLES)[
            : 4 + (seed % 5 == 0)
        ]:
            result = solve_with(problem, settings, seed=seed, certified=seed % 2 == 0)
            assert_optimal(result, matrix, optimum)
    assert "parity_cuts" in taken
