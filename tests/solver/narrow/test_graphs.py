"""The tables on hierarchies from the graph, and when the narrow methods run."""

import math

import numpy as np
import pytest

import etsp
from etsp._core.support import Context, Graph
from etsp.solver.instance.building import prepare
from etsp.solver.narrow.standby import Standby
from etsp.solver.run.state import Run
from etsp.solver.separators.ordering import BUDGETED, plan_from_graph
from etsp.variant import as_variant
from support.inputs import data_file, uniform
from support.narrow import AT_ONCE, grid_edges, rows, widest_boundary
from support.oracles import exact_optimum, held_karp
from support.solving import solve_with

ON_THE_GRAPH = AT_ONCE.changed(most_needed=-1000)


def sparse(size, random, symmetric):
    matrix = np.where(
        random.random((size, size)) < 0.42, random.integers(-3, 9, (size, size)), np.inf
    )
    if symmetric:
        matrix = np.triu(matrix, 1) + np.triu(matrix, 1).T
    np.fill_diagonal(matrix, 0)
    return matrix


@pytest.mark.parametrize("certified", [False, True])
def test_sparse_graphs_against_held_karp(certified):
    without_lp = {"optimal": 0, "infeasible": 0}
    for seed in range(150):
        matrix = sparse(12, np.random.default_rng(seed), symmetric=seed % 3)
        result = solve_with(etsp.Problem.from_matrix(matrix), ON_THE_GRAPH, certified=certified)
        assert result.length == held_karp(matrix)
        without_lp[result.status] += result.stats["lp_solves"] == 0
    assert min(without_lp.values()) > 25, without_lp


def test_paths_in_sparse_graphs_against_brute_force():
    for seed in range(40):
        matrix = sparse(7, np.random.default_rng(seed), symmetric=seed % 2)
        ends = ((None, None), (0, None), (3, 1))[seed % 3]
        result = solve_with(etsp.Problem.from_matrix(matrix), ON_THE_GRAPH, ends=ends)
        assert result.length == exact_optimum(matrix.tolist(), ends=ends)


def test_a_graph_of_the_flinders_set_is_proved_without_the_lp(tmp_path):
    problem, path = etsp.read(data_file("fhcp/graph225.col")), tmp_path / "proof"
    result = etsp.solve(problem, certificate=path)
    assert (result.length, result.stats["lp_solves"]) == (len(problem), 0)
    assert etsp.verify(problem, path).lower_bound == len(problem)


def test_a_shuffled_grid_gets_a_hierarchy_of_about_its_width():
    ends = grid_edges(np.random.default_rng(0).permutation(rows(6, 40, 1)))
    graph = Graph(Context(), 240, ends)
    plan = plan_from_graph(graph, np.full(len(ends), 1e3), BUDGETED._replace(growth=1.6), 1e8)
    assert widest_boundary(ends, plan.children) <= 7
    assert plan_from_graph(graph, np.ones(len(ends)), BUDGETED._replace(widest=5), 1e8) is None


def test_a_method_waits_until_the_other_work_has_cost_as_much():
    problem, taken = etsp.Problem(uniform(10)), []
    run = Run.begin(prepare(Context(), problem, as_variant(problem, None, None, None)))

    def method(name, work):
        while True:
            yield work
            taken.append(name)
            run.context.count_work(int(work))

    standby = Standby(run, share=1)
    standby.add(method("dear", 5e9), method("cheap", 1e9), iter([None, math.inf]))
    standby.run_what_is_due()
    assert taken == []
    run.context.count_work(2 * 10**9)
    standby.run_what_is_due()
    assert taken == ["cheap", "cheap"]
