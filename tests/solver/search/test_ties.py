"""Inputs on which most edges tie."""

import numpy as np
import pytest

import etsp
from etsp.solver.bound.relaxation import Relaxation
from etsp.solver.tables.filling import Edges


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
