"""Inputs on which most edges tie."""

import numpy as np
import pytest

import etsp
from etsp.solver.bound.relaxation import Relaxation
from etsp.solver.bound.subproblem import Subproblem
from etsp.solver.tables.filling import Edges
from support.solving import BY_CUTS, solve_with


@pytest.mark.parametrize(("jobs", "stations", "seed"), [(300, 6, 2), (400, 30, 1)])
def test_ties_swell_neither_the_lp_nor_the_tables(monkeypatch, jobs, stations, seed):
    """A crane goes from where one job ends to where the next begins."""
    assign = pytest.importorskip("scipy.optimize").linear_sum_assignment
    random = np.random.default_rng(seed)
    moves = random.integers(0, 9, (stations, stations))
    begins, ends = random.integers(0, stations, (2, jobs))
    matrix = moves[np.ix_(ends, begins)]
    columns, edges, solve, fill = [0], [0], Relaxation.solve, Edges.fill

    def counted_solve(relaxation):
        columns.append(len(relaxation.columns) / relaxation.size)
        solve(relaxation)

    def counted_fill(taken, *others, **options):
        edges.append(len(taken.graph.ends) / taken.graph.points)
        return fill(taken, *others, **options)

    monkeypatch.setattr(Relaxation, "solve", counted_solve)
    monkeypatch.setattr(Edges, "fill", counted_fill)
    result = etsp.solve(etsp.Problem.from_matrix(matrix))
    np.fill_diagonal(matrix, 100)
    assert (result.status, result.length) == ("optimal", matrix[assign(matrix)].sum())
    assert max(columns) < 14
    assert max(edges) <= 16


def test_a_listing_of_pairs_that_brings_nothing_is_not_repeated(monkeypatch):
    """Ties can fill the list with known edges, and keep out pairs of negative reduced cost."""
    listings, list_pairs = [], Subproblem.list_pairs

    def counted(subproblem, most):
        listings.append(most)
        return list_pairs(subproblem, most)

    monkeypatch.setattr(Subproblem, "list_pairs", counted)
    settings = BY_CUTS.changed(first_pairs=1, first_order_work=0, fewest_guessed=0, tour_share=0)
    ends, begins = np.random.default_rng(21).integers(0, 12, (2, 60))
    matrix = np.abs(ends[:, None] - begins) + 1
    np.fill_diagonal(matrix, 0)
    solve_with(etsp.Problem.from_matrix(matrix), settings, seed=21, time_limit=10)
    assert 0 < len(listings) < 20
